import type { UnmatchedMembers } from '../sets/set-collection.js';
import type { TraitSummary } from '../study/trait.js';
import type { Column, Row } from './table.js';

/** The columns that every result has. Each test adds `p_NAME` and `mlog10p_NAME`. */
export type ResultRow = Row & {
  readonly set: string;
  readonly trait: string;
  readonly chrom: string | null;
  readonly start: number | null;
  readonly end: number | null;
  readonly n: number | null;
  readonly n_variants: number;
  readonly n_selected: number | null;
  /** Any test's p. It is null where `status` says why, and absent where the test was not asked for. */
  readonly [p: `p_${string}`]: number | null;
  /** −log₁₀ p, which stays finite where p underflows to 0. */
  readonly [mlog10p: `mlog10p_${string}`]: number | null;
  readonly lead_variant: string | null;
  /** `ok`, or why a p is missing. */
  readonly status: string;
  /** With annotations: a mask and its bound, such as `M1.0.01`, or `combined` for the set's own row, which comes last. */
  readonly mask?: string;
};

/** The result of one set, or one of its masks, and one trait. A set's traits follow one another. */
export interface SetResult<Result extends ResultRow = ResultRow> {
  /** The set's place among the definitions, which is the order of a result file. */
  readonly setIndex: number;
  readonly traitIndex: number;
  readonly row: Result;
  /** A row per split: `set trait split n_selected p_t1 p_t2 …`. */
  readonly splits: readonly Row[];
  /** A row per selected variant, strongest first: `set trait variant chrom pos ref alt times_selected mean_weight z`. */
  readonly variants: readonly Row[];
  /** Variants left out for this trait, by reason. One in several sets counts for the first, so these add up. */
  readonly dropped?: Readonly<Record<string, number>>;
}

export interface ScanColumns {
  readonly results: readonly Column[];
  readonly splits: readonly Column[];
  readonly variants: readonly Column[];
}

/** What a scan read and what it left out. */
export interface ScanSummary {
  readonly genotypes: { readonly format: string; readonly samples: number; readonly variants: number };
  readonly traits: readonly TraitSummary[];
  /** All sets, in this shard or not. */
  readonly setCount: number;
  /** A count per reason, for reasons that hold for every trait. */
  readonly droppedVariants: Readonly<Record<string, number>>;
  /** The same by trait, for reasons that depend on the analysed samples. */
  readonly droppedVariantsByTrait: Readonly<Record<string, Readonly<Record<string, number>>>>;
  readonly unmatched?: UnmatchedMembers;
  readonly warnings: readonly string[];
}

export interface Progress {
  /** An estimate from 0 to 1, or undefined while the source's length is unknown. */
  readonly fraction: number | undefined;
  readonly variantsRead: number;
  readonly setsDone: number;
}
