import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { denseCorrelation, varianceOf } from '../../../src/stats/correlation.js';
import { Random } from '../../../src/stats/random.js';
import { logMixtureTail } from '../../../src/stats/tails/quadratic-form.js';
import { skato } from '../../../src/stats/tests/skato.js';
import { SETTINGS } from '../plain-set-data.js';

const RHOS = [0, 0.01, 0.04, 0.09, 0.16, 0.25, 0.5, 1];
const dot = (left, right) => left.reduce((sum, value, at) => sum + value * right[at], 0);
const normals = (random, count) => Array.from({ length: count }, () => random.normal());

/** The weighted scores are `loadings` times independent standard normals. */
function scoreModel(loadings) {
  const size = loadings.length;
  const scale = Float64Array.from(loadings, (row) => Math.hypot(...row));
  const correlation = Float64Array.from(
    loadings.flatMap((left, i) => loadings.map((right, j) => dot(left, right) / scale[i] / scale[j])),
  );
  const matrix = new Matrix(loadings);
  const spectra = RHOS.map((rho) => {
    const kernel = Matrix.ones(size, size)
      .mul(rho)
      .add(Matrix.eye(size, size, 1 - rho));
    const form = matrix.transpose().mmul(kernel).mmul(matrix);
    return new EigenvalueDecomposition(form, { assumeSymmetric: true }).realEigenvalues;
  });
  const blends = (point) => {
    const scores = loadings.map((row) => dot(row, point));
    const [squares, sum] = [dot(scores, scores), scores.reduce((left, right) => left + right)];
    return RHOS.map((rho) => (1 - rho) * squares + rho * sum * sum);
  };
  const logLeastP = (point) => Math.min(...blends(point).map((value, at) => logMixtureTail(value, spectra[at])));

  return {
    logLeastP,
    async logP(point) {
      const z = scale.map((own, at) => dot(loadings[at], point) / own);
      const scores = { z, rawZ: z, scale, frequency: new Float64Array(size), spread: scale };
      const data = {
        scores,
        spareBytes: 2 ** 30,
        freedom: Number.POSITIVE_INFINITY,
        correlation: async () => denseCorrelation(correlation, size),
        sumVariance: async (coefficients) => varianceOf(denseCorrelation(correlation, size), coefficients),
        stepSum: async () => undefined,
      };
      return (await skato.run(data, SETTINGS)).logP[0];
    },
    /** For any other point: the factor by which its squared length must grow to have a least p as small as this one's. */
    shortfall(point) {
      const target = logLeastP(point);
      const critical = spectra.map((spectrum) => {
        let [low, high] = [0, 1e6];
        for (let step = 0; step < 60; step++) {
          if (logMixtureTail((low + high) / 2, spectrum) > target) low = (low + high) / 2;
          else high = (low + high) / 2;
        }
        return low;
      });
      return (other) => Math.min(...blends(other).map((value, at) => critical[at] / value));
    },
  };
}

function linkedLoadings(random, size, rank, shared) {
  return Array.from({ length: size }, () => {
    const weight = Math.exp(random.normal() / 2);
    return normals(random, rank).map((value, at) => weight * (value + (at === 0 ? shared : 0)));
  });
}

describe('skato', () => {
  // In a plane, the chance of lying beyond radius r is exp(−r²/2) in every direction, so the law is one exact integral.
  it.each([
    [
      'unequal weights',
      [
        [1, 0],
        [0.1, 0.4],
      ],
    ],
    [
      'independent variants',
      [
        [1, 0],
        [0, 1],
      ],
    ],
    [
      'negative LD',
      [
        [1, 0],
        [-0.7, 0.5],
      ],
    ],
    [
      'almost complete LD',
      [
        [1, 0],
        [0.5, 0.003],
      ],
    ],
    [
      'a burden that almost cancels',
      [
        [1, 0],
        [-0.99, 0.02],
      ],
    ],
    ['five variants of rank 2', linkedLoadings(new Random(1), 5, 2, 0.5)],
  ])('is exact from p near 1 to 1e-400 with %s', async (_, loadings) => {
    const model = scoreModel(loadings);
    for (const radius of [0.1, 1, 3, 6, 15, 45]) {
      const point = [radius * 0.96, radius * 0.28];
      const shortfall = model.shortfall(point);
      const logLeastP = model.logLeastP(point);
      let multiple = 0;
      for (let step = 0; step < 4000; step++) {
        const angle = (Math.PI * step) / 4000;
        multiple += Math.exp(-shortfall([Math.cos(angle), Math.sin(angle)]) / 2 - logLeastP) / 4000;
      }
      expect(await model.logP(point)).toBeCloseTo(logLeastP + Math.log(multiple), 3);
    }
  });

  it.each([
    [6, 6, 0],
    [12, 12, 2],
    [20, 8, 0.7],
  ])('follows the simulated null law of its least p (%i variants of rank %i)', async (size, rank, shared) => {
    const random = new Random(size);
    const model = scoreModel(linkedLoadings(random, size, rank, shared));
    const draws = Array.from({ length: 40_000 }, () => normals(random, rank));
    for (const stretch of [1, 1.6]) {
      const point = draws[0].map((value) => value * stretch);
      const shortfall = model.shortfall(point);
      const simulated = draws.filter((draw) => shortfall(draw) <= 1).length / draws.length;
      const p = Math.exp(await model.logP(point));
      expect(Math.abs(simulated - p)).toBeLessThan(3.5 * Math.sqrt((p * (1 - p)) / draws.length));
    }
  });

  it('lies between its least p and Bonferroni’s bound, and falls as the scores grow', async () => {
    const sizes = fc.integer({ min: 1, max: 25 });
    await fc.assert(
      fc.asyncProperty(fc.nat(), sizes, sizes, fc.constantFrom(0, 1, 30, 1e4), async (seed, size, rank, shared) => {
        const random = new Random(seed);
        const model = scoreModel(linkedLoadings(random, size, rank, shared));
        const direction = normals(random, rank);
        let previous = 0;
        for (const stretch of [0.1, 1, 4, 40]) {
          const point = direction.map((value) => value * stretch);
          const logP = await model.logP(point);
          const excess = logP - model.logLeastP(point);
          expect(excess).toBeGreaterThan(-1e-6);
          expect(excess).toBeLessThan(Math.log(RHOS.length));
          expect(logP).toBeLessThanOrEqual(previous);
          previous = logP;
        }
      }),
      { seed: 1, numRuns: 60 },
    );
  });
});
