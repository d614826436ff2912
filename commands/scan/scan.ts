import { lastValueFrom, toArray } from 'rxjs';
import type { ResultRow, ScanColumns, ScanSummary, SetResult } from '../../src/results/scan-result.js';
import { prepareScan } from './prepare-scan.js';
import type { ScanOptions } from './scan-options.js';

export interface ScanOutcome<Result extends ResultRow = ResultRow> {
  /** One for each set and trait, in the order of their definitions. */
  readonly rows: Result[];
  /** The same, with each split's p-values and the strongest variants. */
  readonly results: SetResult<Result>[];
  readonly columns: ScanColumns;
  readonly summary: ScanSummary;
}

/**
 * Tests sets of variants against traits, and keeps every result in memory. `prepareScan` streams them instead, and
 * `scanToFiles` writes them.
 *
 * @example
 * const { rows } = await scan({ geno: 'cohort.bed', pheno: 'traits.tsv', genes: 'genes.txt' });
 */
export async function scan(options: ScanOptions): Promise<ScanOutcome> {
  const prepared = await prepareScan(options);
  try {
    const results = await lastValueFrom(prepared.results().pipe(toArray()));
    results.sort((a, b) => a.setIndex - b.setIndex || a.traitIndex - b.traitIndex);
    return { rows: results.map(({ row }) => row), results, columns: prepared.columns, summary: prepared.summary() };
  } finally {
    await prepared.close();
  }
}
