import type { GenotypeChunk, Genotypes, VariantKeys, VariantTable } from './chunk.js';
import type { Encoding } from './matrix.js';

export interface SampleIds {
  readonly iid: readonly string[];
  /** Absent where the file has no family IDs. */
  readonly fid?: readonly string[];
}

/** PLINK's codes. 0 is an unknown sex. */
export const [MALE, FEMALE] = [1, 2];

export interface ReadRequest {
  /** The most variants in a chunk. */
  readonly chunkSize: number;
  /** Chromosome keys. A hint: a source with an index skips the others, and the rest ignore it. */
  readonly chromosomes?: ReadonlySet<string>;
}

/** Genotypes from anywhere. Every file format, and a user's own data, sits behind this. */
export interface GenotypeSource {
  /** For messages: a path, or what the data is. */
  readonly name: string;
  readonly format: string;
  readonly samples: SampleIds;
  /** The widest encoding that any chunk decodes to. */
  readonly encoding: Encoding;
  /** True for allele counts or dosages, from 0 to 2; false for other real values, such as expression levels. */
  readonly countsAlleles: boolean;
  readonly variantCount?: number;
  /** Memory that one decoding needs beside its result, where a file's blocks are large. */
  readonly decodeBytes?: number;
  /** Streams the variants in file order. Ending the iteration early releases what it opened. */
  chunks(request: ReadRequest): AsyncIterable<GenotypeChunk>;
  /** The same variants as `chunks`, without genotypes. Absent where that would cost a whole reading. */
  variants?(request: ReadRequest): AsyncIterable<VariantTable>;
  /** The genotypes of these variants (in rising order), in one or more parts. Absent without random access. */
  fetch?(keys: VariantKeys): Promise<Genotypes[]>;
  /** Each sample's sex (1 male, 2 female, 0 unknown), where any is known. Only filters on X and Y ask for it. */
  sexes?(): Promise<Uint8Array | undefined>;
  close?(): Promise<void>;
}
