import type { OptionTable } from '../arguments/option-table.js';
import type { RowSink } from '../genotypes/carriers.js';
import type { Allocate, GenotypeMatrix } from '../genotypes/matrix.js';
import type { GenotypeSource } from '../genotypes/source.js';
import type { Log } from '../log.js';
import type { HalfCallRule } from './vcf/half-calls.js';

/** What to make of calls and records that can be read in more than one way. */
export interface ReadingOptions {
  /** A VCF's calls such as `./1`. Default: `missing`, with a warning. */
  readonly halfCalls?: HalfCallRule;
  /** Leave out the records of a VCF or `.pvar` whose FILTER is neither PASS nor `.`. */
  readonly passOnly?: boolean;
  /** Keep variants with the allele `*` of a spanning deletion. */
  readonly keepStarAlleles?: boolean;
}

export const READING_OPTIONS: OptionTable<ReadingOptions> = {
  halfCalls: 'text',
  passOnly: 'flag',
  keepStarAlleles: 'flag',
};

export interface OpenOptions extends ReadingOptions {
  /** A BGEN file's `.sample` file. */
  readonly sample?: string;
  /** Texts that mean a missing value in a table. */
  readonly missing?: readonly string[];
  /** The folder in which a source may make its temporary folder. */
  readonly tmp?: string;
  /** The bytes that a source may hold while it opens or streams. */
  readonly bufferBytes?: number;
  /** The limit of the whole process. A file that cannot be opened within it is refused. */
  readonly memoryBytes?: number;
  readonly log?: Log;
}

export const OPEN_OPTIONS: OptionTable<OpenOptions> = {
  ...READING_OPTIONS,
  sample: 'text',
  missing: 'labels',
  tmp: 'text',
  bufferBytes: 'number',
  memoryBytes: 'number',
  log: 'log',
};

/** The export `open` of each format's `open.ts`. It runs on the main thread. */
export type Open = (path: string, options: OpenOptions) => Promise<GenotypeSource>;

/**
 * The export `decode` of each format's `decode.ts`. It runs in any thread, decodes only the addressed variants, calls
 * `allocate` once, and leaves no file open.
 */
export type Decode<Location> = (
  location: Location,
  addresses: Float64Array,
  allocate: Allocate,
) => Promise<GenotypeMatrix>;

/**
 * The export `decodeRows`, which a `decode.ts` may have too, and which the engine then prefers. It hands the same variants
 * to `sink` in turn, so that a rare one can go as its carriers.
 */
export type DecodeRows<Location extends { readonly sampleCount: number }> = (
  location: Location,
  addresses: Float64Array,
  sink: RowSink,
) => Promise<void>;

export interface Decoder {
  readonly decode: Decode<never>;
  readonly decodeRows?: DecodeRows<never>;
}

/** The export `format` of a line of the registry. Its loaders keep the libraries of other formats out of a scan. */
export interface Format {
  /** For a binary format: whether a file that starts with these bytes (24, unless it is shorter) is of it. */
  hasSignature?(head: Buffer, path: string): boolean;
  /** For a text format: the same, from the first 4 KiB after decompression, as ASCII. */
  hasOpening?(text: string): boolean;
  readonly open?: () => Promise<{ open: Open }>;
  /** Absent where `open` leaves no decoding to workers, or leaves it to another format. */
  readonly decode?: () => Promise<Decoder>;
}
