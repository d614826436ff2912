import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openGenotypes } from '../../src/formats/open-genotypes.js';
import { scratchFolder } from '../shared-data.js';
import { collectLog, expectFetchAgrees, expectVariants, makeCohort, namesOnly, read, refusal } from './cohort.js';

const folder = scratchFolder();
const tmp = join(folder, 'tmp');
mkdirSync(tmp);

function save(content) {
  writeFileSync(join(folder, 'table.txt'), content);
  return join(folder, 'table.txt');
}

const valuesIn = async (content, options) => (await read(save(content), options)).variants.map((v) => v.values);

const CLEAN = 'IID\tg1\tg2\tg3\na\t0.5\t1\t-3e-2\nb\tNA\t2\t8.49240360063487\nc\t0\t0\t1\n';
const bySemicolon = CLEAN.replaceAll('\t', ';').replaceAll('.', ',');

test.each([
  ['clean', CLEAN],
  ['gzip', gzipSync(CLEAN)],
  ['commas and CRLF', CLEAN.replaceAll('\t', ',').replaceAll('\n', '\r\n')],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['semicolons and decimal commas', `sep=;\n${bySemicolon}`],
  ['spaces and decimal commas', bySemicolon.replaceAll(';', ' ')],
  ['quoted decimal commas', bySemicolon.replace(/[^;\n]+/g, '"$&"').replaceAll(';', ',')],
  ['aligned columns', ` ${CLEAN.replaceAll('\t', '   ').replaceAll('\n', ' \n ')}`],
  ['titles and empty rows', `Sample data of 2024\n\nGenotypes;;;\n;;;\n${bySemicolon};;;\n\n`],
  ['a comment and #iid', `# made by hand\n${CLEAN.replace('IID', '#iid')}`],
  ['a separator after each line', CLEAN.replaceAll('\n', '\t\n')],
  ['an empty cell', CLEAN.replace('NA', '')],
  ["R's row names", CLEAN.replace('IID\t', '')],
  ["pandas' index", CLEAN.replace('IID', '').replaceAll('\t', ',')],
  ['row numbers before the IDs', `\t${CLEAN.replace(/\n(?=.)/g, (_, at) => `\n${at}\t`)}`],
  ['IDs under another name', CLEAN.replace('IID', 'strain')],
  ['IDs in the last column', CLEAN.replace(/^(\w+)\t(.*)$/gm, '$2\t$1')],
])('%s', async (_, content) => {
  const found = await read(save(content));
  expect(found).toMatchObject({ samples: { iid: ['a', 'b', 'c'] }, encoding: 'float64', countsAlleles: false });
  expect(found.variants.map(({ id, values }) => [id, ...values])).toEqual([
    ['g1', 0.5, Number.NaN, 0],
    ['g2', 1, 2, 0],
    ['g3', -0.03, 8.49240360063487, 1],
  ]);
});

test('any table is turned exactly, in memory or through files, which then go', async () => {
  const size = fc.integer({ min: 1, max: 45 });
  const encodings = fc.constantFrom('calls', 'float32', 'float64');
  const budgets = fc.constantFrom(8, 200, 3000, 1e6);
  const property = fc.asyncProperty(
    size,
    size,
    encodings,
    fc.nat(45),
    budgets,
    async (n, m, encoding, whole, bufferBytes) => {
      const { samples, variants } = makeCohort(n, m, encoding);
      // Tables that start with calls make the reader widen on the way, in both directions.
      for (const [row, variant] of variants.entries()) {
        variant.values = variant.values.map((value, sample) =>
          row < whole / 3 || sample < whole ? (sample + row) % 3 : value,
        );
      }
      const lines = samples.iid.map((id, sample) => [id, ...variants.map((v) => v.values[sample])].join('\t'));
      const path = save([['IID', ...variants.map((v) => v.id)].join('\t'), ...lines].join('\n'));
      const found = await read(path, { bufferBytes, tmp });
      expectVariants(found.variants, namesOnly(variants));
      expect(found.countsAlleles).toBe(variants.every((v) => v.values.every((x) => [0, 1, 2, Number.NaN].includes(x))));
      const source = await openGenotypes(path, { bufferBytes, tmp });
      if (n * m > 4 * bufferBytes) expect(readdirSync(tmp)).toHaveLength(1);
      await expectFetchAgrees(source, variants);
      expect(readdirSync(tmp)).toEqual([]);
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 50, examples: [[2100, 3, 'calls', 0, 1e6]] });
});

test('a .raw gives alleles, and its fractions are dosages', async () => {
  const header = 'FID IID PAT MAT SEX PHENOTYPE rs_1_A rs_1_HET 22:100:G:A_G rs3_T(/C) ._0';
  const found = await read(save(`${header}\nf a 0 0 1 -9 0.25 0 2 NA 0\nf b 0 0 2 1.7 1 1 0 1 0\n`));
  expect(found).toMatchObject({ format: 'raw', countsAlleles: true, samples: { iid: ['a', 'b'], fid: ['f', 'f'] } });
  expect(found.variants).toEqual([
    { chrom: '.', pos: 0, id: 'rs_1', ref: '.', alt: 'A', values: [0.25, 1] },
    { chrom: '22', pos: 100, id: '22:100:G:A', ref: 'A', alt: 'G', values: [2, 0] },
    { chrom: '.', pos: 0, id: 'rs3', ref: 'C', alt: 'T', values: [Number.NaN, 1] },
    { chrom: '.', pos: 0, id: '.', ref: '.', alt: '.', values: [0, 0] },
  ]);
});

test('a code for missing is found among allele counts, and nowhere else', async () => {
  const table = (...values) => `IID g\n${values.map((value, at) => `s${at} ${value}`).join('\n')}`;
  const { log, infos, warnings } = collectLog();
  expect(await read(save(table(0, -9, 2)), { log })).toMatchObject({ encoding: 'calls', countsAlleles: true });
  expect(infos).toEqual([expect.stringMatching(/-9, which is read as missing/)]);
  expect(await valuesIn(table(0, -1, 2))).toEqual([[0, Number.NaN, 2]]);
  expect(await valuesIn(table(0, -1, 1))).toEqual([[0, -1, 1]]);
  expect(await valuesIn(table(-8, -9, 2))).toEqual([[-8, -9, 2]]);
  expect(await valuesIn(table(0, 9, 2), { log })).toEqual([[0, 9, 2]]);
  expect(warnings).toEqual([expect.stringMatching(/add --missing 9/)]);
  expect(await valuesIn(table(0, 9, '?', 1), { missing: ['9', '?', '0'] })).toEqual([[0, Number.NaN, Number.NaN, 1]]);
});

test.each([
  ['IID\tg1\tg2\na\t1\t2\nb\t1,2x\t0\n', /line 3: "1,2x" in the column "g1" is not a number/],
  ['IID\tg1\tg2\na\tAA\tAG\n', /line 2: "AA" in the column "g1"/],
  ['IID\tg1\tg2\na\t1\t2\nb\t1', /line 3: there are 2 cells, not 3/],
  ['IID\tg1\tg2\na\t1\nb\t1\t2', /line 2: there are 2 cells, not 3/],
  ['IID\tg1\tg2\na\t1\t2\t0\nb\t1\t2\nc\t0\t0', /line \d: there are \d cells/],
  ['IID\tg1\tg2\na\t1\t2\nb\t1\t2\t0', /line 3: there are 4 cells, not 3/],
  ['IID\tg1\tg2\na\t1.5\t1,234\n', /"1,234".*one decimal mark/],
  ['IID\tg1\na\t1\nb\tInf\n', /"Inf"/],
  ['IID\tg1\na\t1\n\t2\n', /line 3: the sample ID is empty/],
  ['IID\tg1\tg2\n', /no samples/],
  ['FID IID SEX\nf a 1\n', /no column holds genotypes/],
  ['a 0 1\nb 1 2\nc 0 0\n', /first row holds values/],
  ['g1 g2\n0 1\n0 2\n', /no column is named IID/],
  ['CHR SNP POS a b\n1 rs1 5 0 1\n', /row per variant/],
  ['Dear reader,\nthis is a letter.\n', /not a format of genotypes/],
])('refuses %j', async (content, message) => {
  expect(await refusal(save(content), { tmp, bufferBytes: 1 })).toMatch(message);
  expect(readdirSync(tmp)).toEqual([]);
});
