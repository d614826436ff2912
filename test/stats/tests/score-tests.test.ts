import { Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { UntestableError } from '../../../src/errors.js';
import { denseCorrelation } from '../../../src/stats/correlation.js';
import { Random } from '../../../src/stats/random.js';
import { logTwoSidedNormal } from '../../../src/stats/tails/normal.js';
import { SET_TESTS } from '../../../src/stats/tests/registry.js';
import { linkedGenotypes, plainSetData, SETTINGS } from '../plain-set-data.js';

const NAMES = ['skat', 'burden', 'skato', 'cct', 'side'];
const BETA_WEIGHTED = ['skat', 'burden', 'skato'];
const logP = async (name, data, settings = SETTINGS) => (await SET_TESTS.get(name).run(data, settings)).logP[0];
const total = (values) => values.reduce((sum, value) => sum + value);
const cauchy = (ps, weights = ps.map(() => 1)) =>
  0.5 - Math.atan(total(ps.map((p, at) => weights[at] * Math.tan((0.5 - p) * Math.PI))) / total(weights)) / Math.PI;

const random = new Random('score tests');
const genotypes = linkedGenotypes(random, 200, [0.05, 0.1, 0.04, 0.2, 0.08]);
const covariates = [genotypes[1].map((value) => value + random.normal())];
const trait = covariates[0].map((value, at) => value + 0.5 * genotypes[0][at] + random.normal());
const weights = [3, 0.5, 0, 1, 2];
const cohort = (changes = {}) => plainSetData({ genotypes, covariates, trait, ...changes });

describe('definitions', () => {
  it('burden is the least-squares score test of the weighted allele count', async () => {
    const design = new Matrix(Array.from(covariates[0], (value) => [1, value]));
    const residuals = (values) =>
      Matrix.columnVector(values).sub(design.mmul(solve(design, Matrix.columnVector(values))));
    const beta = genotypes.map((row) => 25 * (1 - total(row) / 400) ** 24);
    for (const [used, data] of [
      [beta, cohort()],
      [weights, cohort({ weights })],
    ]) {
      const count = residuals(trait.map((_, at) => total(genotypes.map((row, variant) => used[variant] * row[at]))));
      const z = (Math.sqrt(198) * count.dot(residuals(trait))) / count.norm() / residuals(trait).norm();
      expect(await logP('burden', data)).toBeCloseTo(logTwoSidedNormal(z), 9);
    }
  });

  it('cct combines the single-variant p-values, without the correlation', async () => {
    for (const used of [undefined, weights]) {
      const data = { ...cohort({ weights: used }), correlation: undefined };
      const ps = Array.from(data.scores.z, (z) => Math.exp(logTwoSidedNormal(z)));
      expect(await logP('cct', data)).toBeCloseTo(Math.log(cauchy(ps, used)), 9);
    }
  });

  it('side combines the powers 0 to 10 of the weights, however large they are', async () => {
    // Two independent pairs, of weight 1 and w, are a sum of two exponentials.
    const z = Float64Array.of(1, 2, 3, 1);
    const scores = { z, rawZ: z, weights: Float64Array.of(2e200, 2e200, 1e200, 1e200) };
    const identity = denseCorrelation(Float64Array.from(Matrix.eye(4).to1DArray()), 4);
    const data = { scores, freedom: Number.POSITIVE_INFINITY, correlation: async () => identity };
    const ps = Array.from({ length: 11 }, (_, power) => {
      const w = 0.5 ** power;
      const t = 5 + 10 * w;
      return power === 0 ? Math.exp(-t / 2) * (1 + t / 2) : (Math.exp(-t / 2) - w * Math.exp(-t / 2 / w)) / (1 - w);
    });
    expect(await logP('side', data)).toBeCloseTo(Math.log(cauchy(ps)), 7);
  });

  it.each(NAMES)('%s of one variant, or of its copies, is that variant’s score test', async (name) => {
    for (const copies of [1, 3]) {
      const data = cohort({ genotypes: new Array(copies).fill(genotypes[0]), weights: [2, 1, 4] });
      expect(await logP(name, data)).toBeCloseTo(logTwoSidedNormal(data.scores.z[0]), 6);
    }
  });

  it.each(BETA_WEIGHTED)('%s standardises values that are not allele counts', async (name) => {
    const real = cohort({ genotypes: genotypes.map((row, at) => row.map((value) => 10 ** at * value - 5)) });
    const byHand = cohort({ weights: cohort().scores.spread.map((spread) => 1 / spread) });
    expect(await logP(name, real)).toBeCloseTo(await logP(name, byHand), 6);
  });

  it.each(['skat', 'skato'])('%s widens its null law by the burden score’s inflation', async (name) => {
    const data = cohort();
    const z = data.scores.z.map((score) => score / 2);
    const halved = { ...data, scores: { ...data.scores, z, rawZ: z } };
    const stepSum = async ({ coefficients, variance }) =>
      data.scores.z.reduce((sum, z, at) => sum + z * coefficients[at], 0) / Math.sqrt(variance) / 2;
    expect(await logP(name, { ...data, stepSum })).toBeCloseTo(await logP(name, halved), 9);
  });

  it.each(['skat', 'skato', 'side'])('%s is the same by Davies’ method', async (name) => {
    const data = cohort({ weights });
    expect(await logP(name, data, { ...SETTINGS, tail: 'davies' })).toBeCloseTo(await logP(name, data), 4);
  });
});

describe('sets at the edge', () => {
  it('a constant burden has p = 1, and leaves SKAT-O equal to SKAT', async () => {
    const data = cohort({ genotypes: [genotypes[0].map((value) => -value), genotypes[0]] });
    expect(await logP('burden', data)).toBe(0);
    expect(await logP('skato', data)).toBeCloseTo(await logP('skat', data), 8);
  });

  it.each(NAMES)('%s refuses weights that are all 0', async (name) => {
    await expect(logP(name, cohort({ weights: [0, 0, 0, 0, 0] }))).rejects.toThrow(UntestableError);
  });

  it('skato says when its matrices do not fit', async () => {
    await expect(logP('skato', { ...cohort({ weights }), spareBytes: 100 })).rejects.toThrow(/raise --memory/);
  });

  it('side needs weights', async () => {
    await expect(logP('side', cohort())).rejects.toThrow(/--weights/);
  });
});

describe.each([
  ['gaussian', (random, eta) => eta + random.normal()],
  ['binomial', (random, eta) => +(random.uniform() < 1 / (1 + Math.exp(-eta)))],
])('under the null, with a %s trait', (family, draw) => {
  it('each test rejects at 5% and 1% within Monte Carlo error', async () => {
    const [count, draws] = [300, 1500];
    const random = new Random('null', family);
    const genotypes = linkedGenotypes(random, count, [0.08, 0.1, 0.06, 0.15, 0.07]);
    const covariates = [genotypes[1].map((value) => value + random.normal())];
    const found = NAMES.map(() => []);
    for (let round = 0; round < draws; round++) {
      const trait = covariates[0].map((value) => draw(random, value / 2));
      const plain = plainSetData({ genotypes, covariates, trait, family });
      const weighted = { ...plain, scores: { ...plain.scores, weights: Float64Array.from(weights) } };
      for (const [at, name] of NAMES.entries()) found[at].push(await logP(name, name === 'side' ? weighted : plain));
    }
    for (const [at, name] of NAMES.entries()) {
      for (const level of [0.05, 0.01]) {
        const rate = found[at].filter((value) => !(value > Math.log(level))).length / draws;
        expect(Math.abs(rate - level), `${name} at ${level}`).toBeLessThan(
          3 * Math.sqrt((level * (1 - level)) / draws),
        );
      }
    }
  });
});
