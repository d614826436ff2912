import { dot, fillCovariance, times } from '../correlation.js';
import { requireMemory } from '../resampling/memory.js';
import type { Correlation, SetTest } from '../set-test.js';
import { Spectrum, symmetricEigenvalues } from '../tails/quadratic-form.js';
import { logScoreP } from '../tails/score-law.js';
import { logLeastPTail } from '../tails/skato-law.js';
import { logSquaresP, weightedSquares } from './parts/sums-of-squares.js';
import { weightedScores } from './parts/weighted-scores.js';

/** ρ = 1, the burden test, comes on top of these. */
const RHOS = [0, 0.01, 0.04, 0.09, 0.16, 0.25, 0.5];

/** The covariance of the weighted scores u, with room for one more matrix of its size. */
interface Covariance {
  readonly correlation: Correlation;
  readonly coefficients: Float64Array;
  /** The covariance of each u_j with Σ u_j. */
  readonly withSum: Float64Array;
  readonly sumVariance: number;
  readonly matrix: Float64Array;
}

/**
 * SKAT-O (Lee, Wu and Lin 2012): the least p of (1 − ρ) SKAT + ρ burden over a grid of ρ, referred to its own null law.
 * Departure: the paper approximates that law by matching moments, and `logLeastPTail` computes it. Under the exact law
 * each blend's p is exact, and their dependence is that of normal scores.
 */
export const skato = {
  statistics: ['skato'],
  needsCorrelation: true,
  async run(data, { tail }) {
    const { z, rawZ } = data.scores;
    // Finding a matrix's spectrum takes up to twice as much again.
    requireMemory(data.spareBytes, 1, 3 * Float64Array.BYTES_PER_ELEMENT * z.length ** 2);
    const correlation = await data.correlation();
    const { coefficients, sum, sumVariance, burdenZ, inflation } = await weightedScores(data);
    const withSum = times(correlation, coefficients).map((product, at) => product * coefficients[at]);
    const covariance = { correlation, coefficients, withSum, sumVariance, matrix: new Float64Array(z.length ** 2) };
    const logBlendP = (rho: number, spectrum: Float64Array): number => {
      const stepped = ((1 - rho) * weightedSquares(coefficients, z) + rho * sum ** 2) / inflation;
      const raw = (1 - rho) * weightedSquares(coefficients, rawZ) + rho * dot(coefficients, rawZ) ** 2;
      return logSquaresP(data, { stepped, raw, spectrum: Spectrum.of(spectrum) }, tail);
    };
    if (sumVariance === 0) return { logP: [logBlendP(0, blendSpectrum(covariance, 0))] };

    const blends = RHOS.map((rho) => ({ rho, spectrum: blendSpectrum(covariance, rho) }));
    const logBurdenP = logScoreP(data.stepsJointly ? burdenZ : sum / Math.sqrt(inflation * sumVariance), data.freedom);
    const logLeastP = Math.min(logBurdenP, ...blends.map(({ rho, spectrum }) => logBlendP(rho, spectrum)));
    const logP = logLeastPTail(logLeastP, blends, spectrumGivenSum(covariance), sumVariance);
    return { logP: [Math.min(logP, logLeastP + Math.log(RHOS.length + 1))] };
  },
} as const satisfies SetTest;

/** The blend is the squared length of own × u + shared × Σ u_j, so its weights are that vector's spectrum. */
function blendSpectrum(
  { matrix, coefficients, correlation, withSum, sumVariance }: Covariance,
  rho: number,
): Float64Array {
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

function spectrumGivenSum({ matrix, coefficients, correlation, withSum, sumVariance }: Covariance): Float64Array {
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
