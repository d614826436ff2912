import type { OptionTable } from '../../arguments/option-table.js';

/** Which variants to keep. All filters are off by default, and frequencies are those of each trait's analysed samples. */
export interface FilterOptions {
  /** The least minor allele frequency. */
  readonly maf?: number;
  /** The greatest minor allele frequency. */
  readonly maxMaf?: number;
  /** The greatest share of missing genotypes. */
  readonly maxMissing?: number;
  /** The least p of the exact Hardy–Weinberg test. */
  readonly hwe?: number;
  /** The greatest r² between two kept variants in a window. */
  readonly prune?: number;
  /** That window, in variants. Default 50. */
  readonly pruneWindow?: number;
  /** A file of variant IDs to keep. */
  readonly extract?: string;
  /** A file of variant IDs to drop. */
  readonly exclude?: string;
  /** Chromosomes to keep: names, or ranges such as `1-22`. */
  readonly chr?: readonly string[];
}

export const FILTER_OPTIONS: OptionTable<FilterOptions> = {
  maf: 'number',
  maxMaf: 'number',
  maxMissing: 'number',
  hwe: 'number',
  prune: 'number',
  pruneWindow: 'number',
  extract: 'text',
  exclude: 'text',
  chr: 'labels',
};
