import { takeMatrixRows } from '../../genotypes/matrix.js';
import type { GenotypeSource } from '../../genotypes/source.js';
import { randomAccess } from '../shared/deferred-source.js';
import { tablesOf } from '../shared/variant-builder.js';
import { type MemoryGenotypes, type MemoryOptions, readBlock } from './block.js';

export type { VariantColumns } from '../shared/variant-builder.js';
export type { MemoryGenotypes, MemoryOptions, ValueRows } from './block.js';

/**
 * Genotypes that are already in memory, as a source for `scan` and the operators. A matrix is used in place; anything
 * else is copied, at two bits a value where every value is a call.
 *
 * @example
 * memorySource({ bySample: [[0, 1], [2, null]] }, { samples: ['a', 'b'], variants: { id: ['rs1', 'rs2'] } });
 */
export function memorySource(data: MemoryGenotypes, options: MemoryOptions = {}): GenotypeSource {
  const name = options.name ?? 'genotypes in memory';
  const { matrix, variants, samples, countsAlleles } = readBlock(name, data, options);
  const { encoding, variantCount } = matrix;
  const access = randomAccess(
    async function* ({ chunkSize }) {
      yield* tablesOf(variants, variantCount, chunkSize);
    },
    // Copies, not views: sending a view to a worker would clone the whole matrix.
    (rows) => takeMatrixRows(matrix, rows),
  );
  return { name, format: 'memory', samples, encoding, countsAlleles, variantCount, ...access };
}
