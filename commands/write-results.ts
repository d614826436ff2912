import type { Log } from '../src/log.js';
import type { ScratchFolder } from '../src/resources/scratch.js';
import { asFile, type OutputOptions, ResultFiles, type TableColumns } from '../src/results/result-files.js';
import { inflationWarnings, oneSplitWarnings, type ResultTally } from '../src/results/result-tally.js';
import { RUN_RECORD_FORMAT, type RunIdentity, type RunRecord } from '../src/results/run-record.js';
import type { ScanSummary } from '../src/results/scan-result.js';

export interface FinishedRun {
  readonly identity: RunIdentity;
  readonly summary: ScanSummary;
  readonly columns: TableColumns;
  /** Writes every row, and tallies the results. */
  fill(files: ResultFiles): Promise<ResultTally>;
}

/** The last step of a scan and of a merge: the tables, their record and the report. */
export async function writeResults(
  run: FinishedRun,
  outputs: OutputOptions,
  scratch: ScratchFolder,
  log: Log,
): Promise<RunRecord> {
  // The report is made from a file, so standard output gets a copy.
  const results = asFile(outputs.out) ?? (outputs.report === undefined ? undefined : scratch.file('results.tsv'));
  const files = await ResultFiles.open(outputs, run.columns, results);
  let record: RunRecord;
  try {
    const { inflation, statuses, topSets } = (await run.fill(files)).finish();
    const { warnings, ...summary } = run.summary;
    // A shard is one stretch of the genome, and is judged with the others when they are merged.
    const doubts = run.identity.shard
      ? []
      : [...inflationWarnings(inflation, run.identity), ...oneSplitWarnings(topSets)];
    record = {
      ...RUN_RECORD_FORMAT,
      ...run.identity,
      summary,
      warnings: [...warnings, ...doubts],
      inflation,
      statuses,
      tables: files.records(),
      topSets,
    };
    await files.commit(record);
    for (const warning of doubts) log.warn(warning);
  } finally {
    await files.abort();
  }
  if (results !== undefined && outputs.report !== undefined) {
    const { writeReport } = await import('./report.js');
    await writeReport({ results, out: outputs.report });
  }
  return record;
}
