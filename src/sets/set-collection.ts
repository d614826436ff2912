import type { VariantTable } from '../genotypes/chunk.js';
import type { VariantNames } from './variant-names.js';

export interface SetDefinition {
  readonly name: string;
  /** Where the definition itself gives one place. Otherwise results show the span of the set's variants. */
  readonly region?: { readonly chrom: string; readonly start: number; readonly end: number };
}

/** Named sets of variants, which may overlap. */
export interface SetCollection {
  /** In the order of their file. Chromosomes and tiles join the list as they are first enrolled. */
  readonly definitions: readonly SetDefinition[];
  /** The places in `definitions` of the sets that hold this variant, each once. Asking again gives the same answer. */
  setsOf(variants: VariantTable, row: number): readonly number[];
  /**
   * @internal Records that the data hold this variant, and gives its sets. Only this changes a collection: it counts the
   * names that matched, and adds the variant's tile or chromosome.
   */
  enrol?(variants: VariantTable, row: number): readonly number[];
  /** @internal The chromosomes on which a set's definition puts it, as `placeKey` spells them; undefined if it does not say. */
  chromosomesOf?(set: number): readonly string[] | undefined;
  /** @internal Other names by which a pathway may list a set, each with the set's place. */
  readonly aliases?: readonly (readonly [string, number])[];
  /** @internal The variants that the sets list, where they list any. */
  readonly names?: VariantNames;
  /** How many of the variants that a set lists by name have matched nothing so far. */
  absentCount(set: number): number;
  /** After every variant was seen: what the definitions name that matched nothing. */
  unmatched(): UnmatchedMembers;
  /** @internal */
  readonly masking?: Masking;
}

export interface MaskName {
  readonly name: string;
  /** A control is tested, but left out of the set's combined row. */
  readonly isControl: boolean;
}

/** Divides sets by their variants' annotations. */
export interface Masking {
  masksOf(set: number): readonly MaskName[];
  /** The places, among `masksOf`, of the masks that hold a variant of this set, and its category there. */
  classify(variants: VariantTable, row: number, set: number): { masks: readonly number[]; category: string };
}

/** @internal Every reading of the data enrols each variant before it asks anything else. */
export function enrol(sets: SetCollection, variants: VariantTable, row: number): readonly number[] {
  return sets.enrol ? sets.enrol(variants, row) : sets.setsOf(variants, row);
}

/** @internal For callers of the library, who know only `setsOf`: asking about a variant enrols it. */
export function selfEnrolling(sets: SetCollection): SetCollection {
  if (!sets.enrol) return sets;
  return {
    definitions: sets.definitions,
    aliases: sets.aliases,
    setsOf: (variants, row) => enrol(sets, variants, row),
    chromosomesOf: (set) => sets.chromosomesOf?.(set),
    absentCount: (set) => sets.absentCount(set),
    unmatched: () => sets.unmatched(),
  };
}

export interface UnmatchedMembers {
  readonly kind: 'variants' | 'genes';
  readonly listed: number;
  readonly count: number;
  readonly examples: readonly string[];
}

/** A variant's weight from outside the data, in the set of that name; undefined if the file gives it none. */
export interface VariantWeights {
  (variants: VariantTable, row: number, set?: string): number | undefined;
  /** Whether a weight may depend on the set. Asked without one, a variant has the greatest of its weights. */
  readonly differBySet?: boolean;
  /** @internal */ readonly names?: VariantNames;
}
