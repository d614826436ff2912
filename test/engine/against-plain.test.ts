import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scan } from '../../commands/scan/scan.js';
import { SET_TESTS } from '../../src/stats/tests/registry.js';
import { scratchFolder } from '../shared-data.js';
import { plainSetData, SETTINGS } from '../stats/plain-set-data.js';
import { plainCauchy, plainCollapse, plainSplits } from './plain-method.js';
import { logDistance, randomHalves, smallCohort, sourceOf, writeSplits } from './small-cohort.js';

const folder = scratchFolder();
const POWERS = [1, 2, 4, 6, 42];

const designs = fc.record({
  seed: fc.nat(),
  samples: fc.integer({ min: 60, max: 210 }),
  variants: fc.integer({ min: 1, max: 40 }),
  values: fc.constantFrom('calls', 'dosages', 'real'),
  family: fc.constantFrom('gaussian', 'binomial', 'poisson'),
  select: fc.constantFrom(1, 5, 17, 100),
  collapseMac: fc.constantFrom(0, 10),
  splitCount: fc.constantFrom(1, 3, 8),
});

function setUp(design, options = {}) {
  const { family, select, collapseMac } = design;
  const cohort = smallCohort(design);
  const splits = randomHalves(cohort.random, design.samples, design.splitCount);
  const splitFile = writeSplits(join(folder, 'splits.tsv'), cohort.IID, splits);
  const { pheno, covar, genotypes } = cohort;
  const variants = cohort.countsAlleles ? plainCollapse(genotypes, collapseMac) : genotypes;
  const common = { geno: sourceOf(cohort), pheno, covar, trait: [family], threads: 1, spa: 'off', law: 'asymptotic' };
  return {
    cohort,
    plain: { variants, y: pheno[family], design: cohort.design, family, splits, select },
    scanned: scan({ ...common, family, select, collapseMac, splitFile, ...options }),
  };
}

function expectSame({ row, splits }, expected, gammas = POWERS) {
  expect(splits.map((split) => split[`p_t${gammas[0]}`] !== null)).toEqual(expected.map(Boolean));
  for (const [split, ps = []] of expected.entries()) {
    for (const [at, p] of ps.entries())
      expect(Math.abs(Math.log(splits[split][`p_t${gammas[at]}`] / p))).toBeLessThan(1e-7);
  }
  const used = expected.filter(Boolean);
  expect(row.n_splits).toBe(used.length);
  if (used.length > 0) expect(Math.abs(Math.log(row.p_dc / plainCauchy(used.flat())))).toBeLessThan(1e-6);
  else expect(row).toMatchObject({ p_dc: null, status: 'no split has a variant to test' });
}

test('every split agrees with plain algebra', async () => {
  const property = fc.asyncProperty(designs, async (design) => {
    const { plain, scanned } = setUp(design);
    const { results } = await scanned;
    fc.pre(plain.variants.length > 0);
    expectSame(results[0], plainSplits(plain));
  });
  await fc.assert(property, { seed: 3, numRuns: 60 });
});

test('so it does with DCSIS and other powers', async () => {
  const options = { screen: 'dcsis', gammas: [3, 1, 10] };
  const property = fc.asyncProperty(designs, async (drawn) => {
    const { plain, scanned } = setUp({ ...drawn, samples: 80, variants: 16, splitCount: 2 }, options);
    expectSame((await scanned).results[0], plainSplits({ ...plain, ...options }), options.gammas);
  });
  await fc.assert(property, { seed: 4, numRuns: 12 });
});

const FIXED = {
  seed: 5,
  samples: 140,
  variants: 25,
  family: 'gaussian',
  select: 6,
  collapseMac: 0,
  splitCount: 3,
  least: 0.1,
};

test.each(['calls', 'real'])(
  'so it does where more variants are selected than a half has samples: %s',
  async (values) => {
    const { plain, scanned } = setUp({ ...FIXED, values, samples: 50, variants: 70, select: 61 });
    expectSame((await scanned).results[0], plainSplits(plain));
  },
);

test('outside weights act in screening and in the statistics, and a variant without one is left out', async () => {
  const weights = join(folder, 'weights.tsv');
  const outside = Array.from({ length: 24 }, (_, j) => (j % 7) / 2);
  writeFileSync(weights, `ID\tweight\n${outside.map((weight, j) => `v${j}\t${weight}\n`).join('')}`);
  const { plain, scanned } = setUp(FIXED, { weights });
  const { results, summary } = await scanned;
  expectSame(results[0], plainSplits({ ...plain, variants: plain.variants.slice(0, 24), outside }));
  expect(results[0].row).toMatchObject({ n_variants: 24, n_filtered: 1 });
  expect(summary.droppedVariants).toEqual({ 'no weight in --weights': 1 });
});

test('--screen none tests every usable variant', async () => {
  const { plain, scanned } = setUp(FIXED, { screen: 'none' });
  expectSame((await scanned).results[0], plainSplits({ ...plain, select: 25 }));
});

test("a user's screen decides what is tested", async () => {
  const chosen = ['v3', 'v11', 'v20'];
  const { plain, scanned } = setUp(FIXED, { screen: ({ names }) => chosen.map((name) => names.indexOf(name)) });
  expectSame(
    (await scanned).results[0],
    plainSplits({ ...plain, variants: [3, 11, 20].map((j) => plain.variants[j]) }),
  );
  await expect(setUp(FIXED, { screen: () => [25] }).scanned).rejects.toThrow(/chose 25/);
});

test('a factor level that one half lacks is no obstacle', async () => {
  const { cohort, plain, scanned: without } = setUp(FIXED);
  await without;
  const site = cohort.IID.map((_, sample) => (sample === 7 ? 'far' : 'near'));
  const { scanned } = setUp(FIXED, { covar: { ...cohort.covar, site } });
  const design = plain.design.map((row, sample) => [...row, Number(sample === 7)]);
  expectSame((await scanned).results[0], plainSplits({ ...plain, design }));
});

test('whole-sample tests get the same data from the engine as from plain algebra', async () => {
  const tests = ['skat', 'burden', 'cct', 'hdglm'];
  const property = fc.asyncProperty(designs, async (design) => {
    const { cohort, plain, scanned } = setUp(
      { ...design, values: 'calls', samples: design.samples | 1 },
      { tests: ['dc', ...tests] },
    );
    const [row] = (await scanned).rows;
    fc.pre(plain.variants.length > 1);
    const covariates = [cohort.covar.age, cohort.covar.sex];
    const data = plainSetData({ genotypes: plain.variants, trait: plain.y, covariates, family: plain.family });
    for (const name of tests.filter((own) => !SET_TESTS.get(own).resamples)) {
      const { logP } = await SET_TESTS.get(name).run(data, SETTINGS);
      expect(Math.abs(Math.log(row[`p_${name}`]) - logP[0]), name).toBeLessThan(1e-7);
    }
  });
  await fc.assert(property, { seed: 6, numRuns: 15 });
});

test('calls counted in integers give the p-values of the same values as doubles', async () => {
  const sizes = fc.record({
    seed: fc.nat(),
    samples: fc.integer({ min: 1600, max: 9000 }),
    variants: fc.integer({ min: 1, max: 150 }),
    least: fc.constantFrom(0.001, 0.3),
  });
  const agrees = fc.asyncProperty(sizes, async (size) => {
    const cohort = smallCohort(size);
    const calls = sourceOf(cohort);
    expect(calls.encoding).toBe('calls');
    const { pheno, covar } = cohort;
    const options = { pheno, covar, trait: ['gaussian'], tests: ['dc', 'skat'], select: 70, threads: 1 };
    const counted = await scan({ ...options, geno: calls });
    const summed = await scan({ ...options, geno: { ...calls, encoding: 'float64' } });
    expect(counted.rows[0].status).toBe('ok');
    expect(logDistance(counted.rows, summed.rows)).toBeLessThan(1e-9);
  });
  await fc.assert(agrees, {
    seed: 5,
    numRuns: 8,
    examples: [[{ seed: 1, samples: 30_000, variants: 65, least: 0.001 }]],
  });
});
