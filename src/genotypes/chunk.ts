import { type GenotypeMatrix, takeMatrixRows } from './matrix.js';

/** What a source needs to find variants again. */
export interface VariantKeys {
  /** The variant's place in its source. It rises through the stream, and may have gaps. */
  readonly index: Float64Array;
  /** Where the source keeps the variant: a row number, a byte offset. Only the source gives it a meaning. */
  readonly address: Float64Array;
}

/** Variants by column. A text that the file does not give is `.`. Genotypes count `alt`. */
export interface VariantTable extends VariantKeys {
  readonly chrom: readonly string[];
  /** 1-based; 0 for an unplaced variant. */
  readonly pos: Float64Array;
  readonly id: readonly string[];
  readonly ref: readonly string[];
  readonly alt: readonly string[];
}

/** Genotypes not yet read or decoded. It is plain data, so a worker thread can do that work. */
export interface DeferredGenotypes {
  /** The name of the decoder. */
  readonly format: string;
  /** What the decoder needs beside the addresses. It is copied with every job, so it is small or in shared memory. */
  readonly location: unknown;
  /** One per variant. Any subset, in the same order, decodes too. */
  readonly addresses: Float64Array;
}

export type Genotypes = GenotypeMatrix | DeferredGenotypes;

/** Consecutive variants of a source, with their genotypes. */
export interface GenotypeChunk {
  readonly variants: VariantTable;
  readonly genotypes: Genotypes;
}

export function isDeferred(genotypes: Genotypes): genotypes is DeferredGenotypes {
  return 'addresses' in genotypes;
}

export function countVariants(genotypes: Genotypes): number {
  return isDeferred(genotypes) ? genotypes.addresses.length : genotypes.variantCount;
}

export function takeNumbers(values: Float64Array, rows: ArrayLike<number>): Float64Array {
  const taken = new Float64Array(rows.length);
  for (let row = 0; row < rows.length; row++) taken[row] = values[rows[row]];
  return taken;
}

export function takeVariants(variants: VariantTable, rows: readonly number[]): VariantTable {
  const takeTexts = (texts: readonly string[]): string[] => rows.map((row) => texts[row]);
  return {
    index: takeNumbers(variants.index, rows),
    address: takeNumbers(variants.address, rows),
    chrom: takeTexts(variants.chrom),
    pos: takeNumbers(variants.pos, rows),
    id: takeTexts(variants.id),
    ref: takeTexts(variants.ref),
    alt: takeTexts(variants.alt),
  };
}

export function takeGenotypes(genotypes: Genotypes, rows: ArrayLike<number>): Genotypes {
  if (!isDeferred(genotypes)) return takeMatrixRows(genotypes, rows);
  return { ...genotypes, addresses: takeNumbers(genotypes.addresses, rows) };
}

/** The name that results give a variant: its ID, or its position and alleles where it has none. */
export function variantName(variants: VariantTable, row: number): string {
  const id = variants.id[row];
  return id === '.' ? `${variants.chrom[row]}:${variants.pos[row]}:${variants.ref[row]}:${variants.alt[row]}` : id;
}
