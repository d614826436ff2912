import { twoSidedNormalQuantile } from './tails/normal.js';

/**
 * Inflation is read where a tenth of the p-values are smaller, and not at the median: a Cauchy combination is uniform
 * only in its tail, and a resampled p is coarse in the middle.
 */
export const INFLATION_QUANTILE = 0.1;

/** With fewer p-values that quantile is mostly noise. */
export const LEAST_SETS_FOR_INFLATION = 100;

/** What a valid test on unrelated samples stays below. */
export const TOLERATED_LAMBDA = 1.2;

/** Neighbouring sets share LD, so the count of small p-values varies more than a binomial count. */
const VARIANCE_FACTOR = 2;
const STANDARD_ERRORS = 3;

export interface Inflation {
  /** How many p-values it rests on. */
  readonly sets: number;
  /** The χ²₁ value of the p at `INFLATION_QUANTILE`, over what the null gives there. */
  readonly lambda: number;
  /** True if λ exceeds 1.2 by more than chance allows. */
  readonly inflated: boolean;
}

const chiSquare = (mlog10p: number): number => twoSidedNormalQuantile(-mlog10p * Math.LN10) ** 2;

/** How far chance may move the count of p-values below the quantile. */
export const inflationMargin = (expected: number): number =>
  STANDARD_ERRORS * Math.sqrt(VARIANCE_FACTOR * expected * (1 - INFLATION_QUANTILE));

/** Genomic inflation (Devlin and Roeder 1999) of p-values given as −log₁₀ p. Undefined if they are too few. */
export function measureInflation(mlog10ps: ArrayLike<number>): Inflation | undefined {
  const rising = Float64Array.from(mlog10ps)
    .filter((value) => !Number.isNaN(value))
    .sort();
  const sets = rising.length;
  if (sets < LEAST_SETS_FOR_INFLATION) return undefined;
  const rank = Math.round(INFLATION_QUANTILE * (sets + 1));
  const lambdaAt = (place: number): number =>
    chiSquare(Math.min(rising[sets - place], 1e300)) / chiSquare(-Math.log10(rank / (sets + 1)));
  const margin = inflationMargin(rank);
  return { sets, lambda: lambdaAt(rank), inflated: lambdaAt(Math.ceil(rank + margin)) > TOLERATED_LAMBDA };
}
