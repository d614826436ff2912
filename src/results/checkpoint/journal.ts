import { existsSync, rmSync } from 'node:fs';
import { DroppedVariants } from '../dropped-variants.js';
import { isMaskRow } from '../mask-rows.js';
import { TopContenders } from '../result-tally.js';
import type { ResultRow, ScanColumns, SetResult } from '../scan-result.js';
import type { Cell } from '../table.js';
import { CHECKPOINT_FORMAT, checkResumable, type JournalHeader, readHeader } from './checkpoint-header.js';
import { type Extent, RecordFile } from './record-file.js';
import { type RowCodec, rowCodec } from './stored-rows.js';

/** Splits and variants are null where no output needs them. */
type StoredResult = readonly [
  row: Cell[],
  splits: Cell[][] | null,
  variants: Cell[][] | null,
  dropped: Readonly<Record<string, number>>,
  masks?: readonly StoredResult[],
];

/** Every record after the header is one set, with all its traits or with one batch of them. */
interface StoredSet {
  readonly set: number;
  /** The trait of the first result. Default 0. */
  readonly first?: number;
  readonly results: readonly StoredResult[];
}

/** A set's records, which hold its first `traits` traits. */
interface Finished {
  readonly traits: number;
  readonly extents: readonly Extent[];
}

export interface JournalOptions {
  /** Whether every set's splits are needed, and not only those of the run record's top sets. */
  readonly allSplits?: boolean;
  /** The trait after the last of each batch. Default: one batch. */
  readonly batchEnds?: readonly number[];
  /** Whether a stored set may stand. One that may not is tested again. */
  readonly trusts?: (setIndex: number, rows: readonly ResultRow[]) => boolean;
}

/**
 * Keeps finished sets on disk in the order in which they come, and gives them back in the order of their definitions.
 * Beside a result file it is the checkpoint. In memory it holds a few numbers per set.
 */
export class Journal {
  /** Over every finished set, also those of an earlier run. */
  readonly dropped: DroppedVariants;
  /** Those that the scan began with. */
  readonly columns: ScanColumns;
  /** The version of cauchyflow that began the file, where that is not this one. */
  begunBy?: string;
  /** Sets in the file that are tested again. */
  readonly distrusted = new Set<number>();
  private readonly finished = new Map<number, Finished>();
  private readonly arriving = new Map<number, StoredResult[]>();
  /** The rows of masks, until their set's own row follows. */
  private readonly masks: StoredResult[] = [];
  private readonly codecs: readonly [RowCodec, RowCodec, RowCodec];
  private readonly contenders: TopContenders;
  /** By set, how many traits an earlier run finished. */
  private earlier: ReadonlyMap<number, number> = new Map();
  private earlierBytes = 0;
  private file?: RecordFile;

  /** Starts afresh. An older file at `path` stays until the first set is finished. */
  constructor(
    readonly path: string,
    readonly header: JournalHeader,
    private readonly options: JournalOptions = {},
    private readonly formatVersion: number = CHECKPOINT_FORMAT.formatVersion,
  ) {
    this.dropped = new DroppedVariants(header.traits);
    this.columns = header.columns;
    const { results, splits, variants } = header.columns;
    this.codecs = [
      rowCodec(formatVersion, results),
      rowCodec(formatVersion, splits),
      rowCodec(formatVersion, variants),
    ];
    this.contenders = new TopContenders(results, header.traits.length);
  }

  /** Goes on from the file at `path`, if there is one, in that file's format. */
  static resume(path: string, header: JournalHeader, options: JournalOptions = {}): Journal {
    if (!existsSync(path)) return new Journal(path, header, options);
    const file = new RecordFile(path, 'r+');
    let journal: Journal | undefined;
    try {
      const records = file.records();
      const first = records.next().value;
      // Nothing sound in it: the scan was stopped while it wrote the header.
      if (!first) return new Journal(path, header, options);
      const stored = readHeader(path, first.record);
      checkResumable(path, stored, header);
      journal = new Journal(path, { ...header, columns: stored.columns }, options, stored.formatVersion);
      for (const { record, ...extent } of records) journal.load(record as StoredSet, extent);
      journal.earlier = new Map([...journal.finished].map(([set, { traits }]) => [set, traits]));
      if (stored.version !== header.version) journal.begunBy = stored.version;
      journal.earlierBytes = file.trim();
      journal.file = file;
      return journal;
    } finally {
      if (!journal?.file) file.close();
    }
  }

  /** For some traits or for all. */
  get setsDone(): number {
    return this.finished.size;
  }

  /** Whether an earlier run finished this set for the traits before `end`. The answer does not change during the scan. */
  resumed(setIndex: number, end = this.header.traits.length): boolean {
    return (this.earlier.get(setIndex) ?? 0) >= end;
  }

  /** A set's batches must come in order. */
  add({ setIndex, traitIndex, row, splits, variants, dropped = {} }: SetResult): void {
    const [ofRows, ofSplits, ofVariants] = this.codecs;
    const first = this.finished.get(setIndex)?.traits ?? 0;
    const end = this.options.batchEnds?.find((end) => end > first) ?? this.header.traits.length;
    // An earlier run with other memory had other batches.
    if (first < this.header.traits.length && this.resumed(setIndex, traitIndex + 1)) return;
    const results = this.arriving.get(setIndex) ?? [];
    if (traitIndex < first || results[traitIndex - first]) throw new Error(`The set ${row.set} was tested twice.`);
    const isDetailed = !isMaskRow(row) && (this.contenders.offer(traitIndex, row) || this.formatVersion === 1);
    const stored = [
      ofRows.pack(row),
      isDetailed || this.options.allSplits ? splits.map(ofSplits.pack) : null,
      isDetailed || this.header.allVariants ? variants.map(ofVariants.pack) : null,
      dropped,
    ] as const;
    if (isMaskRow(row)) {
      this.masks.push(stored);
      return;
    }
    results[traitIndex - first] = this.masks.length > 0 ? [...stored, this.masks.splice(0)] : stored;
    this.arriving.set(setIndex, results);
    for (let at = end - first - 1; at >= 0; at--) if (!results[at]) return;
    this.arriving.delete(setIndex);
    const record: StoredSet = { set: setIndex, ...(first > 0 && { first }), results };
    this.finish(record, (this.file ?? this.create()).append(record));
  }

  /** By set, then by trait. */
  *results(): Generator<SetResult> {
    const { traits } = this.header;
    const unfinished =
      this.arriving.size || [...this.finished.values()].filter((set) => set.traits < traits.length).length;
    if (unfinished > 0) throw new Error(`${unfinished} sets ended without a result for every trait.`);
    for (const [setIndex, { extents }] of [...this.finished].sort(([one], [other]) => one - other)) {
      let traitIndex = 0;
      for (const extent of extents) {
        const stored = this.file?.read(extent) as StoredSet | undefined;
        if (stored?.set !== setIndex)
          throw new Error(`${this.path} changed during the scan. Check that no other scan writes to the same file.`);
        for (const own of stored.results.slice(traitIndex - (stored.first ?? 0))) {
          for (const result of [...(own[4] ?? []), own]) yield { setIndex, traitIndex, ...this.unpack(result) };
          traitIndex++;
        }
      }
    }
  }

  /** Takes back every set that this run added, after a failure that casts doubt on them. Then close it. */
  withdraw(): void {
    for (const set of this.finished.keys()) if (!this.earlier.has(set)) this.finished.delete(set);
    this.file?.trim(this.earlierBytes);
  }

  /** Keeps the file, unless it holds no set. */
  close(): void {
    if (this.file && this.setsDone === 0 && this.distrusted.size === 0) rmSync(this.path, { force: true });
    this.file?.close();
    this.file = undefined;
  }

  remove(): void {
    this.close();
    rmSync(this.path, { force: true });
  }

  private unpack([row, splits, variants, dropped]: StoredResult): Omit<SetResult, 'setIndex' | 'traitIndex'> {
    const [ofRows, ofSplits, ofVariants] = this.codecs;
    return {
      row: ofRows.unpack(row) as ResultRow,
      splits: splits?.map(ofSplits.unpack) ?? [],
      variants: variants?.map(ofVariants.unpack) ?? [],
      dropped,
    };
  }

  /** It takes the traits that follow on from those that the set has. */
  private load({ set, first = 0, results: all }: StoredSet, extent: Extent): void {
    const done = this.finished.get(set)?.traits ?? 0;
    const results = first > done ? [] : all.slice(done - first);
    if (results.length === 0) return;
    const { allSplits, trusts } = this.options;
    const rows = results.map(([row]) => this.codecs[0].unpack(row) as ResultRow);
    if ((allSplits && results.some(([, splits]) => splits === null)) || trusts?.(set, rows) === false) {
      this.distrusted.add(set);
      return;
    }
    this.distrusted.delete(set);
    for (const [at, row] of rows.entries()) this.contenders.offer(done + at, row);
    this.finish({ set, first: done, results }, extent);
  }

  private finish({ set, first = 0, results }: StoredSet, extent: Extent): void {
    const extents = [...(this.finished.get(set)?.extents ?? []), extent];
    this.finished.set(set, { traits: first + results.length, extents });
    for (const [at, [, , , dropped]] of results.entries()) this.dropped.add(this.header.traits[first + at], dropped);
  }

  private create(): RecordFile {
    rmSync(this.path, { force: true });
    this.file = new RecordFile(this.path, 'wx+');
    this.file.append({ ...CHECKPOINT_FORMAT, ...this.header });
    return this.file;
  }
}
