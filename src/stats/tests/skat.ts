import type { SetTest } from '../set-test.js';
import { logQuadraticFormTail } from '../tails/quadratic-form.js';
import { allocateSquare, fillCovariance, weightedScores } from './parts/weighted-scores.js';

/**
 * The sequence kernel association test with the weighted linear kernel (Wu et al. 2011): the sum of squared weighted
 * scores. Departure: the tail is exact at any depth, and never falls back on matching moments.
 */
export const skat: SetTest = {
  statistics: ['skat'],
  needsCorrelation: true,
  async run(data, { tail }) {
    const covariance = allocateSquare(data);
    const { coefficients, correlation, sumOfSquares } = await weightedScores(data);
    fillCovariance(covariance, correlation, coefficients);
    return { logP: [logQuadraticFormTail(sumOfSquares, covariance, coefficients.length, tail)] };
  },
};
