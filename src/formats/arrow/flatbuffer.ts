import { ensure } from '../columns/column-file.js';

/** A FlatBuffers table, with fields by their number in the schema. Every read is checked against the buffer's end. */
export class FlatTable {
  private constructor(
    private readonly bytes: Buffer,
    private readonly start: number,
  ) {}

  static root(bytes: Buffer): FlatTable {
    return new FlatTable(bytes, bytes.readUInt32LE(0));
  }

  integer(field: number, size: 1 | 2 | 4 | 8, absent = 0): number {
    const at = this.find(field);
    if (at === undefined) return absent;
    return size === 8 ? Number(this.bytes.readBigInt64LE(at)) : this.bytes.readIntLE(at, size);
  }

  table(field: number): FlatTable | undefined {
    const at = this.find(field);
    return at === undefined ? undefined : new FlatTable(this.bytes, this.follow(at));
  }

  text(field: number): string {
    return this.vector(field, 1).toString();
  }

  /** The length of a vector of tables. */
  count(field: number): number {
    return this.vector(field, 4).length / 4;
  }

  tables(field: number): FlatTable[] {
    const offsets = this.vector(field, 4);
    const first = offsets.byteOffset - this.bytes.byteOffset;
    return Array.from(
      { length: offsets.length / 4 },
      (_, at) => new FlatTable(this.bytes, this.follow(first + 4 * at)),
    );
  }

  /** A vector of structs, each of `width` 64-bit integers, back to back. */
  longs(field: number, width: number): Float64Array {
    const bytes = this.vector(field, 8 * width);
    return Float64Array.from({ length: bytes.length / 8 }, (_, at) => Number(bytes.readBigInt64LE(8 * at)));
  }

  private vector(field: number, itemBytes: number): Buffer {
    const at = this.find(field);
    if (at === undefined) return this.bytes.subarray(0, 0);
    const start = this.follow(at) + 4;
    const end = start + this.bytes.readUInt32LE(start - 4) * itemBytes;
    ensure(end <= this.bytes.length, 'a list runs past its end');
    return this.bytes.subarray(start, end);
  }

  private follow(at: number): number {
    return at + this.bytes.readUInt32LE(at);
  }

  private find(field: number): number | undefined {
    const directory = this.start - this.bytes.readInt32LE(this.start);
    const slot = 4 + 2 * field;
    const offset = slot < this.bytes.readUInt16LE(directory) ? this.bytes.readUInt16LE(directory + slot) : 0;
    return offset === 0 ? undefined : this.start + offset;
  }
}
