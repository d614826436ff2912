import { type OptionTable, omitOptions } from '../../arguments/option-table.js';
import { InputError } from '../../errors.js';
import { type GenotypeChunk, isDeferred } from '../../genotypes/chunk.js';
import { type Encoding, takeMatrixRows } from '../../genotypes/matrix.js';
import type { GenotypeSource, ReadRequest } from '../../genotypes/source.js';
import { decodeGenotypes } from '../decode-genotypes.js';
import { checkValues } from '../shared/check-values.js';
import { widerEncoding } from '../shared/narrow.js';
import { tablesOf } from '../shared/variant-builder.js';
import { type Block, MEMORY_OPTIONS, type MemoryGenotypes, type MemoryOptions, readBlock } from './block.js';

/** Some variants, for all the samples. */
export type GenotypeBatch = MemoryGenotypes | GenotypeChunk;

export interface StreamOptions extends Omit<MemoryOptions, 'variants'> {
  /** The widest encoding that a batch may need. Default: `calls` if the first batch holds only calls, else `float64`. */
  readonly encoding?: Encoding;
}

export const STREAM_OPTIONS: OptionTable<StreamOptions> = {
  ...omitOptions(MEMORY_OPTIONS, 'variants'),
  encoding: 'text',
};

async function* readBlocks(
  name: string,
  batches: AsyncIterable<GenotypeBatch> | Iterable<GenotypeBatch>,
  options: StreamOptions,
): AsyncGenerator<Block> {
  let number = 0;
  for await (const batch of batches) {
    const isUndecoded = 'genotypes' in batch && isDeferred(batch.genotypes);
    const data = isUndecoded ? { ...batch, genotypes: await decodeGenotypes(batch.genotypes) } : batch;
    const block = readBlock(`${name}, batch ${++number}`, data, {
      ...options,
      log: number > 1 ? undefined : options.log,
    });
    if (block.matrix.variantCount > 0) yield block;
  }
}

function checkBlock(source: GenotypeSource, { matrix, samples }: Block, firstIndex: number): void {
  const place = `${source.name}: the batch that starts at variant ${firstIndex + 1}`;
  const { iid } = source.samples;
  if (samples.iid.length !== iid.length || samples.iid.some((id, sample) => id !== iid[sample])) {
    throw new InputError(`${place} has other samples than the first. Give every batch the same samples, in one order.`);
  }
  if (widerEncoding(source.encoding, matrix.encoding) !== source.encoding) {
    throw new InputError(
      `${place} has values that are not ${source.encoding}. ` +
        "Pass `encoding: 'float64'`, and `countsAlleles: true` if they are dosages.",
    );
  }
  checkValues(matrix, source.countsAlleles, (row) => `${source.name}: variant ${firstIndex + row + 1}`);
}

/**
 * A source that is read once from your own batches: Arrow record batches, chunks, or plain arrays. It takes the first
 * batch now, to learn the samples, and each later one only when the scan has room for it.
 *
 * @example
 * async function* batches() {
 *   for await (const rows of query) yield { byVariant: rows.map((row) => row.calls), variants: { id: rows.map((row) => row.id) } };
 * }
 * await scan({ geno: await streamSource(batches(), { samples }), pheno });
 */
export async function streamSource(
  batches: AsyncIterable<GenotypeBatch> | Iterable<GenotypeBatch>,
  options: StreamOptions = {},
): Promise<GenotypeSource> {
  const name = options.name ?? 'the stream of genotypes';
  const blocks = readBlocks(name, batches, options);
  let next = await blocks.next();
  if (next.done) throw new InputError(`${name}: it holds no variants. Check what feeds it.`);
  const encoding = options.encoding ?? (next.value.matrix.encoding === 'calls' ? 'calls' : 'float64');
  let wasRead = false;

  async function close(): Promise<void> {
    wasRead = true;
    await blocks.return(undefined);
  }

  async function* chunks({ chunkSize }: ReadRequest): AsyncGenerator<GenotypeChunk> {
    if (wasRead) throw new InputError(`${name}: a stream can be read only once. Make a new source for each scan.`);
    wasRead = true;
    try {
      for (let firstIndex = 0; !next.done; next = await blocks.next()) {
        const { matrix, variants } = next.value;
        checkBlock(source, next.value, firstIndex);
        for (const table of tablesOf(variants, matrix.variantCount, chunkSize, firstIndex)) {
          yield { variants: { ...table, address: table.index }, genotypes: takeMatrixRows(matrix, table.address) };
        }
        firstIndex += matrix.variantCount;
      }
    } finally {
      await close();
    }
  }

  const { samples } = next.value;
  // A first batch of whole numbers says nothing of a stream that was declared wider.
  const isDeclaredWider = encoding !== 'calls' && next.value.matrix.encoding === 'calls';
  const countsAlleles = options.countsAlleles ?? (next.value.countsAlleles && !isDeclaredWider);
  const source: GenotypeSource = { name, format: 'stream', samples, encoding, countsAlleles, chunks, close };
  return source;
}
