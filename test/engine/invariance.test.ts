import { join } from 'node:path';
import { lastValueFrom, toArray } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { prepareScan } from '../../commands/scan/prepare-scan.js';
import { scan } from '../../commands/scan/scan.js';
import { readTsv, scratchFolder } from '../shared-data.js';
import { logDistance, smallCohort, sourceOf } from './small-cohort.js';

const folder = scratchFolder();
const names = (first, end, step = 1) =>
  Array.from({ length: Math.ceil((end - first) / step) }, (_, at) => `v${first + at * step}`);

describe.each(['calls', 'dosages'])('for %s, results are the same', (values) => {
  const cohort = smallCohort({ samples: 700, variants: 120, values, least: 0.003, intercept: -2 });
  const { covar } = cohort;
  const other = cohort.pheno.gaussian.map((value, sample) => value + (sample % 3));
  const gappy = other.map((value, sample) => (sample % 9 === 0 ? Number.NaN : value));
  const pheno = { ...cohort.pheno, other, gappy };
  const sets = {
    all: names(0, 120),
    first: names(0, 40),
    overlapping: names(30, 70),
    scattered: names(1, 120, 7),
    one: ['v100'],
  };
  const trait = ['gaussian', 'binomial', 'other', 'gappy'];
  const options = {
    geno: sourceOf(cohort),
    pheno,
    covar,
    trait,
    sets,
    select: 20,
    threads: 1,
    tests: ['dc', 'skat', 'burden'],
  };
  const reference = scan(options);

  test.each([{ threads: 2 }, { chunkSize: 1 }, { chunkSize: 17, threads: 3 }])('to the bit with %o', async (change) => {
    const { results, rows } = await reference;
    expect(rows.filter(({ status }) => status === 'ok').length).toBeGreaterThan(15);
    expect((await scan({ ...options, ...change })).results).toEqual(results);
  });

  test('to the bit when memory forces repeated decoding, separate splits and scores on disk', async () => {
    const starved = { ...options, tests: ['dc'], splits: 50 };
    const prepared = await prepareScan(starved);
    const workBytes = values === 'calls' ? 160_000 : 400_000;
    Object.assign(prepared.runtime.plan, { workBytes, retainBytes: 1, recentBytes: 0 });
    const results = await lastValueFrom(prepared.results().pipe(toArray()));
    results.sort((a, b) => a.setIndex - b.setIndex);
    expect(results).toEqual((await scan(starved)).results);
  });

  test.each([0, 200_000])('to the bit when %i bytes of records are kept for the tests', async (recentBytes) => {
    const prepared = await prepareScan({ ...options, chunkSize: 5 });
    Object.assign(prepared.runtime.plan, { recentBytes });
    const results = await lastValueFrom(prepared.results().pipe(toArray()));
    results.sort((a, b) => a.setIndex - b.setIndex);
    expect(results).toEqual((await reference).results);
  });

  test('to the bit from a source that can be read only once', async () => {
    const geno = { ...options.geno, fetch: undefined, variants: undefined };
    expect((await scan({ ...options, geno, chunkSize: 25 })).results).toEqual((await reference).results);
  });

  test('to the bit for any order of samples', async () => {
    const order = cohort.random.shuffle([...cohort.IID.keys()]);
    const reorder = (column) => order.map((sample) => column[sample]);
    const geno = sourceOf({ ...cohort, IID: reorder(cohort.IID), genotypes: cohort.genotypes.map(reorder) });
    const reversed = Object.fromEntries(Object.entries(pheno).map(([name, column]) => [name, column.toReversed()]));
    expect((await scan({ ...options, geno, pheno: reversed })).results).toEqual((await reference).results);
  });

  test('whichever allele is counted', async () => {
    const genotypes = cohort.genotypes.map((column, j) => (j % 3 ? column.map((value) => 2 - value) : column));
    const { rows } = await scan({ ...options, geno: sourceOf({ ...cohort, genotypes }) });
    expect(logDistance(rows, (await reference).rows)).toBeLessThan(1e-9);
  });

  test('for a trait alone and beside others', async () => {
    const { rows } = await scan({ ...options, trait: ['other'] });
    expect(rows).toEqual((await reference).rows.filter((row) => row.trait === 'other'));
  });

  test.each([{}, { trait: ['gaussian'] }, { repeats: 3, trainFraction: 0.33 }])(
    'from the splits written out, with %o',
    async (change) => {
      const splitFile = join(folder, 'splits.tsv');
      const prepared = await prepareScan({ ...options, ...change });
      await prepared.writeSplits(splitFile);
      expect('trait' in readTsv(splitFile)[0]).toBe(!change.trait);
      const fedBack = await scan({ ...options, ...change, splitFile, seed: 99 });
      expect(logDistance(fedBack.rows, (await scan({ ...options, ...change })).rows)).toBeLessThan(1e-8);
    },
  );

  test('in shards, which cover every set once', async () => {
    const shards = await Promise.all(['1/3', '2/3', '3/3'].map((shard) => scan({ ...options, shard })));
    expect(shards.flatMap(({ results }) => results)).toEqual((await reference).results);
  });

  test('but not for another seed', async () => {
    expect((await scan({ ...options, seed: 2 })).rows[0].p_dc).not.toBe((await reference).rows[0].p_dc);
  });
});

test('at a frequency of exactly one half, the counted allele still does not matter', async () => {
  const cohort = smallCohort({ samples: 120, variants: 6, least: 0.1 });
  cohort.genotypes[2] = cohort.random.shuffle(cohort.IID.map((_, sample) => sample % 3));
  const flipped = cohort.genotypes.map((column) => column.map((value) => 2 - value));
  const options = { pheno: cohort.pheno, trait: ['gaussian'], tests: ['aspu', 'burden'], threads: 1 };
  const [one, other] = await Promise.all(
    [cohort.genotypes, flipped].map((genotypes) => scan({ ...options, geno: sourceOf({ ...cohort, genotypes }) })),
  );
  expect(one.rows).toEqual(other.rows);
});

test('blocks large enough to be counted in integers give the same bits in little memory', async () => {
  const cohort = smallCohort({ samples: 9000, variants: 90 });
  const options = { geno: sourceOf(cohort), pheno: cohort.pheno, trait: ['gaussian'], select: 20, threads: 1 };
  const prepared = await prepareScan(options);
  Object.assign(prepared.runtime.plan, { workBytes: 200_000 });
  const results = await lastValueFrom(prepared.results().pipe(toArray()));
  expect(results[0].row.status).toBe('ok');
  expect(results).toEqual((await scan(options)).results);
});
