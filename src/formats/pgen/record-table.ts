import { sharedDoubles } from '../../resources/shared-arrays.js';
import { damaged, type PositionedFile } from '../shared/positioned-file.js';
import { HEADER_BYTES, type IndexedLayout, type PgenHeader } from './header.js';

const BLOCK_RECORDS = 2 ** 16;
/** Opening notes the offset of every so many records, so that a decoding reads little of the table. */
const STRETCH_RECORDS = 2 ** 10;
const TABLE = 'the table of records';

export const DOSAGE_BITS = 0x60;

export interface RecordPlace {
  readonly record: number;
  readonly type: number;
  readonly offset: number;
  readonly length: number;
}

/** Such a record lists its differences from the last record that is not of this kind. */
export function isLdCompressed(type: number): boolean {
  return (type & 6) === 2;
}

/** A stretch of the table. It keeps a running offset, so that finding rising records adds each length once. */
class Stretch {
  readonly count: number;
  private readonly types: Buffer;
  private readonly lengths: Buffer;
  private summedRows = 0;
  private summedBytes = 0;

  /** `start` is the offset of the record `first`. */
  constructor(
    file: PositionedFile,
    recordCount: number,
    private readonly layout: IndexedLayout,
    readonly first: number,
    private readonly start: number,
  ) {
    const { typeBits, lengthBytes, otherBits } = layout;
    const block = Math.floor(first / BLOCK_RECORDS);
    const row = first % BLOCK_RECORDS;
    const blockBytes = (BLOCK_RECORDS / 8) * (typeBits + 8 * lengthBytes + otherBits);
    const typesAt = HEADER_BYTES + 8 * Math.ceil(recordCount / BLOCK_RECORDS) + block * blockBytes;
    const lengthsAt = typesAt + Math.ceil((Math.min(BLOCK_RECORDS, recordCount - first + row) * typeBits) / 8);
    this.count = Math.min(STRETCH_RECORDS, recordCount - first);
    this.types = file.read(typesAt + (row * typeBits) / 8, Math.ceil((this.count * typeBits) / 8), TABLE);
    this.lengths = file.read(lengthsAt + row * lengthBytes, this.count * lengthBytes, TABLE);
  }

  type(row: number): number {
    return this.layout.typeBits === 8 ? this.types[row] : (this.types[row >> 1] >> (4 * (row & 1))) & 15;
  }

  offset(row: number): number {
    while (this.summedRows < row) this.summedBytes += this.length(this.summedRows++);
    while (this.summedRows > row) this.summedBytes -= this.length(--this.summedRows);
    return this.start + this.summedBytes;
  }

  length(row: number): number {
    const { lengthBytes } = this.layout;
    let length = 0;
    for (let byte = lengthBytes - 1; byte >= 0; byte--) length = length * 256 + this.lengths[row * lengthBytes + byte];
    return length;
  }
}

export interface TableSurvey {
  readonly hasDosages: boolean;
  /** The offset of each stretch's first record, in shared memory. */
  readonly starts: Float64Array;
}

/** Checks that the records fill the .pgen's `size` bytes without a gap. `file` is the one that holds the table. */
export function surveyTable(
  { path, recordCount, layout }: PgenHeader,
  file: PositionedFile,
  size: number,
): TableSurvey {
  const starts = sharedDoubles(Math.ceil(recordCount / STRETCH_RECORDS));
  let types = 0;
  let end = size;
  if (layout.kind === 'fixed') {
    types = layout.recordType;
    end = layout.firstRecord + recordCount * layout.recordBytes;
  } else {
    for (let first = 0; first < recordCount; first += STRETCH_RECORDS) {
      if (first % BLOCK_RECORDS === 0) {
        const start = Number(file.read(HEADER_BYTES + (8 * first) / BLOCK_RECORDS, 8, TABLE).readBigUInt64LE());
        if (first > 0 && start !== end) {
          throw damaged(path, `variant ${first + 1} starts at byte ${start}, but the one before ends at ${end}`);
        }
        end = start;
      }
      starts[first / STRETCH_RECORDS] = end;
      const stretch = new Stretch(file, recordCount, layout, first, end);
      for (let row = 0; row < stretch.count; row++) types |= stretch.type(row);
      end = stretch.offset(stretch.count);
    }
  }
  if (end > size || (end < size && !(layout.kind === 'indexed' && layout.hasFooter))) {
    throw damaged(path, `it ends at byte ${size}, but its ${recordCount} variants end at byte ${end}`);
  }
  return { hasDosages: (types & DOSAGE_BITS) !== 0, starts };
}

/** Finds any record of a PGEN, holding one stretch of its table at a time. */
export class RecordTable {
  private stretch?: Stretch;

  /** `file` is the one that holds the table. */
  constructor(
    private readonly header: PgenHeader & Pick<TableSurvey, 'starts'>,
    private readonly file: PositionedFile,
  ) {}

  place(record: number): RecordPlace {
    const { layout } = this.header;
    if (layout.kind === 'fixed') {
      const length = layout.recordBytes;
      return { record, type: layout.recordType, offset: layout.firstRecord + record * length, length };
    }
    const stretch = this.stretchOf(record);
    const row = record - stretch.first;
    return { record, type: stretch.type(row), offset: stretch.offset(row), length: stretch.length(row) };
  }

  /** The record on which an LD-compressed one builds. `known` is a record that is at or before it, with its base. */
  baseOf(record: number, known: { readonly record: number; readonly base: number }): number {
    for (let earlier = record; earlier >= record - (record % BLOCK_RECORDS); earlier--) {
      if (earlier === known.record) return known.base;
      if (!isLdCompressed(this.stretchOf(earlier).type(earlier % STRETCH_RECORDS))) return earlier;
    }
    throw damaged(this.header.path, `variant ${record + 1} builds on an earlier one, and its block has none`);
  }

  private stretchOf(record: number): Stretch {
    const first = record - (record % STRETCH_RECORDS);
    if (this.stretch?.first !== first) {
      const { recordCount, layout, starts } = this.header;
      this.stretch = new Stretch(
        this.file,
        recordCount,
        layout as IndexedLayout,
        first,
        starts[first / STRETCH_RECORDS],
      );
    }
    return this.stretch;
  }
}

/** The file to give to a `RecordTable`. */
export function tablePath({ path, layout }: PgenHeader): string {
  return layout.kind === 'indexed' ? layout.tablePath : path;
}
