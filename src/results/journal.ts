import { existsSync, rmSync } from 'node:fs';
import { InputError } from '../errors.js';
import { withLogColumns } from './cells.js';
import { runDifference, shardName, touchedInput } from './compare-runs.js';
import { DroppedVariants } from './dropped-variants.js';
import { type Extent, RecordFile } from './record-file.js';
import { checkFormatVersion, type RunIdentity } from './run-record.js';
import type { ResultRow, ScanColumns, SetResult } from './scan-result.js';
import type { Cell, Column, Row } from './table.js';

const CHECKPOINT_FORMAT = { format: 'cauchyflow-checkpoint', formatVersion: 1 } as const;

/** The scan that a journal belongs to. It is the file's first record. */
export interface JournalHeader extends RunIdentity {
  readonly columns: ScanColumns;
  readonly traits: readonly string[];
  /** Whether it holds every selected variant, or the ten strongest of each set. */
  readonly allVariants: boolean;
}

/** Rows are stored as their cells, in the order of the columns with their logarithms. */
type StoredResult = readonly [
  row: Cell[],
  splits: Cell[][],
  variants: Cell[][],
  dropped: Readonly<Record<string, number>>,
];

/** Every later record is one set with all its traits. */
interface StoredSet {
  readonly set: number;
  readonly results: readonly StoredResult[];
}

// JSON has no infinity, so in a column of numbers that is stored as text.
const pack = (row: Row, columns: readonly Column[]): Cell[] =>
  columns.map(({ name }) => (Math.abs(row[name] as number) === Infinity ? String(row[name]) : (row[name] ?? null)));

function unpack(cells: readonly Cell[], columns: readonly Column[]): Row {
  const row: Record<string, Cell> = {};
  columns.forEach(({ name, type }, at) => {
    row[name] = type !== 'text' && typeof cells[at] === 'string' ? Number(cells[at]) : cells[at];
  });
  return row;
}

function whyNotResumable(stored: JournalHeader, wanted: JournalHeader): string | undefined {
  const difference = runDifference(stored, wanted);
  if (difference) return difference;
  const touched = touchedInput(stored, wanted);
  if (touched) return `${touched} has been modified since`;
  if (shardName(stored) !== shardName(wanted))
    return `--shard is ${shardName(stored)} there, and ${shardName(wanted)} here`;
  if (stored.allVariants !== wanted.allVariants)
    return `--variants-out is given only ${stored.allVariants ? 'there' : 'here'}`;
  const shape = ({ columns, traits }: JournalHeader): string => JSON.stringify([columns, traits]);
  return shape(stored) === shape(wanted) ? undefined : 'its traits or columns differ';
}

/**
 * Keeps finished sets on disk in the order in which they come, and gives them back in the order of their definitions.
 * Beside a result file it is the checkpoint. In memory it holds a few numbers per set.
 */
export class Journal {
  /** Over every finished set, also those of an earlier run. */
  readonly dropped: DroppedVariants;
  /** The version of cauchyflow that began the file, where that is not this one. */
  begunBy?: string;
  private readonly finished = new Map<number, Extent>();
  private readonly arriving = new Map<number, StoredResult[]>();
  private readonly columns: readonly [Column[], Column[], Column[]];
  private earlier: ReadonlySet<number> = new Set();
  private file?: RecordFile;

  /** Starts afresh. An older file at `path` stays until the first set is finished. */
  constructor(
    readonly path: string,
    readonly header: JournalHeader,
  ) {
    this.dropped = new DroppedVariants(header.traits);
    const { results, splits, variants } = header.columns;
    this.columns = [withLogColumns(results), withLogColumns(splits), withLogColumns(variants)];
  }

  /** Goes on from the file at `path`, if there is one. */
  static resume(path: string, header: JournalHeader): Journal {
    const journal = new Journal(path, header);
    if (!existsSync(path)) return journal;
    const file = new RecordFile(path, 'r+');
    try {
      journal.load(file);
    } finally {
      if (!journal.file) file.close();
    }
    return journal;
  }

  get setsDone(): number {
    return this.finished.size;
  }

  /** Whether an earlier run finished this set. The answer does not change during the scan. */
  resumed(setIndex: number): boolean {
    return this.earlier.has(setIndex);
  }

  add({ setIndex, traitIndex, row, splits, variants, dropped = {} }: SetResult): void {
    const [ofRows, ofSplits, ofVariants] = this.columns;
    const results = this.arriving.get(setIndex) ?? [];
    if (this.finished.has(setIndex) || results[traitIndex]) throw new Error(`The set ${row.set} was tested twice.`);
    results[traitIndex] = [
      pack(row, ofRows),
      splits.map((split) => pack(split, ofSplits)),
      variants.map((variant) => pack(variant, ofVariants)),
      dropped,
    ];
    this.arriving.set(setIndex, results);
    if (!this.header.traits.every((_, trait) => results[trait])) return;
    this.arriving.delete(setIndex);
    const record: StoredSet = { set: setIndex, results };
    this.finish(record, (this.file ?? this.create()).append(record));
  }

  /** By set, then by trait. */
  *results(): Generator<SetResult> {
    if (this.arriving.size > 0) throw new Error(`${this.arriving.size} sets ended without a result for every trait.`);
    const [ofRows, ofSplits, ofVariants] = this.columns;
    for (const [setIndex, extent] of [...this.finished].sort(([one], [other]) => one - other)) {
      const stored = this.file?.read(extent) as StoredSet | undefined;
      if (stored?.set !== setIndex)
        throw new Error(`${this.path} changed during the scan. Check that no other scan writes to the same file.`);
      for (const [traitIndex, [row, splits, variants, dropped]] of stored.results.entries()) {
        yield {
          setIndex,
          traitIndex,
          row: unpack(row, ofRows) as ResultRow,
          splits: splits.map((split) => unpack(split, ofSplits)),
          variants: variants.map((variant) => unpack(variant, ofVariants)),
          dropped,
        };
      }
    }
  }

  /** Keeps the file, unless this scan made it and it holds no set. */
  close(): void {
    if (this.file && this.setsDone === 0) rmSync(this.path, { force: true });
    this.file?.close();
    this.file = undefined;
  }

  remove(): void {
    this.close();
    rmSync(this.path, { force: true });
  }

  private finish({ set, results }: StoredSet, extent: Extent): void {
    if (this.finished.has(set)) return;
    this.finished.set(set, extent);
    for (const [trait, [, , , dropped]] of results.entries()) this.dropped.add(this.header.traits[trait], dropped);
  }

  private create(): RecordFile {
    rmSync(this.path, { force: true });
    this.file = new RecordFile(this.path, 'wx+');
    this.file.append({ ...CHECKPOINT_FORMAT, ...this.header });
    return this.file;
  }

  private load(file: RecordFile): void {
    const refuse = (cause: string): InputError =>
      new InputError(`Cannot resume from ${this.path}: ${cause}. To start afresh, delete it or leave out --resume.`);
    const records = file.records();
    const first = records.next().value;
    // Nothing sound in it: the scan was stopped while it wrote the header.
    if (!first) return;
    const stored = first.record as JournalHeader & typeof CHECKPOINT_FORMAT;
    if (stored?.format !== CHECKPOINT_FORMAT.format) throw refuse('its first line is damaged');
    checkFormatVersion(this.path, stored.formatVersion, CHECKPOINT_FORMAT.formatVersion);
    const difference = whyNotResumable(stored, this.header);
    if (difference) throw refuse(`it is from another scan (${difference})`);
    for (const { offset, length, record } of records) this.finish(record as StoredSet, { offset, length });
    this.earlier = new Set(this.finished.keys());
    if (stored.version !== this.header.version) this.begunBy = stored.version;
    file.trim();
    this.file = file;
  }
}
