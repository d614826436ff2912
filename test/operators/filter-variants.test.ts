import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { lastValueFrom, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import { createRuntime, filterVariants, readGenotypes, scan } from '../../index.js';
import { smallCohort, sourceOf } from '../engine/small-cohort.js';
import { scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const runtime = createRuntime({ threads: 1 });
const sum = (values) => values.reduce((total, value) => total + value, 0);
const observed = (values) => values.filter((value) => !Number.isNaN(value));

async function kept(source, filters, chunkSize) {
  const chunks = await lastValueFrom(
    readGenotypes(source, { runtime, chunkSize }).pipe(filterVariants(filters, { runtime }), toArray()),
  );
  return chunks.flatMap(({ variants }) => [...variants.index]);
}

function squaredCorrelation(...pair) {
  const [a, b] = pair.map((values) =>
    values.map((value) => value - sum(observed(values)) / observed(values).length || 0),
  );
  const dot = (x, y) => sum(x.map((value, at) => value * y[at]));
  return dot(a, b) ** 2 / (dot(a, a) * dot(b, b));
}

test('frequency is that of the minor allele, and a value at its limit passes', async () => {
  const column = (ones, twos, missing) =>
    Array.from({ length: 50 }, (_, i) => (i < ones ? 1 : i < ones + twos ? 2 : i < 50 - missing ? 0 : Number.NaN));
  const genotypes = [
    column(5, 0, 0),
    column(4, 0, 0),
    column(5, 45, 0),
    column(4, 46, 0),
    column(20, 5, 5),
    column(20, 5, 6),
    column(0, 25, 0),
  ];
  const source = sourceOf({ genotypes, IID: genotypes[0].map((_, i) => `s${i}`) });
  expect(await kept(source, { maf: 0.05 })).toEqual([0, 2, 4, 5, 6]);
  expect(await kept(source, { maxMaf: 0.05 })).toEqual([0, 1, 2, 3]);
  expect(await kept(source, { maxMissing: 0.1 })).toEqual([0, 1, 2, 3, 4, 6]);
  expect(await kept(source, { hwe: 1e-6 })).toEqual([0, 1, 2, 3, 4, 5]);
});

test('pruning keeps each variant unless a kept one in its window exceeds the threshold, at any chunk size', async () => {
  const designs = [
    fc.nat(),
    fc.constantFrom(0.05, 0.2),
    fc.constantFrom(2, 5, 50),
    fc.constantFrom(1, 7, 1000),
    fc.constantFrom('calls', 'dosages'),
  ];
  const property = fc.asyncProperty(...designs, async (seed, prune, pruneWindow, chunkSize, values) => {
    const cohort = smallCohort({ seed, samples: 70, variants: 90, least: 0.05, values });
    const chrom = cohort.genotypes.map((_, j) => (j < 60 ? '1' : '2'));
    const source = sourceOf(cohort, chrom);
    const common = await kept(source, { maf: 0.08 });
    const expected = [];
    for (const [at, j] of common.entries()) {
      const window = common
        .slice(Math.max(0, at - pruneWindow + 1), at)
        .filter((k) => expected.includes(k) && chrom[k] === chrom[j]);
      if (window.every((k) => squaredCorrelation(cohort.genotypes[j], cohort.genotypes[k]) <= prune)) expected.push(j);
    }
    expect(expected.length).toBeLessThan(common.length);
    expect(await kept(source, { maf: 0.08, prune, pruneWindow }, chunkSize)).toEqual(expected);
  });
  await fc.assert(property, { seed: 10, numRuns: 12 });
});

const cohort = smallCohort({ variants: 60 });
const source = sourceOf(
  cohort,
  cohort.genotypes.map((_, j) => ['chr1', 'chr2', 'chrX'][Math.floor(j / 20)]),
);

test('lists and chromosomes, in any spelling', async () => {
  const [extract, exclude] = ['extract.txt', 'exclude.txt'].map((name) => join(folder, name));
  writeFileSync(extract, 'v1\nv2\nv25\nv45\nv46\n');
  writeFileSync(exclude, 'v2\n');
  const filters = { chr: ['1-1', '23'], extract, exclude };
  expect(await kept(source, filters)).toEqual([1, 45, 46]);
  const { rows, summary } = await scan({
    geno: source,
    pheno: cohort.pheno,
    trait: ['gaussian'],
    by: 'chromosome',
    threads: 1,
    ...filters,
  });
  expect(rows.map((row) => [row.set, row.n_filtered])).toEqual([
    ['chr1', 19],
    ['chrX', 18],
  ]);
  expect(summary.droppedVariants).toEqual({ 'not in --chr': 20, 'not in --extract': 36, 'in --exclude': 1 });
});

test('a list that empties some tiles of a stream leaves them in their order', async () => {
  const extract = join(folder, 'late.txt');
  writeFileSync(extract, 'v25\nv45\n');
  const options = { pheno: cohort.pheno, trait: ['gaussian'], tile: 1, extract, threads: 1 };
  const stream = { ...source, fetch: undefined, variants: undefined };
  const { results } = await scan({ ...options, geno: source });
  expect(results[0].row.status).toBe('no variant passes the filters');
  for (const chunkSize of [7, 60])
    expect((await scan({ ...options, geno: stream, chunkSize })).results).toEqual(results);
});

test('each trait is filtered on its own samples, in every shard alike', async () => {
  const { IID, gaussian } = cohort.pheno;
  const pheno = { IID, gaussian, fewer: gaussian.map((value, sample) => (sample % 2 ? value : Number.NaN)) };
  const options = { geno: source, pheno, tile: 1, maf: 0.03, prune: 0.1, threads: 1, chunkSize: 7 };
  const { rows, summary } = await scan(options);
  expect(summary.droppedVariantsByTrait.fewer).not.toEqual(summary.droppedVariantsByTrait.gaussian);
  expect(rows.filter(({ trait }) => trait === 'fewer')).toEqual((await scan({ ...options, trait: ['fewer'] })).rows);
  const shards = await Promise.all(['1/2', '2/2'].map((shard) => scan({ ...options, shard, threads: 2 })));
  expect(shards.flatMap((shard) => shard.rows)).toEqual(rows);
});
