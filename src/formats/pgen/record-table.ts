import { damaged, type PositionedFile } from '../shared/positioned-file.js';
import { HEADER_BYTES, type IndexedLayout, type PgenHeader } from './header.js';

const BLOCK_RECORDS = 2 ** 16;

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

/** One block of the table. It keeps a running offset, so that finding rising records adds each length once. */
class TableBlock {
  readonly first: number;
  readonly count: number;
  readonly start: number;
  private readonly types: Buffer;
  private readonly lengths: Buffer;
  private summedRows = 0;
  private summedBytes = 0;

  constructor(
    file: PositionedFile,
    recordCount: number,
    private readonly layout: IndexedLayout,
    block: number,
  ) {
    const { typeBits, lengthBytes, otherBits } = layout;
    const blockBytes = (BLOCK_RECORDS / 8) * (typeBits + 8 * lengthBytes + otherBits);
    const position = HEADER_BYTES + 8 * Math.ceil(recordCount / BLOCK_RECORDS) + block * blockBytes;
    const what = 'the table of records';
    this.first = block * BLOCK_RECORDS;
    this.count = Math.min(BLOCK_RECORDS, recordCount - this.first);
    this.start = Number(file.read(HEADER_BYTES + 8 * block, 8, what).readBigUInt64LE());
    this.types = file.read(position, Math.ceil((this.count * typeBits) / 8), what);
    this.lengths = file.read(position + this.types.length, this.count * lengthBytes, what);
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

/** Finds any record of a PGEN, holding one block of its table at a time. */
export class RecordTable {
  private block?: TableBlock;

  /** `file` is the one that holds the table. */
  constructor(
    private readonly header: PgenHeader,
    private readonly file: PositionedFile,
  ) {}

  place(record: number): RecordPlace {
    const { layout } = this.header;
    if (layout.kind === 'fixed') {
      const length = layout.recordBytes;
      return { record, type: layout.recordType, offset: layout.firstRecord + record * length, length };
    }
    const block = this.blockOf(record, layout);
    const row = record - block.first;
    return { record, type: block.type(row), offset: block.offset(row), length: block.length(row) };
  }

  /** The record on which an LD-compressed one builds. `known` is a record that is at or before it, with its base. */
  baseOf(record: number, known: { readonly record: number; readonly base: number }): number {
    const block = this.blockOf(record, this.header.layout as IndexedLayout);
    for (let earlier = record; earlier >= block.first; earlier--) {
      if (earlier === known.record) return known.base;
      if (!isLdCompressed(block.type(earlier - block.first))) return earlier;
    }
    throw damaged(this.header.path, `variant ${record + 1} builds on an earlier one, and its block has none`);
  }

  /** Checks that the records fill the .pgen's `size` bytes without a gap, and tells whether any holds dosages. */
  survey(size: number): { hasDosages: boolean } {
    const { path, recordCount, layout } = this.header;
    let types = 0;
    let end = size;
    if (layout.kind === 'fixed') {
      types = layout.recordType;
      end = layout.firstRecord + recordCount * layout.recordBytes;
    } else {
      for (let first = 0; first < recordCount; first += BLOCK_RECORDS) {
        const block = this.blockOf(first, layout);
        if (first > 0 && block.start !== end) {
          throw damaged(path, `variant ${first + 1} starts at byte ${block.start}, but the one before ends at ${end}`);
        }
        for (let row = 0; row < block.count; row++) types |= block.type(row);
        end = block.offset(block.count);
      }
    }
    if (end > size || (end < size && !(layout.kind === 'indexed' && layout.hasFooter))) {
      throw damaged(path, `it ends at byte ${size}, but its ${recordCount} variants end at byte ${end}`);
    }
    return { hasDosages: (types & DOSAGE_BITS) !== 0 };
  }

  private blockOf(record: number, layout: IndexedLayout): TableBlock {
    const block = Math.floor(record / BLOCK_RECORDS);
    if (this.block?.first !== block * BLOCK_RECORDS) {
      this.block = new TableBlock(this.file, this.header.recordCount, layout, block);
    }
    return this.block;
  }
}

/** The file to give to a `RecordTable`. */
export function tablePath({ path, layout }: PgenHeader): string {
  return layout.kind === 'indexed' ? layout.tablePath : path;
}
