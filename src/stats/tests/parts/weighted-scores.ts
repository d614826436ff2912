import { UntestableError } from '../../../errors.js';
import { requireMemory } from '../../resampling/memory.js';
import type { SetData, SetScores } from '../../set-test.js';

/** A burden score with less than this share of its variants' variance is constant: they cancel one another. */
const CANCELLED = 1e-9;

/** The weighted scores u_j = coefficients_j z_j that SKAT, the burden test and SKAT-O share. */
export interface WeightedScores {
  readonly coefficients: Float64Array;
  readonly correlation: Float64Array;
  /** Σ u_j², over the saddlepoint inflation. */
  readonly sumOfSquares: number;
  /** (Σ u_j)², over the saddlepoint inflation. */
  readonly squaredSum: number;
  /** Σ u_j as one score, with its own saddlepoint step in place of its variants'. */
  readonly burdenScore: number;
  /** The variance of Σ u_j; exactly 0 where that sum is constant. */
  readonly sumVariance: number;
  /** The covariance of each u_j with Σ u_j. */
  readonly withSum: Float64Array;
}

/**
 * Weighs each variant's raw score by the Beta(1, 25) density at its minor allele frequency (Wu et al. 2011), or by its
 * outside weight. Values that are not allele counts have no frequency, and are standardised instead.
 *
 * As in SAIGE-GENE (Zhou et al. 2020), the whole covariance grows by the factor that calibrates the burden score.
 */
export async function weightedScores(data: SetData): Promise<WeightedScores> {
  const { z } = data.scores;
  const size = z.length;
  const coefficients = relativeWeights(z.map((_, at) => coefficient(data.scores, at)));
  const correlation = await data.correlation();
  const withSum = new Float64Array(size);
  let sum = 0;
  let sumOfSquares = 0;
  let sumVariance = 0;
  let totalVariance = 0;
  for (let row = 0; row < size; row++) {
    let product = 0;
    for (let column = 0; column < size; column++) product += correlation[row * size + column] * coefficients[column];
    withSum[row] = coefficients[row] * product;
    sum += coefficients[row] * z[row];
    sumOfSquares += (coefficients[row] * z[row]) ** 2;
    sumVariance += withSum[row];
    totalVariance += coefficients[row] ** 2;
  }
  const varies = sumVariance > CANCELLED * totalVariance;
  const calibrated = varies ? await data.calibrateSum(coefficients) : undefined;
  const inflation = calibrated?.inflation ?? 1;
  return {
    coefficients,
    correlation,
    sumOfSquares: sumOfSquares / inflation,
    squaredSum: (sum * sum) / inflation,
    burdenScore: calibrated?.sum ?? sum,
    sumVariance: varies ? sumVariance : 0,
    withSum,
  };
}

function coefficient({ scale, frequency, spread, weights }: SetScores, at: number): number {
  if (Number.isNaN(frequency[at])) return ((weights?.[at] ?? 1) * scale[at]) / spread[at];
  return (weights?.[at] ?? (1 - frequency[at]) ** 24) * scale[at];
}

/** Scaled to a largest of 1, so that no power of them overflows. */
export function relativeWeights(weights: Float64Array): Float64Array {
  const largest = weights.reduce((top, weight) => Math.max(top, weight), 0);
  if (largest === 0) throw new UntestableError('every variant has weight 0');
  return weights.map((weight) => weight / largest);
}

/** Room for a matrix over the set's variants. Finding its spectrum takes up to twice as much again. */
export function allocateSquare({ scores, spareBytes }: SetData): Float64Array {
  const size = scores.z.length;
  requireMemory(spareBytes, 1, 3 * Float64Array.BYTES_PER_ELEMENT * size * size);
  return new Float64Array(size * size);
}

/** Fills `covariance` with that of coefficients_j z_j, and returns it. */
export function fillCovariance(
  covariance: Float64Array,
  correlation: Float64Array,
  coefficients: Float64Array,
): Float64Array {
  const size = coefficients.length;
  for (let row = 0, at = 0; row < size; row++) {
    for (let column = 0; column < size; column++, at++) {
      covariance[at] = coefficients[row] * coefficients[column] * correlation[at];
    }
  }
  return covariance;
}
