// Walks pages in slices of typed arrays, and leaves the values' encodings to hyparquet. Its own reader holds a whole row
// group as nested JavaScript arrays, which for genotypes is gigabytes, and trusts the lengths of runs.

import { LIMITS } from '../../limits.js';
import { decompress } from '../columns/codecs.js';
import { type Cell, type Column, ensure, ensureSupported } from '../columns/column-file.js';
import { type ColumnChunk, type Page, readPages } from './pages.js';
import { RunReader } from './runs.js';
import { isNumberAsWritten, readDictionary, readValues, type ValueType } from './values.js';

export interface ParquetColumn extends Column {
  /** Its place among the chunks of a row group. */
  readonly leaf: number;
  readonly element: ValueType;
  /** The definition level of a value that is not null. */
  readonly valueLevel: number;
  /** The least definition level of a list's item; 0 outside a list. */
  readonly itemLevel: number;
}

interface Slice {
  readonly definitions?: Int32Array;
  readonly repetitions?: Int32Array;
  /** Without the nulls. */
  readonly values: ArrayLike<Cell>;
}

const SLICE_VALUES = 2 ** 13;

/** A data page's repetition levels, definition levels and values. */
function splitPage(page: Page, codec: string, column: ParquetColumn): [Buffer, Buffer, Buffer] {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = page.header;
  if (second) {
    const bytes = page.read();
    const middle = second.repetition_levels_byte_length;
    const end = middle + second.definition_levels_byte_length;
    const values = decompress(second.is_compressed === false ? 'UNCOMPRESSED' : codec, bytes.subarray(end), size - end);
    return [bytes.subarray(0, middle), bytes.subarray(middle, end), values];
  }
  let rest = decompress(codec, page.read(), size);
  const takeLevels = (arePresent: boolean, encoding?: string): Buffer => {
    ensureSupported(!arePresent || encoding === 'RLE', `its levels are encoded as ${encoding}`);
    const end = arePresent ? 4 + rest.readUInt32LE(0) : 0;
    const levels = rest.subarray(4, end);
    rest = rest.subarray(end);
    return levels;
  };
  const repetitions = takeLevels(column.itemLevel > 0, first?.repetition_level_encoding);
  const definitions = takeLevels(column.valueLevel > 0, first?.definition_level_encoding);
  return [repetitions, definitions, rest];
}

function* readSlices(path: string, chunk: ColumnChunk, column: ParquetColumn): Generator<Slice> {
  const { element, valueLevel, itemLevel } = column;
  let dictionary: ArrayLike<Cell> = [];
  for (const page of readPages(path, chunk)) {
    const { dictionary_page_header, data_page_header, data_page_header_v2, uncompressed_page_size } = page.header;
    if (dictionary_page_header) {
      const bytes = decompress(chunk.codec, page.read(), uncompressed_page_size);
      dictionary = readDictionary(element, bytes, dictionary_page_header.num_values);
    }
    const encoding = (data_page_header ?? data_page_header_v2)?.encoding;
    if (page.valueCount === 0) continue;
    const [repetitionBytes, definitionBytes, valueBytes] = splitPage(page, chunk.codec, column);
    const repetitionRuns = new RunReader(repetitionBytes, 1);
    const definitionRuns = new RunReader(definitionBytes, 32 - Math.clz32(valueLevel));
    const nextValues = readValues(element, String(encoding), valueBytes, page.valueCount, dictionary);
    for (let left = page.valueCount; left > 0; left -= SLICE_VALUES) {
      const count = Math.min(left, SLICE_VALUES);
      const repetitions = itemLevel > 0 ? repetitionRuns.read(new Int32Array(count)) : undefined;
      const definitions = valueLevel > 0 ? definitionRuns.read(new Int32Array(count)) : undefined;
      let present = count;
      for (let at = 0; definitions && at < count; at++) if (definitions[at] !== valueLevel) present--;
      yield { definitions, repetitions, values: nextValues(present) };
    }
  }
}

function withNulls({ definitions, values }: Slice, { kind, valueLevel }: ParquetColumn): ArrayLike<Cell> {
  if (!definitions || definitions.length === values.length) return values;
  const { length } = definitions;
  const cells = kind === 'number' ? new Float64Array(length).fill(Number.NaN) : new Array(length).fill(null);
  for (let at = 0, next = 0; at < length; at++) if (definitions[at] === valueLevel) cells[at] = values[next++];
  return cells;
}

/** One list at a time. A list that is null comes out empty. */
function* assembleLists(slices: Iterable<Slice>, { valueLevel, itemLevel }: ParquetColumn): Generator<Cell[]> {
  let items = new Float64Array(SLICE_VALUES);
  let length = 0;
  let isOpen = false;
  for (const { definitions = [], repetitions = [], values } of slices) {
    if (length + definitions.length > items.length) {
      ensure(length <= LIMITS.samples, `a list is longer than the limit of ${LIMITS.samples}`);
      const longer = new Float64Array(2 * items.length);
      longer.set(items);
      items = longer;
    }
    for (let at = 0, next = 0; at < definitions.length; at++) {
      if (repetitions[at] === 0 && isOpen) {
        yield [items.subarray(0, length)];
        length = 0;
      }
      isOpen = true;
      if (definitions[at] === valueLevel) items[length++] = values[next++] as number;
      else if (definitions[at] >= itemLevel) items[length++] = Number.NaN;
    }
  }
  if (isOpen) yield [items.subarray(0, length)];
}

export function* readCells(
  path: string,
  chunk: ColumnChunk,
  stored: ParquetColumn,
  asWritten = false,
): Generator<ArrayLike<Cell>> {
  const asText =
    asWritten &&
    stored.kind !== 'list' &&
    (stored.kind === 'label' || (stored.kind === 'number' && !isNumberAsWritten(stored.element)));
  const column: ParquetColumn = asText ? { ...stored, kind: 'text', element: { ...stored.element, asText } } : stored;
  const slices = readSlices(path, chunk, column);
  if (column.kind === 'list') yield* assembleLists(slices, column);
  else for (const slice of slices) yield withNulls(slice, column);
}
