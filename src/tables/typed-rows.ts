import { buffer } from 'node:stream/consumers';
import { InputError } from '../errors.js';
import type { Bytes } from './bytes.js';
import { cellText, dropTrailingEmpty, type Row } from './cells.js';
import type { Table } from './table.js';

/** What we use of an Arrow table, so that any version of the library will do. */
export interface ArrowTableLike {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  getChildAt(index: number): { get(row: number): unknown } | null;
}

/** Columns of equal length by name, or an Arrow table. `null`, `undefined` and NaN are missing. */
export type MemoryTable =
  Readonly<Record<string, ArrayLike<number | bigint | string | boolean | null | undefined>>> | ArrowTableLike;

type ValueAt = (row: number) => unknown;

const BATCH_ROWS = 2048;

function* rowsOfColumns(columns: readonly (ValueAt | undefined)[], count: number, firstLine: number): Generator<Row[]> {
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

export function memoryTable(data: MemoryTable, name: string): Table {
  if (isArrow(data)) {
    const columns = data.schema.fields.map((field) => field.name);
    const vectors = columns.map((_, at) => data.getChildAt(at));
    return columnTable(
      name,
      columns,
      vectors.map((vector) => (row) => vector?.get(row)),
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

/** Reads one row group at a time, and only the wanted columns. */
export async function parquetTable(path: string): Promise<Table> {
  const { asyncBufferFromFile, parquetMetadataAsync, parquetScan, parquetSchema } = await import('hyparquet');
  const { compressors } = await import('hyparquet-compressors');
  const file = await explained(path, 'Parquet', () => asyncBufferFromFile(path));
  const metadata = await explained(path, 'Parquet', () => parquetMetadataAsync(file));
  const fields = await explained(path, 'Parquet', async () => parquetSchema(metadata).children);
  const names = fields.map((field) => field.element.name);
  return {
    name: path,
    // pandas stores an unnamed index under such a name.
    columns: names.map((name) => (/^__index_level_\d+__$/.test(name) ? '' : name)),
    rowWord: 'row',
    async *rows(wanted) {
      const scan = await explained(path, 'Parquet', () => parquetScan({ file, metadata, compressors }));
      for (const { rowStart, rowEnd } of scan.ranges) {
        const columns: (ValueAt | undefined)[] = names.map(() => undefined);
        for (const at of wanted ?? names.keys()) {
          const values = await explained(path, 'Parquet', () =>
            scan.readColumn({ column: names[at], rowStart, rowEnd }),
          );
          if (values.length !== rowEnd - rowStart) throw new InputError(`${path}: column ${names[at]} is damaged.`);
          columns[at] = (row) => values[row];
        }
        yield* rowsOfColumns(columns, rowEnd - rowStart, rowStart + 1);
      }
    },
  };
}

export async function arrowFileTable(bytes: Bytes, path: string): Promise<Table> {
  const { tableFromIPC } = await import('apache-arrow');
  return memoryTable(await explained(path, 'Arrow', async () => tableFromIPC(await buffer(bytes))), path);
}

/** The rows of each sheet of a workbook, empty ones left out. */
export async function workbookSheets(bytes: Bytes, path: string): Promise<Row[][]> {
  const { default: readWorkbook } = await import('read-excel-file/node');
  return explained(path, 'an xlsx workbook', async () => {
    const sheets = await readWorkbook(await buffer(bytes));
    return sheets.map(({ sheet, data }) => {
      if (!Array.isArray(data)) throw new Error(`the sheet ${sheet} is incomplete`);
      return data
        .map((values, at) => ({ line: at + 1, cells: dropTrailingEmpty(values.map(cellText)) }))
        .filter((row) => row.cells.length > 0);
    });
  });
}
