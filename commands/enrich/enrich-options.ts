import type { OptionTable } from '../../src/arguments/option-table.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import type { Log } from '../../src/log.js';
import type { Row } from '../../src/results/table.js';
import type { SetOptions } from '../../src/sets/load-sets.js';

/** Each option is the `enrich` flag of the same name, in camel case. Give the `genes` or `sets` that the scan had. */
export interface EnrichOptions extends Pick<SetOptions, 'genes' | 'sets'> {
  /** The result file of a scan of genes, or its rows. */
  readonly results: string | readonly Row[];
  /** Genotypes for the genes' LD: the scan's own, or its reference panel. */
  readonly geno: string | readonly string[] | GenotypeSource;
  /** A BGEN file's `.sample` file. */
  readonly sample?: string;
  /** A GMT file, or each pathway's genes. */
  readonly pathways: NonNullable<SetOptions['pathways']>;
  /** Kilobases added to each side of every gene. Default: the scan's, from its run record, or 0. */
  readonly window?: number;
  /** The least minor allele frequency. Default: the scan's, from its run record, or 0. */
  readonly maf?: number;
  /** The test whose p-values are used. Only `ssq`, the default, is known to keep the size. */
  readonly test?: string;
  /** Also writes the rows to this file, in the format of its extension; `-` is standard output. */
  readonly out?: string;
  /** An HTML report. */
  readonly report?: string;
  /** The folder for temporary files. */
  readonly tmp?: string;
  readonly signal?: AbortSignal;
  readonly log?: Log;
}

export const ENRICH_OPTIONS: OptionTable<EnrichOptions> = {
  results: ['text', 'objects'],
  geno: ['text', 'texts', 'source'],
  sample: 'text',
  genes: ['text', 'objects'],
  sets: ['text', 'object'],
  pathways: ['text', 'object'],
  window: 'number',
  maf: 'number',
  test: 'text',
  out: 'text',
  report: 'text',
  tmp: 'text',
  signal: 'signal',
  log: 'log',
};
