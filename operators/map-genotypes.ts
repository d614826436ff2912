import type { MonoTypeOperatorFunction } from 'rxjs';
import { recodeAll } from '../src/engine/score/first-reading.js';
import type { FilteredChunk } from '../src/engine/score/scored-chunk.js';
import type { GenotypeChunk } from '../src/genotypes/chunk.js';
import { type Recode, recoderOf } from '../src/genotypes/recode.js';
import { mapPaced } from './map-paced.js';

/**
 * Recodes every genotype that is not missing, and has `materializeSelected` recode the second reading alike. The result
 * must depend on the value alone, and allele counts must stay from 0 to 2. It holds one decoded chunk.
 *
 * @example
 * run.chunks.pipe(mapGenotypes((dosage) => Math.min(dosage, 1)), accumulateScores(run));
 */
export function mapGenotypes(recode: Recode): MonoTypeOperatorFunction<GenotypeChunk> {
  const recoder = recoderOf(recode);
  const recodeChunk = async (chunk: FilteredChunk): Promise<FilteredChunk> => ({
    ...chunk,
    genotypes: await recodeAll(chunk.genotypes, [recoder]),
    recoders: [...(chunk.recoders ?? []), recoder],
  });
  // Whatever waits here is decoded without asking for room.
  return mapPaced(recodeChunk, { mostWaiting: 1 });
}
