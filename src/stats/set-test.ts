import type { Design, Family, NullFit } from './null-models/null-model.js';
import type { QuadraticTail, Spectrum } from './tails/quadratic-form.js';

// The one interface between null models and tests. A model supplies scores, their correlation and their calibration;
// a test knows nothing else of where they came from.

/** The correlation of some scores. */
export interface Correlation {
  readonly size: number;
  /** Square and row-major, of which only the lower triangle counts. The view lasts until another method is called. */
  lower(): Float64Array;
  /** That of the covariance of scales_j z_j. Rows beyond the last scale count as 0. */
  spectrum(scales: Float64Array): Spectrum;
}

/** Σ coefficients_k z_k, over the scores at `places` or else over all. */
export interface WeightedSum {
  readonly coefficients: ArrayLike<number>;
  readonly places?: readonly number[];
  readonly variance: number;
}

export interface Scores {
  /** Standardised scores, after the saddlepoint step where that is on. */
  readonly z: Float64Array;
  /** The same before that step. */
  readonly rawZ: Float64Array;
}

/** Scores under a null model. They are shared by all tests, so none may be changed. */
export interface ScoreData {
  readonly scores: Scores;
  /** The degrees of freedom on which the scores' dispersion was estimated. Infinite where it counts as known. */
  readonly freedom: number;
  /** Whether sums of squares get the joint saddlepoint step. */
  readonly stepsJointly: boolean;
  /** Throws `UntestableError` if it does not fit in memory. */
  correlation(): Promise<Correlation>;
  /** A weighted sum of raw scores, standardised, after a saddlepoint step of its own. Undefined where none applies. */
  stepSum(sum: WeightedSum): Promise<number | undefined>;
}

/** Whole-sample statistics of a set's variants, each counted by its minor allele. */
export interface SetScores extends Scores {
  /** The standard deviation of each raw score, √(φ V_jj). */
  readonly scale: Float64Array;
  /** 1/√V_jj, which traits with the same samples share to the bit, and with it their spectra. */
  readonly inverses?: Float64Array;
  /** Half the mean value: the minor allele frequency. NaN where the values are not allele counts. */
  readonly frequency: Float64Array;
  /** The standard deviation of the values over all analysed samples, with missing values at the mean. NaN for dosages, but in `IndividualData`. */
  readonly spread: Float64Array;
  /** Weights from outside the data, where the user gave some. */
  readonly weights?: Float64Array;
}

/** Where the scores are a GWAS's, and their correlation is that of other people. */
export interface PanelFit {
  readonly samples: number;
  /** For each score, the share of the GWAS's usual samples that it lacks. */
  readonly shortfalls: Float64Array;
  /** The Fst between the GWAS and the panel, or 0 where it is unknown. */
  readonly drift: number;
  /** Whether the panel seems to be of another population. */
  readonly misfits: boolean;
}

/** Each sample's largest allele count over a set's variants, or their sum, as one column. */
export interface BurdenScore {
  /** For each allele, and with the ln p of its score. Undefined where the covariates leave the column constant. */
  readonly effect: { readonly beta: number; readonly se: number; readonly logP: number } | undefined;
  readonly carriers: number;
  /** For a binary trait. */
  readonly caseCarriers: number | undefined;
  /** Summed over the variants. */
  readonly alleles: number;
}

/** One set and one trait on the whole sample: the variants that vary given the covariates, the rarest merged. */
export interface SetData extends ScoreData {
  readonly scores: SetScores;
  readonly panel?: PanelFit;
  /** The memory that a test may use for itself. One that needs more throws `UntestableError`. */
  readonly spareBytes: number;
  /** For a test that asks, where the samples' alleles are at hand. */
  readonly burden?: BurdenScore;
  /** The variance of Σ coefficients_j z_j. It needs no matrix. */
  sumVariance(coefficients: Float64Array): Promise<number>;
  /** As `correlation().spectrum`, with the least memory. */
  spectrum(scales: Float64Array): Promise<Spectrum>;
}

/** The same with the samples themselves, which only a model of unrelated samples' genotypes can give. */
export interface IndividualData extends SetData {
  readonly family: Family;
  readonly design: Design;
  readonly fit: NullFit;
  readonly dispersion: number;
  /** `count` variants from `first`, a row each over the samples of `fit`, centred, with 0 where missing. */
  genotypes(first: number, count: number): Promise<Float64Array>;
}

/** The test half of one split, for the variants that its training half selected. */
export interface SplitData extends ScoreData {
  /** The training scores, scaled to a greatest size of 1. Variants come by falling size of these. */
  readonly weights: Float64Array;
}

export interface TestSettings {
  /** Made from the user's seed and the names of the set and the trait. */
  readonly seed: number;
  readonly maxResamples: number;
  readonly tail: QuadraticTail;
}

export interface SplitSettings {
  readonly gammas: readonly number[];
  readonly repeats: number;
  readonly tail: QuadraticTail;
}

export interface TestOutcome {
  /** ln p for each of the test's statistics. */
  readonly logP: readonly number[];
  /** For a resampled p: how many draws it rests on, and whether none of them was as extreme as the data. */
  readonly resampling?: { readonly draws: number; readonly atFloor: boolean };
  /** The values of the test's `details`. One of type `variants` holds places among the scores. */
  readonly details?: Readonly<Record<string, string | number | readonly number[] | null>>;
  /** How many windows it combines, if the set was cut. */
  readonly windows?: number;
}

interface TestDeclaration {
  /** Each gives a column `p_NAME`. The first is the test's own name. */
  readonly statistics: readonly string[];
  /** Further columns, with their types. They follow the columns that every result has. */
  readonly details?: Readonly<Record<string, 'text' | 'integer' | 'real' | 'variants'>>;
}

/** A test on the whole sample. */
export interface SetTest<Data extends SetData = SetData> extends TestDeclaration {
  readonly resamples?: boolean;
  readonly needsCorrelation?: boolean;
  readonly needsWeights?: boolean;
  readonly needsBurden?: boolean;
  /** Whether it takes `IndividualData`. Its scores are those of the asymptotic law. */
  readonly needsIndividuals?: boolean;
  /** Whether a large set is cut into windows, whose outcomes are Cauchy-combined. */
  readonly inWindows?: boolean;
  /** The tests whose outcomes `run` takes, each computed once however many need it. */
  readonly buildsOn?: readonly SetTest[];
  /** A test whose p is Cauchy-combined with that of the windows, where there are any. */
  readonly besideWindows?: SplittingTest;
  /** `parts` has an outcome for each of `buildsOn`, or the reason why it has none. */
  run(data: Data, settings: TestSettings, parts: readonly (TestOutcome | string)[]): Promise<TestOutcome>;
}

/** A test that screens on one half of each split, tests on the other, and combines the splits. */
export interface SplittingTest extends TestDeclaration {
  /** Those that follow `statistics` under these settings. */
  moreStatistics(settings: SplitSettings): string[];
  /** ln p for each power. */
  eachSplit(data: SplitData, settings: SplitSettings): Promise<number[]>;
  /** `splits` has a hole for each split that had no variant to test. */
  conclude(splits: readonly (readonly number[] | undefined)[], settings: SplitSettings): TestOutcome | string;
}

export type AnyTest = SetTest | SplittingTest;

export const isSplitting = (test: AnyTest): test is SplittingTest => 'eachSplit' in test;
