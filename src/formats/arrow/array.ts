import { parseDecimal, parseFloat16 } from 'hyparquet/src/convert.js';
import { decompress } from '../columns/codecs.js';
import { type Cell, ensure } from '../columns/column-file.js';
import { withFileSync } from '../shared/positioned-file.js';
import type { BatchLayout } from './messages.js';
import { toDigits, toNumbers } from './numbers.js';
import { firstChildPlace, type Place, placeAfter } from './places.js';
import { type ArrowField, kindOf } from './schema.js';

const VIEW_BYTES = 16;
const LONGEST_INLINE_VIEW = 12;
const NOT_COMPRESSED = -1;

function firstAbove(rising: Float64Array, value: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rising[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** One array of a record batch. It reads just the rows asked for, unless the batch is compressed. */
export class ArrowArray {
  readonly length: number;
  readonly nullCount: number;
  private readonly decompressed = new Map<number, Buffer>();
  private readonly children: ArrowArray[] = [];
  private runEnds?: Float64Array;

  constructor(
    private readonly path: string,
    private readonly field: ArrowField,
    private readonly batch: BatchLayout,
    private readonly place: Place,
    private readonly dictionaryOf: (field: ArrowField) => readonly Cell[],
    private readonly asWritten = false,
  ) {
    [this.length, this.nullCount] = batch.nodes.subarray(2 * place.node);
    ensure(this.length >= 0 && this.nullCount <= this.length, 'an array has an impossible length');
  }

  /** Where one of the array's buffers lies in the file. */
  region(index: number): { offset: number; length: number } {
    const [offset, length] = this.batch.buffers.subarray(2 * (this.place.buffer + index));
    ensure(offset >= 0 && length >= 0 && offset + length <= this.batch.bodyBytes, 'a buffer lies outside its batch');
    return { offset: this.batch.bodyStart + offset, length };
  }

  /** About how many bytes a row takes once it is read. */
  rowBytes(): number {
    const { type, width, dictionary } = this.field;
    if (dictionary || type === 'runEnds' || this.length === 0) return 8;
    if (kindOf(this.field) === 'list') return (8 * this.child(0).length) / this.length;
    if (type === 'binary' || type === 'largeBinary') return this.offsets(this.length, this.length)[0] / this.length;
    return type === 'binaryView' ? this.bytes(1, 0, 4).readUInt32LE(0) : Math.max(width, 8);
  }

  read(start: number, end: number): ArrayLike<Cell> {
    ensure(start >= 0 && start <= end && end <= this.length, 'an offset lies outside its array');
    if (this.field.type === 'null') return new Float64Array(end - start).fill(Number.NaN);
    if (this.field.type === 'runEnds') return this.readRuns(start, end);
    const isValid = this.nullCount === 0 ? undefined : this.bits(0, start, end);
    const cells = this.readValues(start, end, isValid);
    const missing = kindOf(this.field) === 'number' ? Number.NaN : null;
    for (let at = 0; isValid && at < cells.length; at++) if (!isValid[at]) (cells as Cell[])[at] = missing;
    return cells;
  }

  private bytes(index: number, start: number, end: number): Buffer {
    const { offset, length } = this.region(index);
    const read = (from: number, count: number): Buffer =>
      withFileSync(this.path, (file) => file.read(offset + from, count, 'a buffer'));
    let whole = this.decompressed.get(index);
    if (this.batch.codec && length > 0 && !whole) {
      const stored = read(0, length);
      const size = Number(stored.readBigInt64LE(0));
      whole = size === NOT_COMPRESSED ? stored.subarray(8) : decompress(this.batch.codec, stored.subarray(8), size);
      this.decompressed.set(index, whole);
    }
    ensure(start >= 0 && start <= end && end <= (whole?.length ?? length), 'a buffer is too short');
    return whole ? whole.subarray(start, end) : read(start, end - start);
  }

  private bits(index: number, start: number, end: number): Float64Array {
    const bytes = this.bytes(index, Math.floor(start / 8), Math.ceil(end / 8));
    const bits = new Float64Array(end - start);
    for (let at = 0, bit = start % 8; at < bits.length; at++, bit++) bits[at] = (bytes[bit >> 3] >> (bit & 7)) & 1;
    return bits;
  }

  offsets(start: number, end: number): Float64Array {
    const { type, width } = this.field;
    if (type.startsWith('fixed'))
      return Float64Array.from({ length: end - start + 1 }, (_, at) => (start + at) * width);
    const size = type.startsWith('large') ? 8 : 4;
    return toNumbers(this.bytes(1, start * size, (end + 1) * size), `int${size}`);
  }

  private child(index: number): ArrowArray {
    const { field, batch } = this;
    let place = firstChildPlace(field, this.place, batch);
    for (const earlier of field.children.slice(0, index)) place = placeAfter(earlier, place, batch);
    const asWritten = this.asWritten && field.type === 'runEnds' && index === 1;
    this.children[index] ??= new ArrowArray(
      this.path,
      field.children[index],
      batch,
      place,
      this.dictionaryOf,
      asWritten,
    );
    return this.children[index];
  }

  private readRuns(start: number, end: number): Cell[] {
    if (start === end) return [];
    this.runEnds ??= Float64Array.from(this.child(0).read(0, this.child(0).length) as ArrayLike<number>);
    const ends = this.runEnds;
    const [first, last] = [start, end - 1].map((row) => firstAbove(ends, row));
    const values = this.child(1).read(first, last + 1);
    let run = first;
    return Array.from({ length: end - start }, (_, row) => {
      if (start + row >= ends[run]) run++;
      ensure(run <= last && start + row < ends[run], 'its runs do not rise');
      return values[run - first];
    });
  }

  private readListViews(start: number, end: number, isValid?: Float64Array): Float64Array[] {
    const size = this.field.type === 'listView' ? 4 : 8;
    const [offsets, lengths] = [1, 2].map((index) =>
      toNumbers(this.bytes(index, start * size, end * size), `int${size}`),
    );
    return Array.from(offsets, (offset, row) =>
      Float64Array.from(
        isValid?.[row] === 0 ? [] : (this.child(0).read(offset, offset + lengths[row]) as ArrayLike<number>),
      ),
    );
  }

  /** Undefined where a double is what was written. */
  private readAsWritten(start: number, end: number): string[] | undefined {
    const { type, width, isSigned, scale, perMillisecond } = this.field;
    if (type === 'bool') return Array.from(this.bits(1, start, end), (bit) => String(bit === 1));
    if (perMillisecond) {
      return Array.from(this.readNumbers(start, end), (time) =>
        String(new Date(Math.round(time / perMillisecond)).toJSON()),
      );
    }
    if (!((type === 'int' && width === 8) || (type === 'decimal' && scale === 0))) return undefined;
    ensure(width > 0, 'a number has an impossible width');
    return toDigits(this.bytes(1, start * width, end * width), width, isSigned !== false);
  }

  private readNumbers(start: number, end: number): Float64Array {
    const { type, width, isSigned, scale } = this.field;
    if (type === 'bool') return this.bits(1, start, end);
    ensure(width > 0, 'a number has an impossible width');
    const bytes = this.bytes(1, start * width, end * width);
    const each = (parse: (cell: Buffer) => number): Float64Array =>
      Float64Array.from({ length: end - start }, (_, at) => parse(bytes.subarray(at * width, (at + 1) * width)));
    if (type === 'decimal') return each((cell) => parseDecimal(Uint8Array.from(cell).reverse()) / Number(`1e${scale}`));
    if (type === 'float' && width === 2) return each((cell) => parseFloat16(cell) ?? Number.NaN);
    return toNumbers(bytes, `${type === 'float' ? type : isSigned === false ? 'uint' : 'int'}${width}`);
  }

  private readViews(start: number, end: number, isValid?: Float64Array): Buffer[] {
    const views = this.bytes(1, start * VIEW_BYTES, end * VIEW_BYTES);
    return Array.from({ length: end - start }, (_, row) => {
      const at = row * VIEW_BYTES;
      const length = isValid?.[row] === 0 ? 0 : views.readUInt32LE(at);
      if (length <= LONGEST_INLINE_VIEW) return views.subarray(at + 4, at + 4 + length);
      const offset = views.readUInt32LE(at + 12);
      return this.bytes(2 + views.readUInt32LE(at + 8), offset, offset + length);
    });
  }

  private readValues(start: number, end: number, isValid?: Float64Array): ArrayLike<Cell> {
    const { type, dictionary } = this.field;
    if (dictionary) {
      const values = this.dictionaryOf(this.field);
      return Array.from(this.readNumbers(start, end), (index, row) => {
        ensure(isValid?.[row] === 0 || values[index] !== undefined, 'an index is past its dictionary');
        return values[index];
      });
    }
    const kind = kindOf(this.field);
    if (kind === 'number' || kind === 'label')
      return (this.asWritten && this.readAsWritten(start, end)) || this.readNumbers(start, end);
    if (/listView/i.test(type)) return this.readListViews(start, end, isValid);
    if (type.endsWith('View'))
      return this.readViews(start, end, isValid).map((row) => (kind === 'text' ? `${row}` : row));
    const offsets = this.offsets(start, end);
    const [first, last] = [offsets[0], offsets[end - start]];
    const cut = <T>(slice: (from: number, to: number) => T): T[] =>
      Array.from({ length: end - start }, (_, row) => {
        ensure(offsets[row] <= offsets[row + 1], 'its offsets fall');
        return slice(offsets[row] - first, offsets[row + 1] - first);
      });
    if (kind === 'list') {
      const items = this.child(0).read(first, last) as ArrayLike<number>;
      const numbers = items instanceof Float64Array ? items : Float64Array.from(items);
      return cut((from, to) => numbers.subarray(from, to));
    }
    const bytes = this.bytes(type === 'fixedBinary' ? 1 : 2, first, last);
    return cut<Cell>((from, to) => (kind === 'text' ? bytes.toString('utf8', from, to) : bytes.subarray(from, to)));
  }
}
