import type { SchemaElement } from 'hyparquet-writer';
import { rowBytes } from '../../genotypes/matrix.js';
import { FlatParquetWriter } from '../parquet/flat-writer.js';
import { formatHeader, HEADER_KEY, type NativeHeader } from './header.js';
import type { NativeGroup } from './row-groups.js';
import type { Piece } from './seal.js';

export const PREFIX_BYTES = 4;

function createSchema({ version, encoding, samples }: NativeHeader): SchemaElement[] {
  const text = (name: string): SchemaElement => ({ name, type: 'BYTE_ARRAY', converted_type: 'UTF8' });
  const columns: SchemaElement[] = [
    text('chrom'),
    { name: 'pos', type: 'INT64' },
    text('id'),
    text('ref'),
    text('alt'),
  ];
  if (version === 1)
    columns.push({
      name: 'genotypes',
      type: 'FIXED_LEN_BYTE_ARRAY',
      type_length: rowBytes(encoding, samples.iid.length),
    });
  else columns.push({ name: 'genotypes', type: 'BYTE_ARRAY' }, { name: 'bytes', type: 'INT32' });
  return columns.map((column) => ({ ...column, repetition_type: 'REQUIRED' }));
}

/** `header` is asked for again after the last group. */
export async function* encode(header: () => NativeHeader, groups: AsyncIterable<NativeGroup>): AsyncGenerator<Piece> {
  const writer = new FlatParquetWriter(createSchema(header()));
  for await (const { variants, genotypes, sizes = [] } of groups) {
    const { chrom, pos, id, ref, alt } = variants;
    const described = [chrom, Array.from(pos, BigInt), id, ref, alt].map((values) => ({ values: [...values] }));
    // Genotypes are not compressed, so that any one variant is one read.
    for (const bytes of writer.rowGroup(id.length, [...described, { plain: genotypes }, { values: [...sizes] }])) {
      yield bytes === genotypes ? { bytes, role: 'records' } : { bytes };
    }
  }
  const ending = writer.end({ [HEADER_KEY]: formatHeader(header()) });
  yield* ending.map((bytes, at): Piece => (at < ending.length - 1 ? { bytes } : { bytes, role: 'footer' }));
}
