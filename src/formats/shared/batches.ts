import { InputError } from '../../errors.js';
import { chromosomeKey } from '../../genotypes/chromosome.js';
import { type VariantTable, variantName } from '../../genotypes/chunk.js';
import {
  createMatrix,
  type Encoding,
  type GenotypeMatrix,
  matrixRow,
  rowBytes,
  setVariantValues,
  variantValues,
} from '../../genotypes/matrix.js';
import type { GenotypeSource } from '../../genotypes/source.js';
import { decodeGenotypes } from '../decode-genotypes.js';
import { narrowestEncoding, widerEncoding } from './narrow.js';
import { VariantBuilder } from './variant-builder.js';

export interface WriteOptions {
  readonly signal?: AbortSignal;
  /** Called with the number of variants written so far. */
  readonly onProgress?: (variantCount: number) => void;
}

export interface Batch {
  readonly variants: VariantTable;
  readonly matrix: GenotypeMatrix;
}

const BATCH_BYTES = 16 * 2 ** 20;
const MOST_BATCH_VARIANTS = 8192;
const CHUNKS_PER_BATCH = 4;

/** Zeroes the bits after the last call, so that equal genotypes make equal files. */
export function clearPadding(row: Uint8Array, sampleCount: number): void {
  if (sampleCount % 4 !== 0) row[row.length - 1] &= (1 << (2 * (sampleCount % 4))) - 1;
}

/**
 * A source's variants for a writer: decoded, in one encoding, and in batches whose size does not depend on the source.
 * Each batch reuses the memory of the one before.
 */
export async function* readBatches(
  source: GenotypeSource,
  encoding: Encoding,
  { signal, onProgress }: WriteOptions,
): AsyncGenerator<Batch> {
  const sampleCount = source.samples.iid.length;
  const rowsWithin = (format: Encoding): number =>
    Math.max(1, Math.min(MOST_BATCH_VARIANTS, Math.floor(BATCH_BYTES / rowBytes(format, sampleCount))));
  const batch = createMatrix(encoding, sampleCount, rowsWithin(encoding));
  const values = new Float64Array(sampleCount);
  const builder = new VariantBuilder();
  let written = 0;

  const take = (): Batch => {
    const variantCount = builder.length;
    const bytes = batch.bytes.subarray(0, variantCount * rowBytes(encoding, sampleCount));
    written += variantCount;
    return { variants: builder.take(), matrix: { ...batch, variantCount, bytes } };
  };

  const add = (variants: VariantTable, matrix: GenotypeMatrix, row: number): void => {
    const target = matrixRow(batch, builder.length);
    if (matrix.encoding === encoding) {
      target.set(matrixRow(matrix, row));
      if (encoding === 'calls') clearPadding(target, sampleCount);
    } else {
      variantValues(matrix, row, values);
      if (widerEncoding(encoding, narrowestEncoding(values)) !== encoding) {
        throw new InputError(
          `${source.name}: the values of ${variantName(variants, row)} cannot be written as ${encoding} without loss. ` +
            'Dosages and real values need a .parquet or .arrow file.',
        );
      }
      setVariantValues(batch, builder.length, values);
    }
    const { chrom, pos, id, ref, alt } = variants;
    builder.add(written + builder.length, 0, chrom[row], pos[row], id[row], ref[row], alt[row]);
  };

  const chunkSize = Math.ceil(rowsWithin(source.encoding) / CHUNKS_PER_BATCH);
  for await (const { variants, genotypes } of source.chunks({ chunkSize })) {
    signal?.throwIfAborted();
    const matrix = await decodeGenotypes(genotypes);
    if (matrix.sampleCount !== sampleCount || matrix.variantCount !== variants.id.length) {
      throw new InputError(`${source.name}: a chunk's genotypes do not match its variants and the source's samples.`);
    }
    for (let row = 0; row < matrix.variantCount; row++) {
      add(variants, matrix, row);
      if (builder.length < batch.variantCount) continue;
      yield take();
      onProgress?.(written);
    }
  }
  if (builder.length > 0) yield take();
  onProgress?.(written);
  signal?.throwIfAborted();
}

/** Gives `note` the sexes after the last batch, if there were variants on X or Y. Finding them may take a reading. */
export async function* notingSexes(
  batches: AsyncIterable<Batch>,
  source: GenotypeSource,
  note: (sexes: Uint8Array | undefined) => void,
): AsyncGenerator<Batch> {
  const chromosomes = new Set<string>();
  for await (const batch of batches) {
    for (const name of batch.variants.chrom) chromosomes.add(name);
    yield batch;
  }
  if ([...chromosomes].some((name) => /^[XY]$/.test(chromosomeKey(name)))) note(await source.sexes?.());
}
