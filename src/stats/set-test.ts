import type { Design, Family, NullFit } from './null-models/null-model.js';
import type { QuadraticTail } from './tails/quadratic-form.js';

/** Whole-sample statistics of a set's variants, each counted by its minor allele. */
export interface SetScores {
  /** Standardised scores, after the saddlepoint step where that is on. */
  readonly z: Float64Array;
  /** The standard deviation of each raw score, √(φ V_jj). */
  readonly scale: Float64Array;
  /** Half the mean value: the minor allele frequency. NaN where the values are not allele counts. */
  readonly frequency: Float64Array;
  /** The standard deviation of the values over all analysed samples, with missing values at the mean. */
  readonly spread: Float64Array;
  /** Weights from outside the data, where the user gave some. */
  readonly weights?: Float64Array;
}

/**
 * One set and one trait on the whole sample. It holds the variants that vary given the covariates, the rarest already
 * merged. Results are computed once and shared by all tests, so none may be changed.
 */
export interface SetData {
  readonly family: Family;
  readonly design: Design;
  readonly fit: NullFit;
  readonly dispersion: number;
  readonly scores: SetScores;
  /** The memory that a test may use for itself. One that needs more throws `UntestableError`. */
  readonly spareBytes: number;
  /** The correlation of `scores.z`, square and row-major. Throws `UntestableError` if it does not fit in memory. */
  correlation(): Promise<Float64Array>;
  /** `count` variants from `first`, a row each over the samples of `fit`, centred, with 0 where missing. */
  genotypes(first: number, count: number): Promise<Float64Array>;
  /** The saddlepoint step for Σ coefficients_j z_j. Undefined where that step is off. */
  calibrateSum(coefficients: Float64Array): Promise<CalibratedSum | undefined>;
}

export interface CalibratedSum {
  /** The sum of the unadjusted scores, after a saddlepoint step of its own. */
  readonly sum: number;
  /** At least 1: how much the variance of the adjusted scores' sum must grow for its normal tail to be no smaller. */
  readonly inflation: number;
}

export interface TestSettings {
  /** Made from the user's seed and the names of the set and the trait. */
  readonly seed: number;
  readonly maxResamples: number;
  readonly tail: QuadraticTail;
}

export interface TestOutcome {
  /** ln p for each name in the test's `statistics`. */
  readonly logP: readonly number[];
  /** For a resampled p: how many draws it rests on, and whether none of them was as extreme as the data. */
  readonly resampling?: { readonly draws: number; readonly atFloor: boolean };
}

/** A test on the whole sample. */
export interface SetTest {
  /** Each gives a column `p_NAME`. The first is the test's own name. */
  readonly statistics: readonly string[];
  readonly resamples?: boolean;
  readonly needsCorrelation?: boolean;
  readonly needsWeights?: boolean;
  run(data: SetData, settings: TestSettings): Promise<TestOutcome>;
}
