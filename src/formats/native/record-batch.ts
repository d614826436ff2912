import { type Data, Field, FixedSizeBinary, Int64, makeData, RecordBatch, Schema, Struct, Utf8 } from 'apache-arrow';
import { rowBytes } from '../../genotypes/matrix.js';
import type { Batch } from '../shared/batches.js';
import { formatHeader, HEADER_KEY, type NativeHeader } from './header.js';

export function createSchema(header: NativeHeader): Schema {
  const text = (name: string): Field => new Field(name, new Utf8(), false);
  const row = new FixedSizeBinary(rowBytes(header.encoding, header.samples.iid.length));
  const position = new Field('pos', new Int64(), false);
  const fields = [text('chrom'), position, text('id'), text('ref'), text('alt'), new Field('genotypes', row, false)];
  return new Schema(fields, new Map([[HEADER_KEY, formatHeader(header)]]));
}

function textData(texts: readonly string[]): Data {
  const valueOffsets = new Int32Array(texts.length + 1);
  for (const [row, text] of texts.entries()) valueOffsets[row + 1] = valueOffsets[row] + Buffer.byteLength(text);
  return makeData({ type: new Utf8(), length: texts.length, valueOffsets, data: Buffer.from(texts.join('')) });
}

/** The batch shares the matrix's memory. */
export function createRecordBatch(schema: Schema, { variants, matrix }: Batch): RecordBatch {
  const length = matrix.variantCount;
  const children = [
    textData(variants.chrom),
    makeData({ type: new Int64(), length, data: BigInt64Array.from(variants.pos, BigInt) }),
    textData(variants.id),
    textData(variants.ref),
    textData(variants.alt),
    makeData({ type: new FixedSizeBinary(rowBytes(matrix.encoding, matrix.sampleCount)), length, data: matrix.bytes }),
  ];
  return new RecordBatch(schema, makeData({ type: new Struct(schema.fields), length, children }));
}
