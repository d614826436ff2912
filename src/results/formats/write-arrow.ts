import {
  AsyncByteQueue,
  type DataType,
  Field,
  Float64,
  Int64,
  makeData,
  RecordBatch,
  RecordBatchFileWriter,
  Schema,
  Struct,
  Utf8,
  vectorFromArray,
} from 'apache-arrow';
import { withLogColumns } from '../cells.js';
import type { Column } from '../table.js';
import { binaryCells } from './binary-cells.js';
import { BINARY_BATCH_ROWS, FORMAT_VERSION, FORMAT_VERSION_KEY, type TableEncoder } from './encoder.js';

const TYPES: Readonly<Record<Column['type'], DataType>> = {
  text: new Utf8(),
  integer: new Int64(),
  real: new Float64(),
  p: new Float64(),
};

/** Hands the writer's bytes over at once, where its own queue would hold them for an asynchronous reader. */
class Collector extends AsyncByteQueue {
  private readonly parts: Uint8Array[] = [];

  override write(part: Uint8Array): void {
    this.parts.push(part);
  }

  take(): Uint8Array {
    return Buffer.concat(this.parts.splice(0));
  }
}

export function arrowEncoder(given: readonly Column[]): TableEncoder {
  const columns = withLogColumns(given);
  const fields = columns.map(({ name, type }) => new Field(name, TYPES[type], true));
  const schema = new Schema(fields, new Map([[FORMAT_VERSION_KEY, String(FORMAT_VERSION)]]));
  const bytes = new Collector();
  const writer = new RecordBatchFileWriter().reset(bytes, schema);
  return {
    batchRows: BINARY_BATCH_ROWS,
    batch(rows) {
      const children = columns.map((column) => vectorFromArray(binaryCells(rows, column), TYPES[column.type]).data[0]);
      writer.write(new RecordBatch(schema, makeData({ type: new Struct(fields), length: rows.length, children })));
      return bytes.take();
    },
    end() {
      writer.finish();
      return bytes.take();
    },
  };
}
