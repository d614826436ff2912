import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { convert } from '../../../commands/convert.js';
import { openGenotypes } from '../../../src/formats/open-genotypes.js';
import { scratchFolder } from '../../shared-data.js';
import { collectWarnings, readVariants, refusal } from '../variant-files/reading.js';

const folder = scratchFolder();
const NA = Number.NaN;

/** A record is `chrom pos alt filter format call call call`. */
function vcf(records, header = '') {
  const path = join(folder, 'g.vcf');
  const lines = records.map((record) => {
    const [chrom, pos, alt, filter, ...rest] = record.split(' ');
    return `${[chrom, pos, `v${pos}`, 'A', alt, '.', filter, '.', ...rest].join('\t')}\n`;
  });
  const columns = '#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b c'.replaceAll(' ', '\t');
  writeFileSync(path, `##fileformat=VCFv4.3\n${header}${columns}\n${lines.join('')}`);
  return path;
}

async function read(path, options = {}) {
  const { warnings, log } = collectWarnings();
  const variants = await readVariants(path, { ...options, log });
  return { warnings, values: variants.map(({ values }) => values), sites: variants.map(({ pos, alt }) => pos + alt) };
}

describe('half calls', () => {
  const records = ['1 1 G,T . GT:PGT ./1:.|1 2|.:. ./.:0|.', 'chrX 2 G . GT 1/. 0/. 0/1'];

  test.each([
    [undefined, [NA, NA, NA, NA, NA, NA, NA, NA, 1], /as missing.*--half-calls/],
    ['reference', [1, 0, NA, 0, 1, NA, 1, 0, 1], /with the reference/],
    ['haploid', [1, 0, NA, 0, 1, NA, 2, 0, 1], /as haploid/],
  ])('are counted aloud, and read by the rule %s', async (halfCalls, expected, wording) => {
    const { values, warnings } = await read(vcf(records), { halfCalls });
    expect(values.flat()).toEqual(expected);
    expect(warnings).toEqual([expect.stringMatching(/4 half calls .*line 3/)]);
    expect(warnings[0]).toMatch(wording);
  });

  test('an unknown rule is refused', async () => {
    expect(await refusal(vcf(records), { halfCalls: 'ref' })).toMatch(/--half-calls .*missing, reference, haploid/);
  });
});

test('HDS is summed, doubled where haploid, and gives way to DS', async () => {
  const records = [
    '1 1 G . GT:HDS 0|1:0.25,0.5 1|1:. 0|0:0,0',
    'X 2 G . HDS 0.25 0.5,0.75 1,.',
    '1 3 G . HDS:DS 1,1:0.5 0,0:1 0,0:2',
  ];
  const { values, warnings } = await read(vcf(records));
  expect(values).toEqual([
    [0.75, 2, 0],
    [0.5, 1.25, 2],
    [0.5, 1, 2],
  ]);
  expect(warnings).toEqual([]);
  expect(await refusal(vcf(['1 1 G . HDS 1.5,0 0,0 0,0']))).toMatch(/outside 0 to 1 in HDS/);
});

test.each(['GP', 'FT', 'HDS'])('an unread %s is named once', async (key) => {
  const unread = (pos) => `1 ${pos} G . GT:${key} 0/1:. 0/0:. 1/1:.`;
  const { values, warnings } = await read(vcf(['1 1 G . GT 0/0 0/0 0/1', unread(2), unread(3)]));
  expect(values[2]).toEqual([1, 0, 2]);
  expect(warnings).toEqual([expect.stringMatching(new RegExp(`${key},? is ignored in 2 records`))]);
});

test('records that fail FILTER are counted, or left out on request, in a VCF and a .pvar', async () => {
  const path = vcf(['1 1 G PASS GT 0/1 0/0 0/0', '1 2 G VQSR;q10 GT 0/0 0/1 0/0', '1 3 G . GT 0/0 0/0 0/1']);
  const pgen = join(folder, 'p.pgen');
  await convert({ geno: path, out: join(folder, 'p.bed') });
  writeFileSync(pgen, Buffer.from([0x6c, 0x1b, 2, 3, 0, 0, 0, 3, 0, 0, 0, 0x40, 1, 4, 16]));
  writeFileSync(
    join(folder, 'p.pvar'),
    '#CHROM POS ID REF ALT FILTER\n1 1 a A G PASS\n1 2 b A G VQSR;q10\n1 3 c A G .\n',
  );
  for (const file of [path, pgen]) {
    const all = await read(file);
    expect(all.sites).toEqual(['1G', '2G', '3G']);
    expect(all.warnings).toEqual([expect.stringMatching(/not PASS in 1 record .*VQSR;q10.*--pass-only/)]);
    expect((await read(file, { passOnly: true })).values).toEqual([
      [1, 0, 0],
      [0, 0, 1],
    ]);
  }
});

test('a record without genotypes is left out with a warning, unless all are', async () => {
  const copyNumbers = '1 2 <CNV> . CN 2 3 1';
  const { sites, warnings } = await read(vcf([copyNumbers, '1 3 G . GT 0/0 0/0 0/1', '1 4 G . . . . .']));
  expect(sites).toEqual(['3G']);
  expect(warnings).toEqual([expect.stringMatching(/left out 2 records .*"CN" at line 3/)]);
  expect(await refusal(vcf([copyNumbers]))).toMatch(/line 3: the FORMAT "CN" gives no genotypes/);
});

test('the allele * is no variant in any format, and convert keeps it', async () => {
  const path = vcf(['1 1 G,* . GT 0/1 1/2 2/2', '1 2 * . GT 0/1 0/0 0/0', '1 3 T . GT 0/0 0/0 1/1']);
  const copies = ['s.bed', 's.parquet'].map((name) => join(folder, name));
  for (const out of copies) await convert({ geno: path, out });
  for (const file of [path, ...copies]) {
    const { values, warnings } = await read(file);
    expect(values).toEqual([
      [1, 1, 0],
      [0, 0, 2],
    ]);
    expect(warnings).toEqual([expect.stringMatching(/left out 2 variants with the allele \*/)]);
    expect((await read(file, { keepStarAlleles: true })).sites).toEqual(['1G', '1*', '2*', '3T']);
  }
  const listed = [];
  for await (const { alt } of (await openGenotypes(copies[0])).variants({ chunkSize: 1 })) listed.push(alt);
  expect(listed).toEqual([['G'], ['T']]);
});
