import { readFile } from 'node:fs/promises';
import { InputError } from '../errors.js';
import type { Inflation } from '../stats/inflation.js';
import type { ScanSummary } from './scan-result.js';
import type { Column, Row } from './table.js';

export const RUN_RECORD_FORMAT = { format: 'cauchyflow-run', formatVersion: 2 } as const;

/** `combine` keeps a record of another shape under the same name. */
export const COMBINE_FORMAT = 'cauchyflow-combine';

/** One file that a scan read. */
export interface InputFile {
  /** The option that named it, or named the file that it goes with. */
  readonly option: string;
  readonly path: string;
  /** Absent, like `sha256`, for a pipe or a source in memory. */
  readonly bytes?: number;
  readonly sha256?: string;
  /** Only for a large genotype file, whose `sha256` covers blocks spread through it: when it last changed. */
  readonly modified?: string;
}

/** What decides the results of a scan. */
export interface RunIdentity {
  /** Of cauchyflow. */
  readonly version: string;
  /** The edition of the statistical rules. Absent in what the first release wrote, whose rules are 1. */
  readonly rules?: number;
  /** The options that were given and can change a result, by their names in the library. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly inputs: readonly InputFile[];
  /** `index` starts at 1. */
  readonly shard?: { readonly index: number; readonly count: number };
}

export interface TableRecord {
  /** For a table of splits or variants: its path from the folder of the result file. */
  readonly file?: string;
  readonly columns: readonly Column[];
  readonly rows: number;
  /** Of the cells, so it is the same in every format. */
  readonly sha256: string;
}

export interface TestInflation extends Inflation {
  readonly trait: string;
  /** The NAME of the column `p_NAME`. */
  readonly test: string;
}

/** One of a trait's best sets. Every p in these rows has its `mlog10p_` beside it. */
export interface TopSet {
  readonly set: string;
  readonly trait: string;
  readonly row: Row;
  /** The first 100 splits. */
  readonly splits: readonly Row[];
  /** The ten strongest variants; with masks, up to 300 of a hit. */
  readonly variants: readonly Row[];
  /** The rows of its masks. */
  readonly masks?: readonly Row[];
  /** For a pathway of `enrich`, its ten strongest genes. */
  readonly genes?: readonly Row[];
}

/** `FILE.run.json`. It holds no time and no thread count, so equal scans give equal records. */
export interface RunRecord extends RunIdentity {
  readonly format: typeof RUN_RECORD_FORMAT.format;
  readonly formatVersion: number;
  readonly summary: Omit<ScanSummary, 'warnings'>;
  readonly warnings: readonly string[];
  /** For each trait and test that has enough sets. */
  readonly inflation: readonly TestInflation[];
  readonly tables: {
    readonly results: TableRecord;
    readonly splits?: TableRecord;
    readonly variants?: TableRecord;
    readonly gwas?: TableRecord;
  };
  /** How many rows have each status. */
  readonly statuses: Readonly<Record<string, number>>;
  /** Trait by trait, best first, by the least p of the tests. */
  readonly topSets: readonly TopSet[];
}

export const runRecordPath = (results: string): string => `${results}.run.json`;

/** Refuses a stored file whose format is newer than this program. */
export function checkFormatVersion(path: string, found: unknown, newest: number): void {
  if (Number(found) <= newest) return;
  throw new InputError(
    `${path} has format version ${found}, and this cauchyflow reads up to version ${newest}. Upgrade cauchyflow.`,
  );
}

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;

/** The record beside a result file, or undefined if there is none. */
export async function readRunRecord(results: string): Promise<RunRecord | undefined> {
  const path = runRecordPath(results);
  const damaged = (cause: string): InputError =>
    new InputError(`${path} is not the record of a scan: ${cause}. Restore it, or run the scan again.`);
  let record: RunRecord | null;
  try {
    record = JSON.parse((await readFile(path, 'utf8')).replace(/^\uFEFF/, ''));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw damaged((error as Error).message);
  }
  if (String(record?.format) === COMBINE_FORMAT) return undefined;
  if (record?.format !== RUN_RECORD_FORMAT.format) throw damaged(`"format" is not "${RUN_RECORD_FORMAT.format}"`);
  checkFormatVersion(path, record.formatVersion, RUN_RECORD_FORMAT.formatVersion);
  const { options, statuses, summary, tables, inputs, warnings, inflation, topSets } = record;
  const lists = [inputs, warnings, inflation, topSets, summary?.traits, tables?.results?.columns];
  if (![options, statuses, summary?.genotypes].every(isObject) || !lists.every(Array.isArray))
    throw damaged('some of its fields are missing');
  return record;
}

/** How many rows stand for a set and a trait, which those of masks do not. */
export const setRows = ({ statuses }: RunRecord): number =>
  Object.values(statuses).reduce((sum, rows) => sum + rows, 0);
