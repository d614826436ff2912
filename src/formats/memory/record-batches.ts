import type { RecordBatch } from 'apache-arrow';
import type { GenotypeChunk } from '../../genotypes/chunk.js';
import type { GenotypeSource } from '../../genotypes/source.js';
import type { ArrowData } from '../arrow/batch-file.js';
import { decodeGenotypes } from '../decode-genotypes.js';
import { encodeAs } from '../shared/narrow.js';
import { tablesOf, VariantBuilder } from '../shared/variant-builder.js';
import { type MemoryOptions, readBlock } from './block.js';

/** A chunk as an Arrow record batch in version 1 of the native layout. Every chunk of one source gets the same schema. */
export async function toRecordBatch(
  chunk: GenotypeChunk,
  source: Pick<GenotypeSource, 'samples' | 'encoding' | 'countsAlleles'>,
): Promise<RecordBatch> {
  const { createRecordBatch, createSchema } = await import('../native/record-batch.js');
  const matrix = encodeAs(source.encoding, await decodeGenotypes(chunk.genotypes));
  const { samples, encoding, countsAlleles } = source;
  return createRecordBatch(createSchema({ version: 1, samples, encoding, countsAlleles }), {
    variants: chunk.variants,
    genotypes: matrix.bytes,
  });
}

/** An Arrow record batch, in any shape that is read from a file, as a chunk whose indexes start at `firstIndex`. */
export function fromRecordBatch(
  batch: ArrowData,
  options: Pick<MemoryOptions, 'samples'> & { readonly firstIndex?: number } = {},
): GenotypeChunk {
  const { matrix, variants } = readBlock('the record batch', batch, options);
  const { variantCount } = matrix;
  const [table = new VariantBuilder().take()] = tablesOf(variants, variantCount, variantCount, options.firstIndex);
  return { variants: { ...table, address: table.index }, genotypes: matrix };
}
