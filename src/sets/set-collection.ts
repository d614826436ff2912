import type { VariantTable } from '../genotypes/chunk.js';

export interface SetDefinition {
  readonly name: string;
  /** Where the definition itself gives one place. Otherwise results show the span of the set's variants. */
  readonly region?: { readonly chrom: string; readonly start: number; readonly end: number };
}

/** Named sets of variants, which may overlap. */
export interface SetCollection {
  /** In the order of their file. Chromosomes and tiles join the list as `setsOf` first meets them. */
  readonly definitions: readonly SetDefinition[];
  /** The places in `definitions` of the sets that hold this variant, each once. Asking again gives the same answer. */
  setsOf(variants: VariantTable, row: number): readonly number[];
  /** How many of the variants that a set lists by name have matched nothing so far. */
  absentCount(set: number): number;
  /** After every variant was seen: what the definitions name that matched nothing. */
  unmatched(): UnmatchedMembers;
}

export interface UnmatchedMembers {
  readonly kind: 'variants' | 'genes';
  readonly listed: number;
  readonly count: number;
  readonly examples: readonly string[];
}

/** A variant's weight from outside the data, or undefined if the file gives it none. */
export type VariantWeights = (variants: VariantTable, row: number) => number | undefined;
