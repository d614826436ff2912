import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { lastValueFrom, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import { convert, filterVariants, loadStudy, openGenotypes, readGenotypes } from '../../index.js';
import { readSexes } from '../../src/formats/shared/sexes.js';
import { hardyWeinbergXP } from '../../src/stats/hardy-weinberg-x.js';
import { scratchFolder } from '../shared-data.js';
import { collectWarnings } from './variant-files/reading.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);

/** Even samples are males. On X three males and a female carry 4 of 300 alleles; on Y every male has a call. */
function writeCase() {
  const each = (cell) => Array.from({ length: 200 }, (_, sample) => cell(sample, sample % 2 === 0)).join(' ');
  const lines = [
    `#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT ${each((sample) => `s${sample}`)}`,
    `X 5000000 x A C . . . GT ${each((sample, isMale) => (isMale ? Number(sample < 6) : sample === 1 ? '0/1' : '0/0'))}`,
    `Y 5000000 y A C . . . GT ${each((sample, isMale) => (isMale ? Number(sample % 4 === 0) : '.'))}`,
  ];
  writeFileSync(at('xy.vcf'), `##fileformat=VCFv4.3\n${lines.join('\n').replaceAll(' ', '\t')}\n`);
}

async function kept(file, filters, log) {
  const source = await openGenotypes(at(file));
  const study = await loadStudy(source, { pheno: { y: source.samples.iid.map((_, sample) => Math.sin(sample)) }, log });
  const chunks = await lastValueFrom(readGenotypes(source).pipe(filterVariants(filters, { study }), toArray()));
  return chunks.flatMap(({ variants }) => variants.id).join('');
}

test.each(['xy.vcf', 'xy.bed', 'xy.parquet', 'xy.arrow'])('the filters count males once in %s', async (file) => {
  writeCase();
  if (file !== 'xy.vcf') await convert({ geno: at('xy.vcf'), out: at(file) });
  expect(await kept(file, { maxMissing: 0.1 })).toBe('xy');
  expect(await kept(file, { maxMaf: 4 / 300 })).toBe('x');
  expect(await kept(file, { maxMaf: 3.99 / 300 })).toBe('');
});

test('without sexes they say so', async () => {
  writeCase();
  await convert({ geno: at('xy.vcf'), out: at('plain.bed') });
  writeFileSync(at('plain.fam'), readFileSync(at('plain.fam'), 'utf8').replace(/[12]\t-9/g, '0\t-9'));
  const { warnings, log } = collectWarnings();
  expect(await kept('plain.bed', { maxMissing: 0.1 }, log)).toBe('x');
  expect(warnings).toContainEqual(expect.stringMatching(/no sex/));
});

test.each([
  'f a 0 0 1 -9\r\nf b 0 0 2 -9\r\n\r\nf c 0 0 0 -9',
  '## a note\n#IID\tSITE\tSEX\na\tNew York\tM\nb\t\tfemale\nc\tRome\tNA\n',
  'ID_1 ID_2 missing sex\n0 0 0 D\na a 0 1\nb b 0 2\nc c 0 NA\n',
])('sexes are read from %j', async (text) => {
  writeFileSync(at('samples'), text);
  expect([...(await readSexes(at('samples'), 3))]).toEqual([1, 2, 0]);
});

test('the exact test on X equals a sum over every table in whole numbers', () => {
  const factorial = (n) => (n > 1 ? BigInt(n) * factorial(n - 1) : 1n);
  const count = fc.nat(14);
  const property = fc.property(count, count, count, count, count, (hets, aa, bb, a, b) => {
    const [males, females, copies] = [a + b, hets + aa + bb, a + hets + 2 * aa];
    const ways = (inMales, h) => {
      const homozygotes = (copies - inMales - h) / 2;
      const parts = [inMales, males - inMales, h, homozygotes, females - h - homozygotes];
      if (parts.some((part) => part < 0 || !Number.isInteger(part))) return 0n;
      return (factorial(males) * factorial(females) * 2n ** BigInt(h)) / parts.map(factorial).reduce((x, y) => x * y);
    };
    const all = Array.from({ length: (males + 1) * (females + 1) }, (_, k) =>
      ways(k % (males + 1), Math.floor(k / (males + 1))),
    );
    const sum = (terms) => Number(terms.reduce((x, y) => x + y));
    const observed = ways(a, hets);
    const expected = sum(all.filter((term) => term <= observed)) / sum(all);
    expect(Math.log(hardyWeinbergXP([hets, aa, bb], [a, b]))).toBeCloseTo(Math.log(expected), 8);
  });
  fc.assert(property, { seed: 4, numRuns: 100 });
});
