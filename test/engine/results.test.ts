import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import { prepareScan } from '../../commands/scan/prepare-scan.js';
import { scan } from '../../commands/scan/scan.js';
import { InputError } from '../../src/errors.js';
import { scratchFolder } from '../shared-data.js';
import { plainCauchy } from './plain-method.js';
import { logDistance, smallCohort, sourceOf } from './small-cohort.js';

const folder = scratchFolder();
const cohort = smallCohort({ samples: 400, variants: 40, least: 0.1 });
const { IID, covar } = cohort;
cohort.genotypes[1] = IID.map(() => 0);
cohort.genotypes[2] = IID.map((_, sample) => Number(sample < 4));
const signal = cohort.pheno.gaussian.map((value, sample) => value - 0.9 * (cohort.genotypes[20][sample] || 0));
const base = { geno: sourceOf(cohort), pheno: { IID, signal }, covar, threads: 1 };

test('a set with an absent, a constant and a filtered variant has a row with counts, as has one left empty', async () => {
  const sets = {
    mixed: ['nowhere', 'v1', 'v2', 'v5'],
    gone: ['nowhere'],
    flat: ['v1'],
    rare: ['v2'],
    again: ['v2', 'v6'],
  };
  const { rows, summary } = await scan({ ...base, sets, maxMaf: 0.5, maf: 0 });
  expect(rows[0]).toMatchObject({ status: 'ok', n_variants: 2, n_absent: 1, n_constant: 1, n_collapsed: 1 });
  expect(rows[1]).toMatchObject({ status: 'no variants', p_dc: null, n_variants: 0, n_absent: 1 });
  expect(rows[2]).toMatchObject({ status: 'no variant varies', p_dc: null, n_constant: 1 });
  expect(summary.droppedVariants).toEqual({ 'in no set': 36 });
  expect(summary.droppedVariantsByTrait).toEqual({ signal: { constant: 1 } });

  const filtered = await scan({ ...base, sets, maf: 0.01 });
  expect(filtered.rows[0]).toMatchObject({ status: 'ok', n_variants: 1, n_absent: 1, n_filtered: 2 });
  expect(filtered.rows[3]).toMatchObject({ status: 'no variant passes the filters', p_dc: null, n_filtered: 1 });
  expect(filtered.summary.droppedVariantsByTrait).toEqual({ signal: { 'below --maf': 2 } });
});

test("frequencies are those of each trait's analysed samples", async () => {
  const without = signal.map((value, sample) => (sample < 4 ? Number.NaN : value));
  const options = { ...base, pheno: { IID, signal, without }, sets: { rare: ['v2'] } };
  expect((await scan(options)).rows.map((row) => [row.n, row.n_variants, row.n_constant])).toEqual([
    [400, 1, 0],
    [396, 0, 1],
  ]);
  expect((await scan({ ...options, maf: 0.005 })).rows.map((row) => [row.n_variants, row.n_filtered])).toEqual([
    [1, 0],
    [0, 1],
  ]);
});

test('one trait that cannot be fitted says why, and the others finish', async () => {
  const { rows } = await scan({ ...base, pheno: { IID, flat: IID.map(() => 1), signal } });
  expect(rows[0]).toMatchObject({
    trait: 'flat',
    p_dc: null,
    status: expect.stringMatching(/constant|same value|vary/),
  });
  expect(rows[1]).toEqual((await scan(base)).rows[0]);
});

test('the variant that acts leads, is selected in every split, and has its sign', async () => {
  const { rows, results } = await scan({ ...base, select: 5 });
  expect(rows[0]).toMatchObject({ set: 'all', lead_variant: 'v20', n_selected: 5, chrom: '1', start: 100, end: 4000 });
  expect(rows[0].p_dc).toBeLessThan(1e-4);
  expect(results[0].variants[0]).toMatchObject({ variant: 'v20', pos: 2100, times_selected: 10 });
  expect(results[0].variants[0].mean_weight).toBeLessThan(-3);
  expect(results[0].variants[0].z).toBeLessThan(-5);
});

test('the elastic net keeps the variant that acts, and few others', async () => {
  const { rows, results } = await scan({ ...base, screen: 'enet' });
  expect(results[0].variants[0]).toMatchObject({ variant: 'v20', times_selected: 10 });
  expect(rows[0].n_selected).toBeLessThan(30);
  expect(rows[0].p_dc).toBeLessThan(1e-4);
});

test('repeats give the median, least and greatest p, and the first is the test without repeats', async () => {
  const { rows, results } = await scan({ ...base, repeats: 3, splits: 4 });
  const byRepeat = [0, 4, 8].map((first) =>
    plainCauchy(
      results[0].splits
        .slice(first, first + 4)
        .flatMap((split) => [1, 2, 4, 6, 42].map((gamma) => split[`p_t${gamma}`])),
    ),
  );
  const [p_dc_min, p_dc, p_dc_max] = byRepeat.toSorted((a, b) => a - b);
  expect(p_dc_min).toBeLessThan(p_dc_max);
  expect(logDistance([{ p_dc_min, p_dc, p_dc_max }], rows)).toBeLessThan(1e-9);
  expect(logDistance([{ p_dc: byRepeat[0] }], (await scan({ ...base, splits: 4 })).rows)).toBeLessThan(1e-9);
});

test('a p below the range of a double survives as its logarithm', async () => {
  const large = smallCohort({ samples: 4000, variants: 3, least: 0.2 });
  const y = large.genotypes[0].map((value, sample) => (value || 0) + 0.01 * large.pheno.gaussian[sample]);
  const rowUnder = async (law) => (await scan({ geno: sourceOf(large), pheno: { y }, law, threads: 1 })).rows[0];
  const [asymptotic, exact] = [await rowUnder('asymptotic'), await rowUnder('exact')];
  expect([asymptotic.p_dc, exact.p_dc]).toEqual([0, 0]);
  expect(asymptotic.mlog10p_dc).toBeGreaterThan(340);
  // A score's z² is at most the half's 2,000 samples. The exact law knows that bound, and goes further near it.
  expect(asymptotic.mlog10p_dc).toBeLessThan(2000 / 2 / Math.LN10 + 3);
  expect(exact.mlog10p_dc).toBeGreaterThan(asymptotic.mlog10p_dc);
  expect(exact.mlog10p_dc).toBeLessThan(Number.POSITIVE_INFINITY);
});

test('a test that needs more memory than there is fails for that set alone', async () => {
  const sets = { large: cohort.genotypes.map((_, j) => `v${j}`), small: ['v5', 'v6'] };
  const prepared = await prepareScan({ ...base, sets, select: 3, tests: ['dc', 'skat', 'cct'] });
  Object.assign(prepared.runtime.plan, { workBytes: 90_000, aloneWorkBytes: 90_000 });
  const [small, large] = (await lastValueFrom(prepared.results().pipe(toArray()))).map(({ row }) => row);
  expect(small.status).toBe('ok');
  expect(large).toMatchObject({ p_skat: null, status: expect.stringMatching(/^skat: .*memory/) });
  const [roomy] = (await scan({ ...base, sets, select: 3, tests: ['dc', 'skat', 'cct'] })).rows;
  expect([large.p_dc, large.p_cct]).toEqual([roomy.p_dc, roomy.p_cct]);
});

test('too little memory is refused at the start, with the amount needed', async () => {
  await expect(scan({ ...base, memory: '50M' })).rejects.toThrow(/--memory 50M is too little.*Give it --memory \d+M/);
});

test('more than 50 splits bring a warning', async () => {
  expect((await scan({ ...base, splits: 50, select: 2 })).summary.warnings).toEqual([]);
  expect((await scan({ ...base, splits: 51, select: 2 })).summary.warnings).toEqual([
    expect.stringMatching(/51 splits/),
  ]);
});

test.each([
  [{ tests: ['aspu-asymptotic'] }, /too small.*--tests aspu/],
  [{ correlation: 'pdsoft:0.1' }, /too small.*--correlation sample/],
  [{ correlation: 'pdsoft-cv' }, /too small.*--correlation sample/],
])('%o warns that its p-values can be too small', async (liberal, warning) => {
  const { summary } = await scan({ ...base, splits: 1, select: 5, ...liberal });
  expect(summary.warnings).toEqual([expect.stringMatching(warning)]);
});

test('sets that match few variants bring a warning about the genome build', async () => {
  const genes = [0, 1, 2].map((at) => ({ name: `G${at}`, chrom: 'chr1', start: 1 + 1e6 * at, end: 500 + 1e6 * at }));
  expect((await scan({ ...base, genes })).summary.warnings).toEqual([
    expect.stringMatching(/2 of the 3 genes.*genome build/),
  ]);
});

test.each([
  { splits: 0 },
  { gammas: [0] },
  { tests: ['skta'] },
  { tests: ['side'] },
  { maf: 0.6 },
  { shard: '3/2' },
  { correlation: 'pdsoft:x' },
  { memory: 'much' },
])('%o is refused', (wrong) => expect(scan({ ...base, ...wrong })).rejects.toThrow(InputError));

test('leave-one-out predictions apply by chromosome, and to no set that spans two', async () => {
  const chrom = cohort.genotypes.map((_, j) => (j < 15 ? '1' : j < 30 ? '2' : 'Y'));
  const predictions = [1, 2].map((shift) => IID.map((_, sample) => 0.3 * Math.sin(shift * sample)));
  const lines = predictions.map((values, at) => [at + 1, ...values].join(' '));
  writeFileSync(
    join(folder, 'signal.loco'),
    [['FID_IID', ...IID.map((id) => `${id}_${id}`)].join(' '), ...lines].join('\n'),
  );
  writeFileSync(join(folder, 'pred.list'), `signal ${join(folder, 'signal.loco')}\n`);
  const sets = { first: ['v5', 'v6'], second: ['v20', 'v21'], both: ['v5', 'v20'], other: ['v35'] };
  const options = { geno: sourceOf(cohort, chrom), pheno: { IID, signal }, sets, threads: 1 };
  const { rows } = await scan({ ...options, loco: join(folder, 'pred.list') });
  expect(rows[2]).toMatchObject({ p_dc: null, status: expect.stringMatching(/spans chromosomes/) });
  expect(rows[3]).toMatchObject({ p_dc: null, status: 'no --loco predictions for chromosome Y' });

  const mean = signal.reduce((sum, value) => sum + value, 0) / 400;
  const spread = Math.sqrt(signal.reduce((sum, value) => sum + (value - mean) ** 2, 0) / 399);
  for (const at of [0, 1]) {
    const adjusted = signal.map((value, sample) => (value - mean) / spread - predictions[at][sample]);
    const byHand = await scan({ ...options, pheno: { IID, signal: adjusted } });
    expect(logDistance([rows[at]], [byHand.rows[at]])).toBeLessThan(1e-6);
  }
});

test.each([
  [['23', 'X'], /chromosomes 23 and X/],
  [['chr26', 'chrM'], /chromosomes 26 and MT/],
  [['24', '27'], /chromosomes 24 and 27/],
  [['22', '23'], undefined],
  [['X', 'Y'], undefined],
])('chromosomes %j warn only where they look like another species', async (names, expected) => {
  const geno = sourceOf(
    cohort,
    cohort.genotypes.map((_, j) => names[j < 20 ? 0 : 1]),
  );
  const genes = names.map((chrom) => ({ name: `on ${chrom}`, chrom, start: 1, end: 4000 }));
  const { summary } = await scan({ ...base, geno, genes });
  const warnings = summary.warnings.filter((warning) => warning.includes('autosomes'));
  expect(warnings).toEqual(expected ? [expect.stringMatching(expected), expect.stringMatching(expected)] : []);
});
