import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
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
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({
    writer: bytes,
    schema: [
      { name: 'root', num_children: columns.length },
      ...columns.map(({ name, type }): SchemaElement => ({ name, repetition_type: 'OPTIONAL', ...TYPES[type] })),
    ],
    kvMetadata: [{ key: FORMAT_VERSION_KEY, value: String(FORMAT_VERSION) }],
  });
  const take = (): Uint8Array => {
    const taken = bytes.getBytes().slice();
    bytes.index = 0;
    return taken;
  };
  return {
    batchRows: BINARY_BATCH_ROWS,
    batch(rows) {
      const columnData = columns.map((column) => ({ name: column.name, data: binaryCells(rows, column) }));
      writer.write({ columnData, rowGroupSize: BINARY_BATCH_ROWS });
      return take();
    },
    end() {
      writer.finish();
      return take();
    },
  };
}
