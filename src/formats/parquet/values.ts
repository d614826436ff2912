import type { DecodedArray, SchemaElement } from 'hyparquet';
import { convert, DEFAULT_PARSERS, parseDecimal, parseFloat16 } from 'hyparquet/src/convert.js';
import { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
import { byteStreamSplit } from 'hyparquet/src/encoding.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { cellText } from '../../tables/cells.js';
import { type Cell, type ColumnKind, ensure, ensureSupported } from '../columns/column-file.js';
import { toReader } from './pages.js';
import { RunReader } from './runs.js';

/** Gives a page's next `count` values that are not null. */
export type ValueReader = (count: number) => ArrayLike<Cell>;

/** With `asText`, values come as a text file would hold them. */
export type ValueType = SchemaElement & { readonly asText?: boolean };

type Reader = ReturnType<typeof toReader>;

const MOST_PAGE_VALUES = 2 ** 27;

function annotation(element: SchemaElement): string {
  return element.logical_type?.type ?? element.converted_type ?? '';
}

export function kindOf(element: SchemaElement): ColumnKind {
  const meaning = annotation(element);
  if (/^(STRING|UTF8|ENUM|JSON)$/.test(meaning)) return 'text';
  if (/^(DECIMAL|FLOAT16|NULL|INTEGER|U?INT_\d+)$/.test(meaning)) return 'number';
  if (/^(DATE|TIME|UUID)/.test(meaning) || element.type === 'INT96') return 'label';
  if (meaning !== '' || element.type === undefined) return 'other';
  return element.type.endsWith('BYTE_ARRAY') ? 'binary' : 'number';
}

const scaleOf = ({ logical_type: logical, scale = 0 }: SchemaElement): number =>
  logical?.type === 'DECIMAL' ? logical.scale : scale;

/** False for booleans, and for whole numbers that may be too long for a double, as IDs are. */
export function isNumberAsWritten(element: SchemaElement): boolean {
  if (annotation(element) === 'DECIMAL') return scaleOf(element) !== 0;
  return element.type !== 'BOOLEAN' && element.type !== 'INT64';
}

function toTexts(element: SchemaElement, stored: DecodedArray): string[] {
  if (element.type === 'BOOLEAN') return Array.from(stored, (value) => String(Boolean(value)));
  if (annotation(element) === 'DECIMAL') {
    const fromBytes = (bytes: Uint8Array): bigint =>
      BigInt.asIntN(8 * bytes.length, BigInt(`0x0${Buffer.from(bytes).toString('hex')}`));
    return Array.from(stored, (value) => String(value instanceof Uint8Array ? fromBytes(value) : value));
  }
  const decoder = { element, parsers: DEFAULT_PARSERS } as Parameters<typeof convert>[1];
  return Array.from(convert(stored, decoder), cellText);
}

function toCells(element: ValueType, stored: DecodedArray): ArrayLike<Cell> {
  if (element.asText) return toTexts(element, stored);
  const kind = kindOf(element);
  const rows = stored as Uint8Array[];
  if (kind === 'binary') return rows;
  if (kind === 'text') return rows.map((row) => Buffer.from(row.buffer, row.byteOffset, row.length).toString());
  const meaning = annotation(element);
  if (meaning === 'FLOAT16') return rows.map((row) => parseFloat16(row) ?? Number.NaN);
  const numbers = new Float64Array(stored.length);
  if (stored instanceof Int32Array || stored instanceof Float32Array || stored instanceof Float64Array) {
    numbers.set(stored);
  } else {
    const isBytes = rows[0] instanceof Uint8Array;
    for (let at = 0; at < stored.length; at++) numbers[at] = isBytes ? parseDecimal(rows[at]) : Number(stored[at]);
  }
  const logical = element.logical_type;
  if (meaning === 'DECIMAL') {
    const divisor = Number(`1e${scaleOf(element)}`);
    return numbers.map((value) => value / divisor);
  }
  if (logical?.type === 'INTEGER' ? logical.isSigned : !meaning.startsWith('UINT')) return numbers;
  return numbers.map((value) => (value < 0 ? value + 2 ** (element.type === 'INT32' ? 32 : 64) : value));
}

function readDeltas(reader: Reader, most: number, isWide = false): Int32Array | BigInt64Array {
  const header = { ...reader };
  const [blockSize, miniblocks, count] = [readVarInt(header), readVarInt(header), readVarInt(header)];
  const isSound = miniblocks > 0 && blockSize >= miniblocks && miniblocks <= reader.view.byteLength + 1024;
  ensure(isSound && count >= 0 && count <= Math.min(most, MOST_PAGE_VALUES), 'a delta header is impossible');
  const values = isWide ? new BigInt64Array(count) : new Int32Array(count);
  deltaBinaryUnpack(reader, count, values);
  return values;
}

function readDeltaBytes(bytes: Buffer, most: number, hasPrefixes: boolean): Uint8Array[] {
  const reader = toReader(bytes);
  const prefixes = hasPrefixes ? (readDeltas(reader, most) as Int32Array) : undefined;
  let previous: Buffer = Buffer.alloc(0);
  return Array.from(readDeltas(reader, most) as Int32Array, (length, row) => {
    const shared = prefixes?.[row] ?? 0;
    ensure(length >= 0 && reader.offset + length <= bytes.length && shared <= previous.length, 'a text is too long');
    const suffix = bytes.subarray(reader.offset, reader.offset + length);
    reader.offset += length;
    previous = shared > 0 ? Buffer.concat([previous.subarray(0, shared), suffix]) : suffix;
    return previous;
  });
}

function readTexts(bytes: Buffer, reader: Reader, count: number): string[] {
  const texts: string[] = new Array(count);
  for (let at = 0; at < count; at++) {
    const start = reader.offset + 4;
    reader.offset = start + reader.view.getUint32(start - 4, true);
    texts[at] = bytes.toString('utf8', start, reader.offset);
  }
  return texts;
}

function storedWidth({ type, type_length }: SchemaElement): number {
  if (type === 'FIXED_LEN_BYTE_ARRAY') return Math.max(type_length ?? 0, 1);
  if (type === 'BOOLEAN') return 1 / 8;
  return type === 'INT64' || type === 'DOUBLE' ? 8 : 4;
}

/** The encodings that can be decoded only as a whole page. */
function readWholePage(element: SchemaElement, encoding: string, bytes: Buffer, most: number): DecodedArray {
  const { type = 'INT32', type_length } = element;
  const count = Math.min(most, Math.floor(bytes.length / storedWidth(element)));
  if (encoding === 'PLAIN') return readPlain(toReader(bytes), type, count, type_length);
  if (encoding === 'BYTE_STREAM_SPLIT') return byteStreamSplit(toReader(bytes), count, type, type_length);
  if (encoding === 'DELTA_BINARY_PACKED') return readDeltas(toReader(bytes), most, type === 'INT64');
  ensureSupported(/^DELTA_(LENGTH_)?BYTE_ARRAY$/.test(encoding), `its encoding is ${encoding}`);
  return readDeltaBytes(bytes, most, encoding === 'DELTA_BYTE_ARRAY');
}

export function readDictionary(element: SchemaElement, bytes: Buffer, count: number): ArrayLike<Cell> {
  return readValues(element, 'PLAIN', bytes, count, [])(count);
}

function lookUp(dictionary: ArrayLike<Cell>, indexes: Int32Array): ArrayLike<Cell> {
  for (let at = 0; at < indexes.length; at++)
    ensure(indexes[at] < dictionary.length, 'an index is past its dictionary');
  if (!(dictionary instanceof Float64Array)) {
    const cells: Cell[] = new Array(indexes.length);
    for (let at = 0; at < indexes.length; at++) cells[at] = dictionary[indexes[at]];
    return cells;
  }
  const numbers = new Float64Array(indexes.length);
  for (let at = 0; at < indexes.length; at++) numbers[at] = dictionary[indexes[at]];
  return numbers;
}

/** `most` is the page's count with its nulls. */
export function readValues(
  element: ValueType,
  encoding: string,
  bytes: Buffer,
  most: number,
  dictionary: ArrayLike<Cell>,
): ValueReader {
  if (encoding === 'RLE') {
    const booleans = new RunReader(bytes.subarray(4), 1);
    return (count) => {
      const bits = booleans.read(new Int32Array(count));
      return element.asText ? toTexts(element, bits) : bits;
    };
  }
  if (encoding?.endsWith('_DICTIONARY')) {
    const indexes = new RunReader(bytes.subarray(1), bytes[0] ?? 0);
    return (count) => lookUp(dictionary, indexes.read(new Int32Array(count)));
  }
  if (encoding === 'PLAIN' && element.type !== 'BOOLEAN') {
    const reader = toReader(bytes);
    const isText = element.type === 'BYTE_ARRAY' && kindOf(element) === 'text';
    return (count) => {
      ensure(count >= 0 && reader.offset + count * storedWidth(element) <= bytes.length, 'a page has too few values');
      const { type = 'INT32', type_length } = element;
      const cells = isText
        ? readTexts(bytes, reader, count)
        : toCells(element, readPlain(reader, type, count, type_length));
      ensure(reader.offset <= bytes.length, 'a page has too few values');
      return cells;
    };
  }
  const stored = bytes.length > 0 ? readWholePage(element, encoding, bytes, most) : [];
  let at = 0;
  return (count) => {
    at += count;
    ensure(at <= stored.length, 'a page has too few values');
    return toCells(element, stored.slice(at - count, at));
  };
}
