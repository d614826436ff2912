import type { OptionTable } from '../src/arguments/option-table.js';
import { type Log, SILENT } from '../src/log.js';
import { gatherReport } from '../src/report/gather-report.js';
import { renderPage } from '../src/report/render-page.js';
import { checkOutputs } from '../src/resources/check-outputs.js';
import { writeWholeFile } from '../src/resources/whole-file.js';
import { runRecordPath } from '../src/results/run-record.js';

export interface ReportOptions {
  /** A result file of `scan`, `merge` or `combine`, in any of their formats. */
  readonly results: string;
  /** The HTML file to write. */
  readonly out: string;
  readonly log?: Log;
}

export const REPORT_OPTIONS: OptionTable<ReportOptions> = {
  results: 'text',
  out: 'text',
  log: 'log',
};

/**
 * Writes one HTML file that shows results offline: plots, a table, and what `RESULTS.run.json` says of the run and its
 * top sets, where that file exists. Holds every row of the results in memory.
 *
 * @example
 * await writeReport({ results: 'genes.tsv', out: 'genes.html' });
 */
export async function writeReport({ results, out, log = SILENT }: ReportOptions): Promise<void> {
  await checkOutputs([out], [results, runRecordPath(results)]);
  const { data, ownWarnings } = await gatherReport(results);
  for (const warning of ownWarnings) log.warn(warning);
  await writeWholeFile(out, await renderPage(data));
}
