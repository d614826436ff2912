import { type MonoTypeOperatorFunction, map, pipe } from 'rxjs';
import { type OperatorOptions, runtimeOf } from '../src/engine/run/runtime.js';
import { chunkBytes } from '../src/engine/score/scored-chunk.js';
import type { GenotypeSpill } from '../src/formats/spill/genotype-spill.js';
import { type GenotypeChunk, isDeferred } from '../src/genotypes/chunk.js';
import type { GenotypeMatrix } from '../src/genotypes/matrix.js';
import { mapPaced } from './map-paced.js';

/**
 * Decodes chunks into a temporary file, so that the variants of a pipe, a VCF or your own stream can be read again. It
 * holds a few chunks for each thread.
 *
 * @example
 * const spill = new GenotypeSpill();
 * chunks.pipe(spillGenotypes(spill), accumulateScores(study), screenSets(sets, study), materializeSelected(spill));
 */
export function spillGenotypes(
  spill: GenotypeSpill,
  options: OperatorOptions = {},
): MonoTypeOperatorFunction<GenotypeChunk> {
  const runtime = runtimeOf(options);
  const decode = async (chunk: GenotypeChunk): Promise<[GenotypeChunk, GenotypeMatrix | undefined]> => {
    const { genotypes, variants } = chunk;
    if (variants.index.length === 0) return [chunk, undefined];
    return [chunk, isDeferred(genotypes) ? await runtime.run('decode', genotypes) : genotypes];
  };
  return pipe(
    // A decoded dosage is no larger than twice its text.
    mapPaced(decode, { runtime, concurrency: runtime.concurrency, bytes: (chunk) => 2 * chunkBytes(chunk) }),
    map(([chunk, matrix]) => (matrix ? { ...spill.store(chunk, matrix), recoders: undefined } : chunk)),
  );
}
