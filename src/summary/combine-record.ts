import { readFile } from 'node:fs/promises';
import { InputError } from '../errors.js';
import { flagOf } from '../option-checks.js';
import type { FactList } from '../report/report-data.js';
import { COMBINE_FORMAT, checkFormatVersion, type RunIdentity, runRecordPath } from '../results/run-record.js';
import type { UnmatchedMembers } from '../sets/set-collection.js';

export interface CombineSummary {
  readonly rowsRead: number;
  /** The p-values that entered at least one set. */
  readonly variantsUsed: number;
  /** A count per reason. */
  readonly droppedVariants: Readonly<Record<string, number>>;
  readonly unmatched: UnmatchedMembers;
  readonly warnings: readonly string[];
}

export const COMBINE_RECORD_FORMAT = { format: COMBINE_FORMAT, formatVersion: 1 } as const;

/** `FILE.run.json` beside the results of `combine`. It holds no time, so equal runs give equal records. */
export interface CombineRecord extends Pick<RunIdentity, 'version' | 'options' | 'inputs'> {
  readonly format: typeof COMBINE_FORMAT;
  readonly formatVersion: number;
  readonly summary: Omit<CombineSummary, 'warnings'> & { readonly setCount: number };
  readonly warnings: readonly string[];
  /** How many rows have each status. */
  readonly statuses: Readonly<Record<string, number>>;
}

/** Undefined if the results have no record, or that of a scan. Call it after `readRunRecord`, which refuses damage. */
export async function readCombineRecord(results: string): Promise<CombineRecord | undefined> {
  const path = runRecordPath(results);
  const record: CombineRecord | null = JSON.parse(
    (await readFile(path, 'utf8').catch(() => 'null')).replace(/^\uFEFF/, ''),
  );
  if (record?.format !== COMBINE_FORMAT) return undefined;
  checkFormatVersion(path, record.formatVersion, COMBINE_RECORD_FORMAT.formatVersion);
  const { options, statuses, summary, inputs, warnings } = record;
  if (options && statuses && summary?.droppedVariants && Array.isArray(inputs) && Array.isArray(warnings))
    return record;
  throw new InputError(`${path}: some of its fields are missing. Restore it, or run combine again.`);
}

/** The record as lists for the report. */
export function describeCombination({ summary, statuses, inputs, options, version }: CombineRecord): FactList[] {
  const counts = (prefix: string, byName: Readonly<Record<string, number>>): [string, string][] =>
    Object.entries(byName).map(([name, count]) => [`${prefix}${name}`, Number(count).toLocaleString('en-US')]);
  const read = counts('', { 'Rows read': summary.rowsRead, Combined: summary.variantsUsed });
  const settings = [...inputs.map(({ option, path }) => [option, path] as const), ...Object.entries(options)];
  return [
    { heading: 'P-values', facts: [...read, ...counts('Left out: ', summary.droppedVariants)] },
    {
      heading: 'Sets',
      facts: [...counts('', { Defined: summary.setCount }), ...counts('Rows with status: ', statuses)],
    },
    {
      heading: 'Inputs and options',
      facts: [
        ...settings.map(([option, value]): [string, string] => [flagOf(option), String(value)]),
        ['cauchyflow', version],
      ],
    },
  ];
}
