import {
  Binary,
  type Data,
  Field,
  FixedSizeBinary,
  Int32,
  Int64,
  makeData,
  RecordBatch,
  Schema,
  Struct,
  Utf8,
} from 'apache-arrow';
import { rowBytes } from '../../genotypes/matrix.js';
import { formatHeader, HEADER_KEY, type NativeHeader } from './header.js';
import type { NativeGroup } from './row-groups.js';

export function createSchema(header: NativeHeader): Schema {
  const text = (name: string): Field => new Field(name, new Utf8(), false);
  const row = new FixedSizeBinary(rowBytes(header.encoding, header.samples.iid.length));
  const position = new Field('pos', new Int64(), false);
  const fields = [text('chrom'), position, text('id'), text('ref'), text('alt')];
  if (header.version === 1) fields.push(new Field('genotypes', row, false));
  else fields.push(new Field('genotypes', new Binary(), false), new Field('bytes', new Int32(), false));
  return new Schema(fields, new Map([[HEADER_KEY, formatHeader(header)]]));
}

function textData(texts: readonly string[]): Data {
  const valueOffsets = new Int32Array(texts.length + 1);
  for (const [row, text] of texts.entries()) valueOffsets[row + 1] = valueOffsets[row] + Buffer.byteLength(text);
  return makeData({ type: new Utf8(), length: texts.length, valueOffsets, data: Buffer.from(texts.join('')) });
}

function genotypeData(schema: Schema, { variants, genotypes: data, sizes }: NativeGroup): Data[] {
  const { length } = variants.id;
  if (!sizes)
    return [makeData({ type: schema.fields[schema.fields.length - 1].type as FixedSizeBinary, length, data })];
  const valueOffsets = new Int32Array(length + 1);
  for (let row = 0; row < length; row++) valueOffsets[row + 1] = valueOffsets[row] + sizes[row];
  return [
    makeData({ type: new Binary(), length, valueOffsets, data }),
    makeData({ type: new Int32(), length, data: sizes }),
  ];
}

/** The batch shares the group's memory. */
export function createRecordBatch(schema: Schema, group: NativeGroup): RecordBatch {
  const { variants } = group;
  const { length } = variants.id;
  const children = [
    textData(variants.chrom),
    makeData({ type: new Int64(), length, data: BigInt64Array.from(variants.pos, BigInt) }),
    textData(variants.id),
    textData(variants.ref),
    textData(variants.alt),
    ...genotypeData(schema, group),
  ];
  return new RecordBatch(schema, makeData({ type: new Struct(schema.fields), length, children }));
}
