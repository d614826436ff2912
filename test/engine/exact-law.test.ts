import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scan } from '../../commands/scan/scan.js';
import { Random } from '../../src/stats/random.js';
import { runTests } from '../../src/stats/run-tests.js';
import { twoSidedNormalQuantile } from '../../src/stats/tails/normal.js';
import { SET_TESTS } from '../../src/stats/tests/registry.js';
import { plainSetData, SETTINGS } from '../stats/plain-set-data.js';
import { smallCohort, sourceOf } from './small-cohort.js';

const idsOf = (count) => Array.from({ length: count }, (_, at) => `s${String(at).padStart(5, '0')}`);
const rowOf = async (genotypes, y, options) => {
  const IID = idsOf(y.length);
  const geno = sourceOf({ genotypes, IID, countsAlleles: true });
  return (await scan({ geno, pheno: { IID, y }, threads: 1, collapseMac: 0, ...options })).rows[0];
};

describe('the exact law', () => {
  test('scales a binary trait by its Pearson dispersion, and leaves a Poisson one as it was', async () => {
    const tests = ['omni', 'ssq', 'skat', 'burden', 'skato'];
    const designs = fc.record({
      seed: fc.nat(),
      samples: fc.constantFrom(61, 151),
      variants: fc.integer({ min: 2, max: 25 }),
      family: fc.constantFrom('gaussian', 'binomial', 'poisson'),
    });
    const property = fc.asyncProperty(designs, async ({ family, ...design }) => {
      const cohort = smallCohort({ ...design, least: 0.1 });
      const { pheno, covar, genotypes } = cohort;
      const options = { pheno, covar, trait: [family], family, tests, spa: 'off', collapseMac: 0, threads: 1 };
      const [row] = (await scan({ ...options, geno: sourceOf(cohort) })).rows;
      const data = plainSetData({ genotypes, trait: pheno[family], covariates: [covar.age, covar.sex], family });
      const { residuals, weights } = data.fit;
      fc.pre(Math.min(...weights) > 0.05);
      const freedom = family === 'poisson' ? Number.POSITIVE_INFINITY : design.samples - 3;
      const pearson = residuals.reduce((sum, residual, at) => sum + residual ** 2 / weights[at], 0) / freedom;
      const z = data.scores.z.map((score) => (family === 'binomial' ? score / Math.sqrt(pearson) : score));
      const exact = { ...data, freedom, scores: { ...data.scores, z, rawZ: z } };
      const outcomes = await runTests(
        tests.map((name) => SET_TESTS.get(name)),
        exact,
        SETTINGS,
      );
      for (const [at, name] of tests.entries())
        expect(Math.abs(Math.log(row[`p_${name}`]) - outcomes[at].logP[0]), name).toBeLessThan(1e-6);
    });
    await fc.assert(property, { seed: 8, numRuns: 12 });
  });

  test('is not thrown by one case whose risk was nearly 0', async () => {
    const random = new Random('outlier');
    const age = Array.from({ length: 2000 }, (_, at) => (at === 0 ? -4 : random.normal()));
    const y = age.map((value, at) => Number(at === 0 || random.uniform() < 1 / (1 + Math.exp(1 - 2.5 * value))));
    const genotype = y.map((value) => Number(random.uniform() < 0.3 + 0.1 * value));
    const options = { covar: { IID: idsOf(2000), age }, tests: ['cct'], spa: 'off' };
    const [exact, asymptotic] = await Promise.all(
      ['exact', 'asymptotic'].map((law) => rowOf([genotype], y, { ...options, law })),
    );
    expect(asymptotic.mlog10p_cct).toBeGreaterThan(2);
    expect(Math.abs(exact.mlog10p_cct / asymptotic.mlog10p_cct - 1)).toBeLessThan(0.1);
  });
});

describe('the step for skewed traits', () => {
  /** The mid-p of the carriers' total among all choices of that many samples, for a trait of whole numbers. */
  function permutationP(y, carriers, observed) {
    const top = carriers * Math.max(...y);
    const ways = Array.from({ length: carriers + 1 }, () => new Float64Array(top + 1));
    ways[0][0] = 1;
    for (const value of y)
      for (let k = carriers; k > 0; k--)
        for (let sum = value; sum <= top; sum++) ways[k][sum] += ways[k - 1][sum - value];
    const total = (from) => ways[carriers].subarray(from).reduce((sum, count) => sum + count, 0);
    return (total(observed) - ways[carriers][observed] / 2) / total(0);
  }

  test.each([7, 9, 11])('gives nearly the permutation p, with %i of 12 carriers above 0', async (raised) => {
    const random = new Random('zeros');
    const y = Array.from({ length: 1500 }, () => (random.uniform() < 0.85 ? 0 : 1 + random.poisson(1.5)));
    const chosen = new Set([
      ...[...y.keys()].filter((at) => y[at] > 1).slice(0, raised),
      ...[...y.keys()].filter((at) => y[at] === 0).slice(0, 12 - raised),
    ]);
    const genotype = y.map((_, at) => Number(chosen.has(at)));
    const expected = Math.log(
      permutationP(
        y,
        12,
        [...chosen].reduce((sum, at) => sum + y[at], 0),
      ),
    );
    const stepped = await rowOf([genotype], y, { tests: ['cct', 'burden'] });
    expect(Math.abs(Math.log(stepped.p_cct) - expected)).toBeLessThan(0.25);
    expect(Math.log(stepped.p_burden)).toBeCloseTo(Math.log(stepped.p_cct), 6);
    for (const spa of ['off', 'single'])
      expect(Math.log((await rowOf([genotype], y, { tests: ['cct'], spa })).p_cct)).toBeLessThan(expected - 1);
  });

  test("leaves a normal trait's p nearly as it is, and never lowers it", async () => {
    const random = new Random('normal');
    const genotype = Array.from({ length: 2000 }, (_, at) => Number(at < 40));
    const y = genotype.map((value) => value + random.normal());
    const [on, off] = await Promise.all(['auto', 'off'].map((spa) => rowOf([genotype], y, { tests: ['cct'], spa })));
    expect(off.mlog10p_cct).toBeGreaterThan(3);
    expect(Math.log(on.p_cct / off.p_cct)).toBeGreaterThanOrEqual(0);
    expect(Math.log(on.p_cct / off.p_cct)).toBeLessThan(0.15);
  });
});

describe('with few cases', () => {
  const y = Array.from({ length: 3000 }, (_, at) => Number(at < 30));
  /** Each has the same three cases, and twenty controls of its own. */
  const linked = Array.from({ length: 6 }, (_, j) => y.map((_, at) => Number(at < 3 || Math.floor(at / 20) === j + 2)));

  test('variants that share their cases are about as much evidence as those cases are', async () => {
    const stepped = await rowOf(linked, y, { tests: ['ssq', 'ridge', 'pairs'] });
    const single = await rowOf(linked, y, { tests: ['ssq', 'ridge'], spa: 'single' });
    // The chance that the three shared carriers are all cases. A saddlepoint p falls short of such an end of a lattice.
    const rarest = (30 * 29 * 28) / (3000 * 2999 * 2998);
    for (const name of ['ssq', 'ridge']) {
      expect(single[`p_${name}`]).toBeLessThan(rarest / 1e3);
      expect(stepped[`p_${name}`]).toBeGreaterThan(rarest / 30);
      expect(stepped[`p_${name}`]).toBeLessThan(1e-3);
    }
    expect(stepped.p_pairs).toBeGreaterThan(rarest / 30);
  });

  test("SKAT's variance grows as the burden score's own step asks", async () => {
    const options = { tests: ['skat', 'burden', 'cct'], law: 'asymptotic' };
    const row = await rowOf(linked, y, options);
    const [z, burdenZ] = [row.p_cct, row.p_burden].map((p) => twoSidedNormalQuantile(Math.log(p)));
    const data = plainSetData({ genotypes: linked, trait: y, family: 'binomial' });
    const sumOfSteps = (6 * z) / Math.sqrt(await data.sumVariance(new Float64Array(6).fill(1)));
    expect(sumOfSteps / burdenZ).toBeGreaterThan(1.1);
    const shrunk = new Float64Array(6).fill((z * burdenZ) / sumOfSteps);
    const { logP } = await SET_TESTS.get('skat').run(
      { ...data, scores: { ...data.scores, z: shrunk, rawZ: shrunk } },
      SETTINGS,
    );
    expect(Math.log(row.p_skat)).toBeCloseTo(logP[0], 5);
  });

  test('SKAT-O is at most 8 times the burden p, on singletons', async () => {
    const singletons = Array.from({ length: 15 }, (_, j) => y.map((_, at) => Number(at === (j < 5 ? j : 100 + j))));
    const row = await rowOf(singletons, y, { tests: ['skato', 'burden'] });
    expect(row.p_burden).toBeLessThan(1e-6);
    expect(row.p_skato / row.p_burden).toBeGreaterThanOrEqual(1);
    expect(row.p_skato / row.p_burden).toBeLessThanOrEqual(8 * (1 + 1e-9));
  });
});
