import type { MixedModel } from '../kinship/mixed-trait.js';
import type { Design, Family, NullFit } from '../stats/null-models/null-model.js';

/** A trait with its samples and its null model. Every per-sample array follows `samples`. */
export interface FittedTrait {
  readonly name: string;
  readonly family: Family;
  /**
   * The analysed samples' places in the genotype source, sorted by IID and then FID, so that file order decides nothing.
   * Traits on the same samples share this very array, and `design` too.
   */
  readonly samples: Int32Array;
  readonly design: Design;
  /** 0 or 1 for a binomial trait. */
  readonly outcome: Float64Array;
  readonly fit: NullFit;
  /** With kinship. The sorted samples are then gathered into families. */
  readonly mixed?: MixedModel;
  /** With leave-one-chromosome-out predictions: fits anew for a chromosome key, or gives undefined if it has no row. */
  readonly fitWithout?: (chromosome: string) => NullFit | undefined;
}

/** One trait of several that cannot be fitted. Its rows carry the reason. */
export interface FailedTrait {
  readonly name: string;
  readonly failure: string;
}

export type Trait = FittedTrait | FailedTrait;

/** A trait's mixed model. */
export interface KinshipSummary {
  readonly heritability: number;
  readonly standardError?: number;
  /** Where the heritability is at a bound, and so has no standard error. */
  readonly bound?: 'lower' | 'upper';
  /** The samples that have a relative, and their families. */
  readonly relatedSamples: number;
  readonly families: number;
  readonly largestFamily: number;
}

/** How many samples a trait has, and how many were left out for each reason. */
export interface TraitSummary {
  readonly name: string;
  readonly family?: Family;
  readonly failure?: string;
  readonly samples: number;
  readonly cases?: number;
  readonly covariates: readonly string[];
  readonly kinship?: KinshipSummary;
  readonly droppedSamples: Readonly<Record<string, number>>;
  /** With summary statistics, where `samples` are the panel's: the GWAS's usual sample size, and what became of its rows. */
  readonly sumstats?: { readonly samples?: number; readonly rows: Readonly<Record<string, number>> };
}
