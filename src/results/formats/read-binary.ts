import { readFile } from 'node:fs/promises';
import { InputError } from '../../errors.js';
import { damaged } from '../../formats/shared/positioned-file.js';
import { storedCell, withLogColumns } from '../cells.js';
import { checkFormatVersion } from '../run-record.js';
import type { Cell, Column, Row } from '../table.js';
import { FORMAT_VERSION, FORMAT_VERSION_KEY, type StoredTable } from './encoder.js';
import { storedColumns } from './stored-columns.js';

/** A Parquet or Arrow file as its library gives it. A file that another program saved again has no version. */
interface OpenedFile {
  readonly version: string | undefined;
  readonly names: readonly string[];
  batches(): AsyncIterable<readonly Record<string, unknown>[]>;
}

async function openParquet(path: string): Promise<OpenedFile> {
  const { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects, parquetSchema } = await import('hyparquet');
  const { compressors } = await import('hyparquet-compressors');
  const file = await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file);
  return {
    version: metadata.key_value_metadata?.find(({ key }) => key === FORMAT_VERSION_KEY)?.value,
    names: parquetSchema(metadata).children.map(({ element }) => element.name),
    async *batches() {
      let rowStart = 0;
      for (const group of metadata.row_groups) {
        const rowEnd = rowStart + Number(group.num_rows);
        yield await parquetReadObjects({ file, metadata, compressors, rowStart, rowEnd });
        rowStart = rowEnd;
      }
    },
  };
}

async function openArrow(path: string): Promise<OpenedFile> {
  const { RecordBatchReader } = await import('apache-arrow');
  const bytes = await readFile(path);
  const magic = bytes.toString('latin1', 0, 6);
  if (magic === 'ARROW1' && bytes.toString('latin1', bytes.length - 6) !== magic) throw new Error('it has no footer');
  const reader = RecordBatchReader.from(bytes).open();
  return {
    version: reader.schema.metadata.get(FORMAT_VERSION_KEY),
    names: reader.schema.fields.map(({ name }) => name),
    async *batches() {
      for (const batch of reader) yield batch.toArray().map((row) => row.toJSON());
    },
  };
}

function plainCell(value: unknown, { type }: Column): Cell {
  if (value === null || value === undefined) return null;
  return type === 'text' ? String(value) : Number(value);
}

export async function readBinary(
  path: string,
  format: 'Parquet' | 'Arrow',
  known: readonly Column[],
): Promise<StoredTable> {
  const explain = (error: unknown): InputError =>
    error instanceof InputError ? error : damaged(path, `it cannot be read as ${format} (${(error as Error).message})`);
  const file = await (format === 'Parquet' ? openParquet : openArrow)(path).catch((error) => {
    throw explain(error);
  });
  checkFormatVersion(path, file.version ?? FORMAT_VERSION, FORMAT_VERSION);
  const columns = storedColumns(path, file.names, known);
  const withLogs = withLogColumns(columns);
  async function* rows(): AsyncGenerator<Row> {
    try {
      for await (const batch of file.batches()) {
        for (const stored of batch) {
          const row = Object.fromEntries(
            columns.map((column) => [column.name, plainCell(stored[column.name], column)]),
          );
          yield Object.fromEntries(withLogs.map((column) => [column.name, storedCell(row, column)]));
        }
      }
    } catch (error) {
      throw explain(error);
    }
  }
  return { columns, rows: rows() };
}
