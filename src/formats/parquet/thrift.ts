import { ensure } from '../columns/column-file.js';

const [STOP, TRUE, FALSE, BYTE, I64, DOUBLE, BINARY, LIST, SET, STRUCT] = [0, 1, 2, 3, 6, 7, 8, 9, 10, 12];
const DEEPEST = 32;

/** Walks Thrift's compact protocol without building anything. Past the end of its bytes it reads zeros. */
export class ThriftCursor {
  at = 0;
  private depth = 0;

  constructor(readonly bytes: Uint8Array) {}

  integer(): number {
    const zigzag = this.varint();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }

  /** Offers each field to `read`, by its number. A field that `read` does not move past is skipped. */
  struct(read?: (field: number) => void): void {
    ensure(++this.depth < DEEPEST, 'its fields are nested too deeply');
    for (let field = 0, header = this.bytes[this.at++]; (header & 15) !== STOP; header = this.bytes[this.at++]) {
      field = header >> 4 === 0 ? this.integer() : field + (header >> 4);
      const start = this.at;
      read?.(field);
      if (this.at === start) this.skip(header & 15);
    }
    this.depth--;
  }

  /** Calls `read` at each item, which must move past it. Returns their number. */
  list(read?: (item: number, length: number) => void): number {
    ensure(++this.depth < DEEPEST, 'its fields are nested too deeply');
    const header = this.bytes[this.at++];
    const length = header >> 4 === 15 ? this.varint() : header >> 4;
    ensure(!read || length <= this.bytes.length - this.at, 'a list runs past its end');
    for (let item = 0; item < length && this.at <= this.bytes.length; item++) {
      if (read) read(item, length);
      else this.skip((header & 15) <= FALSE ? BYTE : header & 15);
    }
    this.depth--;
    return length;
  }

  binary(): Uint8Array {
    const length = this.varint();
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  private varint(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  }

  private skip(type: number): void {
    if (type === STRUCT) this.struct();
    else if (type === LIST || type === SET) this.list();
    else if (type === BINARY) this.at = this.varint() + this.at;
    else if (type === DOUBLE) this.at += 8;
    else if (type === BYTE) this.at += 1;
    else if (type > BYTE && type <= I64) this.varint();
    else ensure(type === TRUE || type === FALSE, `a field has the unknown type ${type}`);
  }
}

/**
 * The length of the struct that starts `bytes`, or undefined if it runs past them. hyparquet allocates whatever a
 * list's length asks for, so it gets only structs that this has walked.
 */
export function measureStruct(bytes: Uint8Array): number | undefined {
  const cursor = new ThriftCursor(bytes);
  cursor.struct();
  return cursor.at <= bytes.length ? cursor.at : undefined;
}
