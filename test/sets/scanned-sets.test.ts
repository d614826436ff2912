import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadSets, scan } from '../../index.ts';
import { loadSets as loadOwnSets } from '../../src/sets/load-sets.ts';
import { Random } from '../../src/stats/random.ts';
import { asText, fileSaver, recordingLog } from '../tables/saved-files.ts';
import { variantTable } from './variant-table.ts';

const save = fileSaver();
const random = new Random('scanned sets');
const IID = Array.from({ length: 80 }, (_, at) => `s${at}`);
const SITES = [
  '1 100 rs1 A G',
  '1 200 rs2 A AT',
  '1 300 rs3 C CA',
  '1 300 rs4 CA C',
  '2 100 rs5 A G',
  '2 0 rs6 A G',
].map((text) => text.split(' '));
const CALLS = SITES.map(() => IID.map(() => Math.floor(3 * random.uniform() ** 2)));
const pheno = { IID, y: IID.map((_, at) => CALLS[1][at] + 4 * random.uniform()) };

const vcf = save(
  `##fileformat=VCFv4.2\n${asText([
    ['#CHROM', 'POS', 'ID', 'REF', 'ALT', 'QUAL', 'FILTER', 'INFO', 'FORMAT', ...IID],
    ...SITES.map((site, at) => [...site, '.', '.', '.', 'GT', ...CALLS[at].map((call) => ['0/0', '0/1', '1/1'][call])]),
  ])}`,
  'g.vcf',
);

function writeBed() {
  const bytes = Buffer.alloc(3 + 20 * SITES.length);
  bytes.set([0x6c, 0x1b, 1]);
  for (const [at, call] of CALLS.flat().entries()) bytes[3 + (at >> 2)] |= [3, 2, 0][call] << (2 * (at % 4));
  const path = save(bytes, 'g.bed');
  writeFileSync(
    path.replace(/bed$/, 'bim'),
    asText(SITES.map(([chrom, pos, id, ref, alt]) => [chrom, id, 0, pos, alt, ref])),
  );
  writeFileSync(path.replace(/bed$/, 'fam'), asText(IID.map((id) => [0, id, 0, 0, 0, -9])));
  return path;
}
const bed = writeBed();

async function scanned(options) {
  const log = recordingLog();
  const { rows } = await scan({ geno: bed, pheno, tests: ['burden'], threads: 1, ...options, log });
  return { rows, infos: log.infos.join('\n'), warnings: log.warnings.join('\n') };
}

test('a set gets from shared weights the p of a scan with its own alone', async () => {
  const groups = [
    'GA var rs1 rs2 rs3 rs4\nGA weight 1 0.8 0.5 0.2\n',
    'GB var rs2 rs3 rs4 rs5\nGB weight 0.1 NA 0.9 1\n',
  ];
  const of = async (text) => {
    const file = save(text);
    return (await scanned({ sets: file, weights: file, tests: ['dc', 'skat', 'burden'], select: 2 })).rows;
  };
  const together = await of(groups.join(''));
  for (const [at, text] of groups.entries()) {
    const [alone] = await of(text);
    expect(together[at].n_variants).toBe(4 - at);
    for (const name of ['mlog10p_dc', 'mlog10p_skat', 'mlog10p_burden'])
      expect(together[at][name]).toBeCloseTo(alone[name], 9);
  }
});

describe.each([
  ['bed', bed],
  ['VCF', vcf],
])('--chr on %s', (_, geno) => {
  test.each([
    { genes: save('1 1 900 in\n2 1 900 out\n1 5000 6000 empty\n9 1 900 far\n') },
    { sets: { in: ['rs1', 'rs5'], out: ['rs5'], empty: ['rs99'], far: ['9:100:A:G'] } },
  ])('leaves out the sets that lie wholly outside it (%#)', async (options) => {
    const { rows, infos } = await scanned({ geno, chr: ['1'], ...options });
    expect(rows.map(({ set, status }) => `${set} ${status}`)).toEqual(['in ok', 'empty no variants']);
    expect(infos).toContain('2 of the 4 sets lie wholly outside --chr and get no row: out, far.');
  });
});

test('an indel matches in the other order only in a .bim, and never in place of its twin', async () => {
  const sets = { reversed: ['1:200:AT:A'], twin: ['1:300:CA:C'] };
  const [fromBed, fromVcf] = [await scanned({ sets }), await scanned({ sets, geno: vcf })];
  expect(fromBed.rows.map((row) => [row.n_variants, row.lead_variant])).toEqual([
    [1, 'rs2'],
    [1, 'rs4'],
  ]);
  expect(fromVcf.rows.map((row) => row.n_variants)).toEqual([0, 1]);
  expect(fromVcf.warnings).toMatch(
    /1 indels are in the data only with their alleles in the other order \(1:200:AT:A\)/,
  );
});

test('the log gives examples of what is in no gene for want of a position, has no weight, or matches nothing', async () => {
  const options = {
    genes: save('1 1 900 GA\n2 1 900 GB\n'),
    weights: save('rs1 1\nrs5 1\n'),
    exclude: save('rs3\nrs77\n'),
  };
  const { infos, warnings } = await scanned(options);
  expect(warnings).toMatch(/1 variants have no position.*such as rs6/);
  expect(warnings).toMatch(/no weight.*such as rs2/);
  expect(infos).toContain('1 of its 2 variants are not in the genotypes (rs77)');
});

test("asking about a variant changes no collection, but for the library's callers, who have no other way to enrol it", async () => {
  const variants = variantTable('1 100 rs1 A G');
  const [tiles, listed] = [await loadOwnSets({ tile: 1 }), await loadOwnSets({ sets: { A: ['rs1'] } })];
  expect([tiles.setsOf(variants, 0), tiles.definitions, listed.setsOf(variants, 0), listed.absentCount(0)]).toEqual([
    [],
    [],
    [0],
    1,
  ]);
  const given = await loadSets({ tile: 1 });
  expect([given.setsOf(variants, 0), given.definitions.map(({ name }) => name)]).toEqual([[0], ['1:1-1000']]);
});
