import type { SchemaElement } from 'hyparquet-writer';
import { FlatParquetWriter } from '../../formats/parquet/flat-writer.js';
import { withLogColumns } from '../cells.js';
import type { Column } from '../table.js';
import { binaryCells } from './binary-cells.js';
import { BINARY_BATCH_ROWS, FORMAT_VERSION, FORMAT_VERSION_KEY, type TableEncoder } from './encoder.js';

const TYPES: Readonly<Record<Column['type'], Omit<SchemaElement, 'name'>>> = {
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  integer: { type: 'INT64' },
  real: { type: 'DOUBLE' },
  p: { type: 'DOUBLE' },
};

export function parquetEncoder(given: readonly Column[]): TableEncoder {
  const columns = withLogColumns(given);
  const writer = new FlatParquetWriter(
    columns.map(({ name, type }) => ({ name, repetition_type: 'OPTIONAL', ...TYPES[type] })),
  );
  return {
    batchRows: BINARY_BATCH_ROWS,
    batch: (rows) =>
      Buffer.concat(
        writer.rowGroup(
          rows.length,
          columns.map((column) => ({ values: binaryCells(rows, column) })),
        ),
      ),
    end: () => Buffer.concat(writer.end({ [FORMAT_VERSION_KEY]: String(FORMAT_VERSION) })),
  };
}
