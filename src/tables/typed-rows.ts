import { buffer } from 'node:stream/consumers';
import { verifyZip } from '../checksums/zip.js';
import { InputError } from '../errors.js';
import { typeName } from '../formats/arrow/schema.js';
import type { Bytes } from './bytes.js';
import { cellText, dropTrailingEmpty, type Row } from './cells.js';
import type { Table } from './table.js';

/** What we use of an Arrow table, so that any version of the library will do. */
export interface ArrowTableLike {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string; readonly type?: unknown }[] };
  getChildAt(index: number): { get(row: number): unknown } | null;
}

/** Columns of equal length by name, or an Arrow table. `null`, `undefined` and NaN are missing. */
export type MemoryTable =
  Readonly<Record<string, ArrayLike<number | bigint | string | boolean | null | undefined>>> | ArrowTableLike;

type ValueAt = (row: number) => unknown;

const BATCH_ROWS = 2048;

/** Each column is asked for its rows in turn. */
export function* rowsOfColumns(
  columns: readonly (ValueAt | undefined)[],
  count: number,
  firstLine: number,
): Generator<Row[]> {
  for (let from = 0; from < count; from += BATCH_ROWS) {
    const batch: Row[] = [];
    for (let row = from; row < Math.min(count, from + BATCH_ROWS); row++) {
      batch.push({ line: firstLine + row, cells: columns.map((valueAt) => (valueAt ? cellText(valueAt(row)) : '')) });
    }
    yield batch;
  }
}

function columnTable(name: string, columns: readonly string[], values: readonly ValueAt[], count: number): Table {
  return {
    name,
    columns,
    rowWord: 'row',
    async *rows(wanted) {
      const read = values.map((valueAt, at) => (wanted?.includes(at) === false ? undefined : valueAt));
      yield* rowsOfColumns(read, count, 1);
    },
  };
}

function isArrow(data: MemoryTable): data is ArrowTableLike {
  return typeof data.getChildAt === 'function';
}

/** apache-arrow gives a decimal as its digits without the point, and a date as a number. */
function meaningOf(type: unknown): (value: unknown) => unknown {
  const { dictionary, scale, typeId = 0 } = (type ?? {}) as { dictionary?: unknown; scale?: number; typeId?: number };
  if (dictionary) return meaningOf(dictionary);
  if (scale) return (digits) => Number(`${digits}e${-scale}`);
  return /^(date|timestamp)$/.test(typeName(typeId)) ? (time) => new Date(Number(time)) : (value) => value;
}

export function memoryTable(data: MemoryTable, name: string): Table {
  if (isArrow(data)) {
    const columns = data.schema.fields.map((field) => field.name);
    const vectors = columns.map((_, at) => data.getChildAt(at));
    return columnTable(
      name,
      columns,
      vectors.map((vector, at) => {
        const meaning = meaningOf(data.schema.fields[at].type);
        return (row) => {
          const value = vector?.get(row);
          return value === null || value === undefined ? value : meaning(value);
        };
      }),
      data.numRows,
    );
  }
  const entries = Object.entries(data);
  const count = entries[0]?.[1]?.length ?? 0;
  for (const [column, values] of entries) {
    if (typeof values !== 'object' || typeof values?.length !== 'number') {
      throw new InputError(`${name}: ${column} is not an array. Give an object of columns, such as { height: [...] }.`);
    }
    if (values.length !== count) {
      throw new InputError(`${name}: column ${column} has ${values.length} values, but ${entries[0][0]} has ${count}.`);
    }
  }
  return columnTable(
    name,
    Object.keys(data),
    entries.map(
      ([, values]) =>
        (row) =>
          values[row],
    ),
    count,
  );
}

async function explained<T>(path: string, format: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = (error as Error).message;
    throw new InputError(
      `${path}: it cannot be read as ${format} (${cause}). If it is cut off or damaged, save it again.`,
    );
  }
}

/** The rows of each sheet of a workbook, empty ones left out. */
export async function workbookSheets(bytes: Bytes, path: string): Promise<Row[][]> {
  const { default: readWorkbook } = await import('read-excel-file/node');
  return explained(path, 'an xlsx workbook', async () => {
    const zip = await buffer(bytes);
    const sheets = await readWorkbook(zip);
    await verifyZip(zip);
    return sheets.map(({ sheet, data }) => {
      if (!Array.isArray(data)) throw new Error(`the sheet ${sheet} is incomplete`);
      return data
        .map((values, at) => ({ line: at + 1, cells: dropTrailingEmpty(values.map(cellText)) }))
        .filter((row) => row.cells.length > 0);
    });
  });
}
