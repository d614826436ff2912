import type { OptionTable } from '../arguments/option-table.js';
import type { MemoryTable } from '../tables/typed-rows.js';

/** A scan of a published GWAS. The genotypes are then a reference panel, which gives the LD. */
export interface SumstatsOptions {
  /**
   * Single-variant results, in place of `pheno`: files, or columns in memory. Each file is a trait, except that files
   * whose names differ only in a chromosome, as `chr1` and `chr2` do, are one.
   */
  readonly sumstats?: string | readonly string[] | MemoryTable;
  /** Columns whose names are not usual ones, as `ROLE=COLUMN`: `['beta=EFFECT_A1', 'p=P_GC']`. */
  readonly sumstatsColumns?: readonly string[];
  /** The fewest minor alleles that a variant must have in the panel. Default 10. */
  readonly panelMac?: number;
  /** The least sample size of a variant, as a share of its chromosome's usual one. Default 0.67. */
  readonly minNShare?: number;
  /** A table of the variants that matched the panel and were left out, each with its reason. */
  readonly droppedOut?: string;
}

export const SUMSTATS_OPTIONS: OptionTable<SumstatsOptions> = {
  sumstats: ['text', 'texts', 'object'],
  sumstatsColumns: 'texts',
  panelMac: 'number',
  minNShare: 'number',
  droppedOut: 'text',
};

export const DEFAULT_PANEL_MAC = 10;
export const DEFAULT_N_SHARE = 0.67;
