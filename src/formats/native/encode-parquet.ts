import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { matrixRow, rowBytes } from '../../genotypes/matrix.js';
import type { Batch } from '../shared/batches.js';
import { formatHeader, HEADER_KEY, type NativeHeader } from './header.js';

type SchemaElement = ParquetWriter['schema'][number];

function createSchema({ encoding, samples }: NativeHeader): SchemaElement[] {
  const text = (name: string): SchemaElement => ({ name, type: 'BYTE_ARRAY', converted_type: 'UTF8' });
  const columns: SchemaElement[] = [
    text('chrom'),
    { name: 'pos', type: 'INT64' },
    text('id'),
    text('ref'),
    text('alt'),
    { name: 'genotypes', type: 'FIXED_LEN_BYTE_ARRAY', type_length: rowBytes(encoding, samples.iid.length) },
  ];
  const required = columns.map((column): SchemaElement => ({ ...column, repetition_type: 'REQUIRED' }));
  return [{ name: 'root', num_children: columns.length }, ...required];
}

/** The bytes of a native Parquet file. Each piece is valid until the next is asked for. */
export async function* encode(header: NativeHeader, batches: AsyncIterable<Batch>): AsyncGenerator<Uint8Array> {
  const writer = new ByteWriter();
  const kvMetadata = [{ key: HEADER_KEY, value: formatHeader(header) }];
  // Genotypes stay as they are in memory, so that any one row is one read. The other columns are too small to gain.
  const codec = 'UNCOMPRESSED';
  const parquet = new ParquetWriter({ writer, schema: createSchema(header), kvMetadata, codec, statistics: false });
  for await (const { variants, matrix } of batches) {
    const rows = Array.from({ length: matrix.variantCount }, (_, row) => matrixRow(matrix, row));
    await parquet.write({
      columnData: [
        { name: 'chrom', data: [...variants.chrom], statistics: true },
        { name: 'pos', data: BigInt64Array.from(variants.pos, BigInt), encoding: 'PLAIN', statistics: true },
        { name: 'id', data: [...variants.id] },
        { name: 'ref', data: [...variants.ref] },
        { name: 'alt', data: [...variants.alt] },
        { name: 'genotypes', data: rows, encoding: 'PLAIN' },
      ],
      rowGroupSize: rows.length,
      pageSize: Number.POSITIVE_INFINITY,
    });
    yield writer.getBytes();
    writer.index = 0;
  }
  await parquet.finish();
  yield writer.getBytes();
}
