import { type OptionTable, pickOptions } from '../src/arguments/option-table.js';
import { InputError } from '../src/errors.js';
import { bedPaths, writeBed } from '../src/formats/bed/write-bed.js';
import { OPEN_OPTIONS, type OpenOptions } from '../src/formats/format.js';
import { nativeFormatOf, writeNative } from '../src/formats/native/write-native.js';
import { openGenotypes } from '../src/formats/open-genotypes.js';
import type { Encoding } from '../src/genotypes/matrix.js';
import type { GenotypeSource } from '../src/genotypes/source.js';
import { checkOutputs } from '../src/resources/check-outputs.js';
import { genotypeInputs } from '../src/results/input-files.js';

/** Each option is the `convert` flag of the same name. */
export interface ConvertOptions
  extends Pick<OpenOptions, 'sample' | 'missing' | 'tmp' | 'log' | 'halfCalls' | 'passOnly'> {
  /** Genotype files (`-` is a VCF on standard input), or a source of your own. */
  readonly geno: string | readonly string[] | GenotypeSource;
  /** Ends in `.parquet` or `.arrow` for the native layout, or in `.bed` for hard calls in PLINK's. */
  readonly out: string;
  /** The version of the native layout. Default 2. */
  readonly layout?: number;
  readonly signal?: AbortSignal;
  /** `total` is absent where the source does not know it. */
  readonly onProgress?: (written: number, total?: number) => void;
}

export const CONVERT_OPTIONS: OptionTable<ConvertOptions> = {
  ...pickOptions(OPEN_OPTIONS, 'sample', 'missing', 'tmp', 'log', 'halfCalls', 'passOnly'),
  geno: ['text', 'texts', 'source'],
  out: 'text',
  layout: 'number',
  signal: 'signal',
  onProgress: 'function',
};

export interface ConvertSummary {
  readonly sampleCount: number;
  readonly variantCount: number;
  readonly encoding: Encoding;
}

/**
 * Streams genotypes to one file, without loss. It holds 16 MiB of them at a time, and the file gets its name only when
 * whole.
 *
 * @example
 * await convert({ geno: ['chr1.vcf.gz', 'chr2.vcf.gz'], out: 'cohort.parquet' });
 */
export async function convert(options: ConvertOptions): Promise<ConvertSummary> {
  const { geno, out, signal } = options;
  const isBed = /\.bed$/i.test(out);
  if (!isBed && !nativeFormatOf(out)) {
    throw new InputError(`Cannot write ${out}: end its name with .parquet, .arrow or .bed, to choose a format.`);
  }
  const given = typeof geno === 'object' && 'chunks' in geno ? geno : undefined;
  const names = given ? [] : ([geno].flat() as string[]);
  const inputs = (await Promise.all(names.map(genotypeInputs))).flat().map((input) => input.path);
  await checkOutputs(isBed ? bedPaths(out) : [out], [...inputs, options.sample]);
  signal?.throwIfAborted();

  const source = given ?? (await openGenotypes(names, { ...options, keepStarAlleles: true }));
  try {
    let variantCount = 0;
    const onProgress = (written: number): void => {
      variantCount = written;
      options.onProgress?.(written, source.variantCount);
    };
    if (isBed) await writeBed(source, out, { signal, onProgress });
    else await writeNative(source, out, { signal, onProgress, layout: options.layout });
    if (variantCount === 0) options.log?.warn(`${source.name} holds no variants.`);
    return { sampleCount: source.samples.iid.length, variantCount, encoding: isBed ? 'calls' : source.encoding };
  } finally {
    if (!given) await source.close?.();
  }
}
