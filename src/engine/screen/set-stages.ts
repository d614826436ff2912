import type { Genotypes, VariantKeys } from '../../genotypes/chunk.js';
import type { TestOutcome } from '../../stats/set-test.js';
import type { FollowUp } from '../effects/follow-up.js';
import type { MaskedTrait } from '../masks/mask-job.js';
import type { SetMasks } from '../masks/set-masks.js';
import type { FirstReading } from '../score/first-reading.js';
import type { KeptRecords } from '../score/kept-records.js';
import type { Place } from './span.js';

// What passes between the operators after scoring. A row is a place in a set's `keys`.

export interface VariantLabel {
  readonly name: string;
  readonly chrom: string;
  readonly pos: number;
  readonly ref: string;
  readonly alt: string;
}

/** The variants that one split tests, in no particular order. */
export interface Selection {
  readonly rows: readonly number[];
  /** Their training scores, with the sign of `alt`. */
  readonly weights: readonly number[];
  readonly merits: readonly number[];
}

export interface VariantCounts {
  /** Those that pass the filters and vary, before any are merged. */
  readonly used: number;
  readonly filtered: number;
  readonly constant: number;
  readonly collapsed: number;
}

export interface ScreenedTrait {
  /** Why the set cannot be tested for this trait. */
  readonly failure: string | undefined;
  readonly counts: VariantCounts;
  readonly selections: readonly Selection[];
  /** The variant with the greatest whole-sample |z|, of those not merged. */
  readonly lead: { readonly name: string; readonly z: number } | undefined;
  /** Each row's whole-sample score. */
  readonly z: Float64Array;
  /** @internal */ readonly states: Uint8Array;
  /** @internal The mean share by which missing calls inflate its scores' variances, if it has several. */
  readonly meanExcess?: number;
  /** @internal */ readonly dropped: Readonly<Record<string, number>>;
  /** @internal */ readonly place?: Place;
}

/** A complete set, with what each split selected from it. */
export interface ScreenedSet {
  readonly setIndex: number;
  readonly name: string;
  readonly chrom: string | null;
  readonly start: number | null;
  readonly end: number | null;
  /** How many of the variants that the set names are not in the genotypes. */
  readonly absent: number;
  /** The variants to read again: the selected ones, rare ones to merge, and all for a test on the whole sample. */
  readonly keys: VariantKeys;
  /** By row, for the variants that a result may name. */
  readonly labels: ReadonlyMap<number, VariantLabel>;
  readonly traits: readonly ScreenedTrait[];
  /** @internal The key of the chromosome whose null models apply. */
  readonly chromosome: string;
  /** @internal */ readonly outsideWeights: Float64Array | undefined;
  /** @internal */ readonly masks?: SetMasks;
  /** @internal */ readonly kept?: KeptRecords;
  /** @internal */ readonly firstReading?: FirstReading;
}

export interface MaterializedSet extends ScreenedSet {
  /** The genotypes of `keys`, in parts. */
  readonly genotypes: readonly Genotypes[];
  /** @internal The same, whatever a later operator puts in their place. */
  readonly fetched?: readonly Genotypes[];
}

export interface TestedSplit {
  readonly selected: number;
  /** ln p for each power, or undefined for a split that was left out. */
  readonly logPs: readonly number[] | undefined;
}

export interface TestedTrait {
  readonly splits: readonly TestedSplit[];
  /** Why the splits could not be tested. */
  readonly failure: string | undefined;
  /** By row: how many splits selected it, and the sum of its weights. Merged rare variants are one more row. */
  readonly usage: { readonly times: Uint32Array; readonly weightSums: Float64Array };
  /** The whole-sample score of the merged rare variants. */
  readonly mergedZ: number | undefined;
  /** For each test on the whole sample, its outcome or the reason why it has none. */
  readonly outcomes: readonly (TestOutcome | string)[];
  /** @internal Whether a merged variant or a burden had its missing calls filled in. */
  readonly isFilled?: boolean;
  /** @internal */ readonly followUp?: FollowUp;
}

export interface TestedSet extends ScreenedSet {
  /** By trait; undefined for one that screening had already failed. */
  readonly tests: readonly (TestedTrait | undefined)[];
  /** @internal By trait, in place of `tests`, for a set with masks. */
  readonly masked?: readonly (MaskedTrait | undefined)[];
}
