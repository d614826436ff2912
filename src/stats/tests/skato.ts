import type { SetTest } from '../set-test.js';
import { logTwoSidedNormal } from '../tails/normal.js';
import { logMixtureTail, symmetricEigenvalues } from '../tails/quadratic-form.js';
import { logLeastPTail } from '../tails/skato-law.js';
import { allocateSquare, fillCovariance, type WeightedScores, weightedScores } from './parts/weighted-scores.js';

/** ρ = 1, the burden test, comes on top of these. */
const RHOS = [0, 0.01, 0.04, 0.09, 0.16, 0.25, 0.5];

/**
 * SKAT-O (Lee, Wu and Lin 2012): the least p of (1 − ρ) SKAT + ρ burden over a grid of ρ, referred to its own null law.
 * Departure: the paper approximates that law by matching moments, and `logLeastPTail` computes it.
 */
export const skato: SetTest = {
  statistics: ['skato'],
  needsCorrelation: true,
  async run(data, { tail }) {
    const matrix = allocateSquare(data);
    const scores = await weightedScores(data);
    const { sumOfSquares, squaredSum, sumVariance } = scores;
    if (sumVariance === 0) return { logP: [logMixtureTail(sumOfSquares, blendSpectrum(matrix, scores, 0), tail)] };

    const blends = RHOS.map((rho) => ({ rho, spectrum: blendSpectrum(matrix, scores, rho) }));
    const logLeastP = Math.min(
      logTwoSidedNormal(Math.sqrt(squaredSum / sumVariance)),
      ...blends.map(({ rho, spectrum }) => logMixtureTail((1 - rho) * sumOfSquares + rho * squaredSum, spectrum, tail)),
    );
    return { logP: [logLeastPTail(logLeastP, blends, spectrumGivenSum(matrix, scores), sumVariance)] };
  },
};

/** The blend is the squared length of own × u + shared × Σ u_j, so its weights are that vector's spectrum. */
function blendSpectrum(matrix: Float64Array, scores: WeightedScores, rho: number): Float64Array {
  const { coefficients, correlation, withSum, sumVariance } = scores;
  const size = coefficients.length;
  const own = Math.sqrt(1 - rho);
  const shared = (Math.sqrt(1 - rho + rho * size) - own) / size;
  fillCovariance(matrix, correlation, coefficients);
  for (let row = 0, at = 0; row < size; row++) {
    for (let column = 0; column < size; column++, at++) {
      matrix[at] = own * (own * matrix[at] + shared * (withSum[row] + withSum[column])) + shared * shared * sumVariance;
    }
  }
  return spectrum(matrix, size);
}

function spectrumGivenSum(matrix: Float64Array, scores: WeightedScores): Float64Array {
  const { coefficients, correlation, withSum, sumVariance } = scores;
  const size = coefficients.length;
  fillCovariance(matrix, correlation, coefficients);
  for (let row = 0, at = 0; row < size; row++) {
    for (let column = 0; column < size; column++, at++) matrix[at] -= (withSum[row] * withSum[column]) / sumVariance;
  }
  return spectrum(matrix, size);
}

function spectrum(matrix: Float64Array, size: number): Float64Array {
  return symmetricEigenvalues(matrix, size).map((value) => Math.max(0, value));
}
