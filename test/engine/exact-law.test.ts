import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scan } from '../../commands/scan/scan.js';
import { Random } from '../../src/stats/random.js';
import { runTests } from '../../src/stats/run-tests.js';
import { twoSidedNormalQuantile } from '../../src/stats/tails/normal.js';
import { SET_TESTS } from '../../src/stats/tests/registry.js';
import { scratchFolder } from '../shared-data.js';
import { plainSetData, SETTINGS } from '../stats/plain-set-data.js';
import { randomHalves, smallCohort, sourceOf, writeSplits } from './small-cohort.js';

const folder = scratchFolder();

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

  test("gives a binary trait without covariates a Gaussian one's p, in every half", async () => {
    const { genotypes, pheno, IID, random } = smallCohort({ samples: 90, variants: 20, least: 0.1 });
    const options = {
      splitFile: writeSplits(join(folder, 'halves.tsv'), IID, randomHalves(random, 90, 3)),
      spa: 'off',
    };
    const binary = await rowOf(genotypes, pheno.binomial, options);
    const gaussian = await rowOf(genotypes, pheno.binomial, { ...options, family: 'gaussian' });
    for (const name of ['p_t1', 'p_t2', 'p_dc'])
      expect(Math.log(binary[name])).toBeCloseTo(Math.log(gaussian[name]), 7);
  });

  test("changes neither a resampled test nor dc with Rothman's estimate", async () => {
    const { genotypes, pheno } = smallCohort({ samples: 60, variants: 8, least: 0.1 });
    const y = pheno.binomial.map((value, at) => (genotypes[0][at] === 1 && at % 2 ? 1 : value));
    const options = { tests: ['dc', 'aspu-asymptotic', 'minp'], correlation: 'pdsoft:0.1', maxResamples: 4000 };
    expect(await rowOf(genotypes, y, options)).toEqual(await rowOf(genotypes, y, { ...options, law: 'asymptotic' }));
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

  describe('with 15 carriers of high values', () => {
    const random = new Random('carriers');
    const genotype = Array.from({ length: 800 }, (_, at) => Number(at >= 785));
    const counts = genotype.map((value) => random.poisson(0.3 + 1.5 * value));
    const options = { tests: ['cct'] };

    test("does not depend on a quasi-Poisson trait's unit", async () => {
      const logPOf = async (unit, spa) =>
        Math.log(
          (
            await rowOf(
              [genotype],
              counts.map((count) => unit * count),
              { ...options, family: 'quasipoisson', spa },
            )
          ).p_cct,
        );
      expect(await logPOf(100, 'auto')).toBeCloseTo(await logPOf(1, 'auto'), 5);
      expect(await logPOf(1, 'auto')).toBeGreaterThan((await logPOf(1, 'off')) + 5);
    });

    test("takes each trait's own residuals", async () => {
      const pheno = { IID: idsOf(800), normal: genotype.map(() => random.normal()), y: counts };
      const geno = sourceOf({ genotypes: [genotype], IID: pheno.IID, countsAlleles: true });
      const { rows } = await scan({ ...options, geno, pheno, family: 'gaussian', threads: 1 });
      expect(rows[1].p_cct).toBe((await rowOf([genotype], counts, { ...options, family: 'gaussian' })).p_cct);
    });

    test("takes the test half's own residuals", async () => {
      const split = { splitFile: writeSplits(join(folder, 'odd.tsv'), idsOf(800), [genotype.map((_, at) => at % 2)]) };
      const y = genotype.map((value) => 1.5 * value + random.normal());
      const withOutliers = y.map((value, at) => (at < 6 && at % 2 ? value + 12 : value));
      const [plain, spoilt] = [await rowOf([genotype], y, split), await rowOf([genotype], withOutliers, split)];
      expect(plain.p_t2).toBeLessThan(0.01);
      expect(Math.abs(Math.log(spoilt.p_t2 / plain.p_t2))).toBeLessThan(0.05);
    });

    test('leaves the light tails of a bounded trait to the exact law', async () => {
      const y = genotype.map((value, at) => value || at % 2);
      const [on, off] = await Promise.all(
        ['auto', 'off'].map((spa) => rowOf([genotype], y, { ...options, family: 'gaussian', spa })),
      );
      expect(on.p_cct).toBe(off.p_cct);
    });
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

  test('so they are in a test half, and a pair has the step of its best combination', async () => {
    const splitFile = writeSplits(join(folder, 'tail.tsv'), idsOf(3000), [
      y.map((_, at) => Number(at > 2 && at % 2 === 1)),
    ]);
    const [stepped, single] = await Promise.all(['auto', 'single'].map((spa) => rowOf(linked, y, { splitFile, spa })));
    expect(stepped.p_t1).toBe(single.p_t1);
    expect(Math.abs(Math.log(stepped.p_t2 / stepped.p_t1))).toBeLessThan(1.5);
    expect(Math.log(single.p_t2 / stepped.p_t1)).toBeLessThan(-4);

    const pair = await rowOf(linked.slice(0, 2), y, { tests: ['pairs', 'burden'], law: 'asymptotic' });
    // The two are alike, so their best combination is their sum.
    expect(Math.log(pair.p_pairs)).toBeCloseTo(-(twoSidedNormalQuantile(Math.log(pair.p_burden)) ** 2) / 2, 5);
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
