import { InputError } from '../../errors.js';
import type { PositionedFile } from '../shared/positioned-file.js';

/** Whole numbers and texts. Any other value reads as null. */
export type Cell = number | string | null;

const MAGIC = 'SQLite format 3\0';
const FILE_HEADER_BYTES = 100;
const INDEX_INTERIOR = 2;
const TABLE_INTERIOR = 5;
const INDEX_LEAF = 10;
const TABLE_LEAF = 13;
const FIRST_BLOB_TYPE = 12;
/** By serial type. */
const VALUE_BYTES = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0];

class Cursor {
  constructor(
    readonly bytes: Buffer,
    public at: number,
  ) {}

  varint(): number {
    let value = 0;
    for (let count = 0; count < 8; count++) {
      const byte = this.bytes.readUInt8(this.at++);
      value = value * 128 + (byte & 127);
      if (byte < 128) return value;
    }
    return value * 256 + this.bytes.readUInt8(this.at++);
  }
}

function readCell(payload: Buffer, type: number, at: number, size: number): Cell {
  if (type >= FIRST_BLOB_TYPE) return type % 2 === 1 ? payload.toString('utf8', at, at + size) : null;
  if (type === 8 || type === 9) return type - 8;
  if (type === 6) return Number(payload.readBigInt64BE(at));
  return type >= 1 && type <= 5 ? payload.readIntBE(at, size) : null;
}

/** The cells in the `wanted` columns, in that order. */
function readRow(payload: Buffer, wanted: readonly number[]): Cell[] {
  const types = new Cursor(payload, 0);
  const typesEnd = types.varint();
  const row: Cell[] = wanted.map(() => null);
  for (let column = 0, at = typesEnd; types.at < typesEnd; column++) {
    const type = types.varint();
    const size = type >= FIRST_BLOB_TYPE ? Math.floor((type - FIRST_BLOB_TYPE) / 2) : VALUE_BYTES[type];
    const place = wanted.indexOf(column);
    if (place >= 0) row[place] = readCell(payload, type, at, size);
    at += size;
  }
  return row;
}

/** The column names in the order of storage: a table without row IDs stores its key first. */
function storedColumns(sql: string): string[] {
  const key = /,\s*PRIMARY\s+KEY\s*\(([^)]*)\)/i.exec(sql);
  const names = (list: string): string[] => list.split(',').map((part) => /\w+/.exec(part)?.[0] ?? '');
  const declared = names(sql.slice(sql.indexOf('(') + 1, key?.index));
  return key && /WITHOUT\s+ROWID/i.test(sql) ? [...new Set([...names(key[1]), ...declared])] : declared;
}

/**
 * Just enough of SQLite's file format (sqlite.org/fileformat2.html) to list a table's rows, in no particular order.
 * Damage shows as an InputError or a RangeError.
 */
export class SqliteFile {
  private readonly pageBytes: number;
  private readonly usableBytes: number;
  /** No page is read twice in a sound file, so this runs out on a cycle. */
  private bytesLeft: number;

  constructor(private readonly file: PositionedFile) {
    const header = file.read(0, FILE_HEADER_BYTES, 'the header');
    this.pageBytes = header.readUInt16BE(16) === 1 ? 2 ** 16 : header.readUInt16BE(16);
    this.usableBytes = this.pageBytes - header[20];
    this.bytesLeft = file.size;
    if (header.toString('latin1', 0, MAGIC.length) !== MAGIC || this.pageBytes < 512)
      throw this.fault('no SQLite file');
  }

  *rows(table: string, columns: readonly string[]): Generator<Cell[]> {
    const schema = [...this.walk(1, [1, 3, 4])].find(([name]) => name === table);
    const stored = storedColumns(String(schema?.[2]));
    const wanted = columns.map((column) => stored.indexOf(column));
    if (!schema || wanted.includes(-1)) throw this.fault(`without the expected table ${table}`);
    yield* this.walk(Number(schema[1]), wanted);
  }

  private fault(what: string): InputError {
    return new InputError(`${this.file.path} is ${what}.`);
  }

  private page(number: number): Buffer {
    this.bytesLeft -= this.pageBytes;
    if (this.bytesLeft < 0) throw this.fault('damaged');
    return this.file.read((number - 1) * this.pageBytes, this.pageBytes, 'a page');
  }

  private *walk(root: number, wanted: readonly number[]): Generator<Cell[]> {
    const waiting = [root];
    for (let number = waiting.pop(); number !== undefined; number = waiting.pop()) {
      const page = this.page(number);
      const start = number === 1 ? FILE_HEADER_BYTES : 0;
      const kind = page[start];
      const isInterior = kind === INDEX_INTERIOR || kind === TABLE_INTERIOR;
      if (!isInterior && kind !== INDEX_LEAF && kind !== TABLE_LEAF) throw this.fault('damaged');
      if (isInterior) waiting.push(page.readUInt32BE(start + 8));
      const pointersAt = start + (isInterior ? 12 : 8);
      for (let cell = page.readUInt16BE(start + 3) - 1; cell >= 0; cell--) {
        const at = page.readUInt16BE(pointersAt + 2 * cell);
        if (isInterior) waiting.push(page.readUInt32BE(at));
        if (kind === TABLE_INTERIOR) continue;
        yield readRow(this.payload(new Cursor(page, isInterior ? at + 4 : at), kind === TABLE_LEAF), wanted);
      }
    }
  }

  /** A long row keeps its start in the page, and the rest in a chain of overflow pages. */
  private payload(cursor: Cursor, hasRowId: boolean): Buffer {
    const usable = this.usableBytes;
    const size = cursor.varint();
    if (hasRowId) cursor.varint();
    const { bytes, at } = cursor;
    const most = hasRowId ? usable - 35 : Math.floor(((usable - 12) * 64) / 255) - 23;
    if (size <= most) return bytes.subarray(at, at + size);
    const least = Math.floor(((usable - 12) * 32) / 255) - 23;
    const filling = least + ((size - least) % (usable - 4));
    const local = filling <= most ? filling : least;
    const parts = [bytes.subarray(at, at + local)];
    for (let left = size - local, next = bytes.readUInt32BE(at + local); left > 0; left -= usable - 4) {
      const page = this.page(next);
      parts.push(page.subarray(4, usable));
      next = page.readUInt32BE(0);
    }
    return Buffer.concat(parts, size);
  }
}
