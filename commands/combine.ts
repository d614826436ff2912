import type { OptionTable } from '../src/arguments/option-table.js';
import { InputError } from '../src/errors.js';
import { type Log, SILENT } from '../src/log.js';
import { checkOutputs } from '../src/resources/check-outputs.js';
import { OutputClaim } from '../src/resources/output-claim.js';
import { ScratchFolder } from '../src/resources/scratch.js';
import { writeWholeFile } from '../src/resources/whole-file.js';
import { describeInput, type NamedInput } from '../src/results/input-files.js';
import { asFile } from '../src/results/result-files.js';
import { runRecordPath } from '../src/results/run-record.js';
import { isStandardOutput, openTableWriter, writeTable } from '../src/results/table-writer.js';
import { SET_OPTIONS, type SetOptions } from '../src/sets/load-sets.js';
import { combineInputs } from '../src/summary/combine-inputs.js';
import { COMBINE_RECORD_FORMAT, type CombineRecord, type CombineSummary } from '../src/summary/combine-record.js';
import { P_SCALES, type PScale } from '../src/summary/p-scale.js';
import { COMBINED_COLUMNS, type CombinedRow } from '../src/summary/set-totals.js';
import type { MemoryTable } from '../src/tables/typed-rows.js';
import { VERSION } from '../src/version.js';

export type { CombinedRow, CombineSummary };

/** Each option is the `combine` flag of the same name, in camel case. */
export interface CombineOptions extends SetOptions {
  /** Files of single-variant results (`-` is standard input), or columns in memory. */
  readonly pvalues: string | readonly string[] | MemoryTable;
  /** The column of p-values, where its name is not a usual one. */
  readonly pColumn?: string;
  /** What that column holds, where its name does not say. `mlog10` is −log10 p. */
  readonly pScale?: PScale;
  /** The trait whose rows to take, where a file has several. */
  readonly trait?: string;
  /** A file of variant weights. A variant that has none is left out. */
  readonly weights?: string;
  /** Also writes the rows to this file, in the format of its extension, with a run record; `-` is standard output. */
  readonly out?: string;
  /** Also writes an HTML report to this file. */
  readonly report?: string;
  readonly signal?: AbortSignal;
  readonly log?: Log;
}

export const COMBINE_OPTIONS: OptionTable<CombineOptions> = {
  ...SET_OPTIONS,
  pvalues: ['text', 'texts', 'object'],
  pColumn: 'text',
  pScale: 'text',
  trait: 'text',
  weights: 'text',
  out: 'text',
  report: 'text',
  signal: 'signal',
  log: 'log',
};

type Combined = { rows: CombinedRow[]; summary: CombineSummary };

const IN_MEMORY = '(in memory)';

/**
 * Cauchy-combines single-variant p-values into one per set (Liu and Xie 2020). It reads each file once, and holds a
 * running sum for each set.
 *
 * @example
 * const { rows } = await combine({ pvalues: 'height.regenie.gz', genes: 'genes.gtf.gz', window: 10 });
 */
export async function combine(options: CombineOptions): Promise<Combined> {
  const { pvalues, out, report, log = SILENT } = options;
  const inputs: readonly (string | MemoryTable)[] = [pvalues ?? []].flat();
  checkCombineOptions(inputs, options);
  const file = isStandardOutput(out) ? undefined : asFile(out);
  const paths = namedInputs(options).map(({ path }) => path);
  await checkOutputs([isStandardOutput(out) ? undefined : out, file && runRecordPath(file), report], paths);
  const claim = await OutputClaim.take([file, asFile(report)], log);
  const scratch = new ScratchFolder();
  let writer: Awaited<ReturnType<typeof openTableWriter>> | undefined;
  try {
    if (out !== undefined) writer = await openTableWriter(out, COMBINED_COLUMNS);
    const result = await combineInputs(inputs, options, log);
    for (const row of result.rows) await writer?.write(row);
    // The report is made from a file, so standard output gets a copy.
    const results = file ?? (report === undefined ? undefined : scratch.file('results.tsv'));
    if (results !== undefined)
      await writeWholeFile(runRecordPath(results), `${JSON.stringify(await recordOf(options, result), null, 2)}\n`);
    await writer?.close();
    if (results !== undefined && report !== undefined) {
      if (results !== file) await writeTable(results, COMBINED_COLUMNS, result.rows);
      await (await import('./report.js')).writeReport({ results, out: report });
    }
    return result;
  } finally {
    await writer?.abort();
    scratch.remove();
    claim.release();
  }
}

function checkCombineOptions(inputs: readonly (string | MemoryTable)[], { pScale, report }: CombineOptions): void {
  if (inputs.length === 0) throw new InputError('No p-values were given. Name a file with --pvalues.');
  const repeated = inputs.find((input, at) => inputs.indexOf(input) !== at);
  if (repeated) throw new InputError(`${repeated} is named twice, which would count each of its p-values twice.`);
  if (pScale !== undefined && !P_SCALES.includes(pScale))
    throw new InputError(`--p-scale ${pScale} is unknown. Use ${P_SCALES.join(', ')}.`);
  if (report === '-') throw new InputError('--report cannot go to standard output. Give it a file name.');
}

function namedInputs(options: CombineOptions): NamedInput[] {
  return (['pvalues', 'sets', 'genes', 'pathways', 'weights'] as const).flatMap((option) => {
    const given = option === 'pvalues' ? [options.pvalues].flat() : [options[option]];
    return given.flatMap((input) => (input ? [{ option, path: typeof input === 'string' ? input : IN_MEMORY }] : []));
  });
}

async function recordOf(options: CombineOptions, { rows, summary: all }: Combined): Promise<CombineRecord> {
  const { by, pColumn, pScale, tile, trait, window } = options;
  const { warnings, ...summary } = all;
  const statuses: Record<string, number> = {};
  for (const { status } of rows) statuses[status] = (statuses[status] ?? 0) + 1;
  return {
    ...COMBINE_RECORD_FORMAT,
    version: VERSION,
    options: { by, pColumn, pScale, tile, trait, window },
    inputs: await Promise.all(namedInputs(options).map(describeInput)),
    summary: { ...summary, setCount: rows.length },
    warnings,
    statuses,
  };
}
