import { InputError } from '../errors.js';
import type { GenotypeSource } from '../genotypes/source.js';
import type { ComputingOptions } from './from-genotypes.js';
import { checkKinshipOptions, type KinshipOptions } from './kinship-options.js';
import type { Candidates } from './load-kinship.js';
import type { MixedFitter } from './mixed-trait.js';

/** Loads the kinship of a study's samples, once they are known. */
export type MixedModels = (candidates: Candidates) => Promise<MixedFitter>;

export interface MixedNeeds {
  readonly seed: number;
  /** The number of synthetic splits. */
  readonly draws: number;
  /** The tests that were asked for and that take the samples as independent. */
  readonly unfitTests: readonly string[];
}

/** Undefined without `--kinship`. */
export function mixedModels(
  source: Partial<GenotypeSource>,
  options: KinshipOptions & ComputingOptions,
  { seed, draws, unfitTests }: MixedNeeds,
): MixedModels | undefined {
  checkKinshipOptions(options);
  if (options.kinship === undefined) return undefined;
  if (unfitTests.length > 0) {
    throw new InputError(
      `--kinship does not go with --tests ${unfitTests.join(',')}, whose null law takes the samples as independent. Use omni, dc, ssq, cct or skato.`,
    );
  }
  return async (candidates) => {
    const [{ loadKinship }, { MixedFitter }] = await Promise.all([
      import('./load-kinship.js'),
      import('./mixed-trait.js'),
    ]);
    const { log, memory, signal } = options;
    const label = (sample: number): string => candidates.index.label(sample);
    return new MixedFitter(await loadKinship(source, candidates, options), { seed, draws, label, log, memory, signal });
  };
}
