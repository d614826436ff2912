import { existsSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { runDifference, shardName, touchedInput } from '../compare-runs.js';
import { CURRENT_RULES, rulesOf } from '../rules.js';
import { checkFormatVersion, type RunIdentity } from '../run-record.js';
import type { ScanColumns } from '../scan-result.js';
import { RecordFile } from './record-file.js';

export const CHECKPOINT_FORMAT = { format: 'cauchyflow-checkpoint', formatVersion: 2 } as const;

/** The scan that a journal belongs to. It is the file's first record. */
export interface JournalHeader extends RunIdentity {
  readonly columns: ScanColumns;
  readonly traits: readonly string[];
  /** Whether it holds every selected variant, or the ten strongest of each set. */
  readonly allVariants: boolean;
}

type StoredHeader = JournalHeader & { readonly format: string; readonly formatVersion: number };

const refusal = (path: string, cause: string): InputError =>
  new InputError(`Cannot resume from ${path}: ${cause}. To start afresh, delete it or leave out --resume.`);

export function readHeader(path: string, record: unknown): StoredHeader {
  const stored = record as StoredHeader | null;
  if (stored?.format !== CHECKPOINT_FORMAT.format) throw refusal(path, 'its first line is damaged');
  checkFormatVersion(path, stored.formatVersion, CHECKPOINT_FORMAT.formatVersion);
  if (rulesOf(stored) > CURRENT_RULES) throw refusal(path, 'it follows the rules of a newer cauchyflow');
  return stored;
}

/** The rules under which a scan goes on from `path`: those that it began with. */
export function rulesOfCheckpoint(path: string): number {
  if (!existsSync(path)) return CURRENT_RULES;
  const file = new RecordFile(path, 'r+');
  try {
    const first = file.records().next().value;
    return first ? rulesOf(readHeader(path, first.record)) : CURRENT_RULES;
  } finally {
    file.close();
  }
}

/** A later version may have more columns. The scan then ends with those that it began with. */
const canFill = (stored: ScanColumns, wanted: ScanColumns): boolean =>
  (['results', 'splits', 'variants'] as const).every((table) =>
    stored[table].every(({ name, type }) => wanted[table].some((other) => other.name === name && other.type === type)),
  );

function whyNotResumable(stored: JournalHeader, wanted: JournalHeader): string | undefined {
  const difference = runDifference(stored, wanted);
  if (difference) return difference;
  const touched = touchedInput(stored, wanted);
  if (touched) return `${touched} has been modified since`;
  if (shardName(stored) !== shardName(wanted))
    return `--shard is ${shardName(stored)} there, and ${shardName(wanted)} here`;
  if (stored.allVariants !== wanted.allVariants)
    return `--variants-out is given only ${stored.allVariants ? 'there' : 'here'}`;
  const sameTraits = JSON.stringify(stored.traits) === JSON.stringify(wanted.traits);
  return sameTraits && canFill(stored.columns, wanted.columns) ? undefined : 'its traits or columns differ';
}

export function checkResumable(path: string, stored: JournalHeader, wanted: JournalHeader): void {
  const difference = whyNotResumable(stored, wanted);
  if (difference) throw refusal(path, `it is from another scan (${difference})`);
}
