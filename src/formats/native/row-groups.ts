import type { VariantTable } from '../../genotypes/chunk.js';
import { rowBytes } from '../../genotypes/matrix.js';
import type { Batch } from '../shared/batches.js';
import { VariantBuilder } from '../shared/variant-builder.js';
import type { RowKind } from './header.js';
import { HEAD_BYTES, RecordEncoder } from './record.js';

/** What a writer stores as one row group or record batch. It is valid until the next is asked for. */
export interface NativeGroup {
  readonly variants: VariantTable;
  /** The column `genotypes`, back to back. */
  readonly genotypes: Uint8Array;
  /** The column `bytes`. Absent in version 1. */
  readonly sizes?: Int32Array;
}

const GROUP_BYTES = 8 * 2 ** 20;
const GROUP_VARIANTS = 16_384;

export async function* wholeRowGroups(batches: AsyncIterable<Batch>): AsyncGenerator<NativeGroup> {
  for await (const { variants, matrix } of batches) yield { variants, genotypes: matrix.bytes };
}

/** With `prefixBytes` of 4, each record follows its length, as in a Parquet page. */
export async function* recordGroups(
  batches: AsyncIterable<Batch>,
  kind: RowKind,
  prefixBytes: number,
): AsyncGenerator<NativeGroup> {
  const encoder = new RecordEncoder(kind);
  const records = Buffer.allocUnsafeSlow(
    GROUP_BYTES + prefixBytes + HEAD_BYTES + rowBytes(kind.encoding, kind.sampleCount),
  );
  const sizes = new Int32Array(GROUP_VARIANTS);
  const builder = new VariantBuilder();
  let end = 0;
  const take = (): NativeGroup => {
    const group = {
      sizes: sizes.subarray(0, builder.length),
      genotypes: records.subarray(0, end),
      variants: builder.take(),
    };
    end = 0;
    return group;
  };
  for await (const { variants, matrix } of batches) {
    const { index, chrom, pos, id, ref, alt } = variants;
    for (let row = 0; row < matrix.variantCount; row++) {
      const record = encoder.encode(matrix, row);
      if (prefixBytes > 0) end = records.writeUInt32LE(record.length, end);
      records.set(record, end);
      end += record.length;
      sizes[builder.length] = record.length;
      builder.add(index[row], 0, chrom[row], pos[row], id[row], ref[row], alt[row]);
      if (end >= GROUP_BYTES || builder.length === GROUP_VARIANTS) yield take();
    }
  }
  if (builder.length > 0) yield take();
}
