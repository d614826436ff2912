import type { OperatorFunction } from 'rxjs';
import { type OperatorOptions, runtimeOf } from '../src/engine/run/runtime.js';
import { recodeAll } from '../src/engine/score/first-reading.js';
import { screenedBytes } from '../src/engine/screen/set-screener.js';
import type { MaterializedSet, ScreenedSet } from '../src/engine/screen/set-stages.js';
import { asInputError } from '../src/errors.js';
import { countVariants, type Genotypes } from '../src/genotypes/chunk.js';
import type { GenotypeSource } from '../src/genotypes/source.js';
import { mapPaced } from './map-paced.js';

/**
 * Asks the source again for the variants that a set's tests need, and for no others. File formats answer with addresses,
 * which the testing thread decodes. For a source without random access, pass the `GenotypeSpill` that its chunks went
 * through. It holds a few sets.
 *
 * @example
 * screenedSets.pipe(materializeSelected(source), testQuadraticForms(study));
 */
export function materializeSelected(
  source: Pick<GenotypeSource, 'fetch'>,
  options: OperatorOptions = {},
): OperatorFunction<ScreenedSet, MaterializedSet> {
  const fetch = source.fetch?.bind(source);
  if (!fetch)
    throw asInputError(
      new TypeError('This source cannot read variants again. Pass its chunks through spillGenotypes.'),
    );
  const materialize = async (set: ScreenedSet): Promise<MaterializedSet> => {
    const asked = set.keys.index.length;
    const parts = asked > 0 ? await fetch(set.keys) : [];
    const given = parts.reduce((total, part) => total + countVariants(part), 0);
    if (given !== asked)
      throw new Error(`The source was asked for ${asked} variants of ${set.name}, and gave ${given}.`);
    const genotypes: Genotypes[] = [];
    for (const part of parts) genotypes.push(await recodeAll(part, set.firstReading?.latest.recoders ?? []));
    return { ...set, genotypes, fetched: [...genotypes] };
  };
  const bytes = (set: ScreenedSet): number =>
    screenedBytes(set) + set.keys.index.length * (set.firstReading?.latest.rowBytes ?? 0);
  return mapPaced(materialize, { runtime: runtimeOf(options), bytes });
}
