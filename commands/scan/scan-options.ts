import { ANNOTATION_OPTIONS, type AnnotationOptions } from '../../src/annotations/load-masked-sets.js';
import type { OptionTable } from '../../src/arguments/option-table.js';
import { FILTER_OPTIONS, type FilterOptions } from '../../src/engine/filter/filter-options.js';
import { MASK_OPTIONS, type MaskOptions } from '../../src/engine/masks/mask-options.js';
import { TEST_OPTIONS, type TestOptions } from '../../src/engine/model/test-options.js';
import { RUNTIME_OPTIONS, type RuntimeOptions } from '../../src/engine/run/memory-plan.js';
import { READING_OPTIONS, type ReadingOptions } from '../../src/formats/format.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import { KINSHIP_OPTIONS, type KinshipOptions } from '../../src/kinship/kinship-options.js';
import type { Log } from '../../src/log.js';
import type { Progress } from '../../src/results/scan-result.js';
import { SET_OPTIONS, type SetOptions } from '../../src/sets/load-sets.js';
import type { TraitOptions } from '../../src/study/load-traits.js';
import { TRAIT_OPTIONS } from '../../src/study/trait-options.js';
import { SUMSTATS_OPTIONS, type SumstatsOptions } from '../../src/sumstats/sumstats-options.js';

/** Each option is the `scan` flag of the same name, in camel case. */
export interface ScanOptions
  extends TraitOptions,
    KinshipOptions,
    SumstatsOptions,
    AnnotationOptions,
    MaskOptions,
    SetOptions,
    FilterOptions,
    ReadingOptions,
    TestOptions,
    RuntimeOptions {
  /** Genotype files (`-` is a VCF on standard input), or a source of your own. */
  readonly geno: string | readonly string[] | GenotypeSource;
  /** A BGEN file's `.sample` file. */
  readonly sample?: string;
  /** Variants that become covariates and leave every set: a file, or their names. */
  readonly condition?: string | readonly string[];
  /** `I/N`: only the I-th of N runs of consecutive sets, balanced by cost. I starts at 1. */
  readonly shard?: string;
  /** The most variants in a chunk. Default: planned from the memory. */
  readonly chunkSize?: number;
  readonly signal?: AbortSignal;
  readonly log?: Log;
  readonly onProgress?: (progress: Progress) => void;
}

export const SCAN_OPTIONS: OptionTable<ScanOptions> = {
  ...TRAIT_OPTIONS,
  ...KINSHIP_OPTIONS,
  ...SUMSTATS_OPTIONS,
  ...SET_OPTIONS,
  ...ANNOTATION_OPTIONS,
  ...MASK_OPTIONS,
  ...FILTER_OPTIONS,
  ...READING_OPTIONS,
  ...TEST_OPTIONS,
  ...RUNTIME_OPTIONS,
  geno: ['text', 'texts', 'source'],
  sample: 'text',
  condition: ['text', 'texts'],
  shard: 'text',
  chunkSize: 'number',
  signal: 'signal',
  log: 'log',
  onProgress: 'function',
};
