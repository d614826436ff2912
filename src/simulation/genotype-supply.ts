import { InputError } from '../errors.js';
import { memorySource } from '../formats/memory/memory-source.js';
import { type GenotypeMatrix, rowBytes } from '../genotypes/matrix.js';
import type { GenotypeSource } from '../genotypes/source.js';
import type { Log } from '../log.js';
import { loadSets, type SetOptions } from '../sets/load-sets.js';
import type { Random } from '../stats/random.js';
import { type GenotypeModel, resolveGenotypeDesign, variantId } from './genotype-design.js';
import { loadSet, sampleSets } from './set-sample.js';
import { variantDrawer } from './simulated-source.js';

/** Where a calibration gets its genotypes. */
export interface GenotypeSupply {
  readonly sampleCount: number;
  /** Whether every scan gets new genotypes. */
  readonly isFresh: boolean;
  /** Sets for a scan under the null: up to `count` new ones, or all of the user's. */
  manySets(count: number, random: Random): SetOptions & { readonly geno: GenotypeSource };
  /** A random set, as a source and as its matrix, to build a trait on. */
  oneSet(random: Random): Promise<{ readonly geno: GenotypeSource; readonly matrix: GenotypeMatrix }>;
}

/** The simulated genotypes of one scan are held in memory, and take at most this much unless one set is larger. */
const SCAN_BYTES = 32 * 2 ** 20;
const MOST_SAMPLED_SETS = 500;

export function simulatedSupply(model: GenotypeModel): GenotypeSupply {
  const design = resolveGenotypeDesign(model);
  const { samples, setSize } = design;
  const setBytes = setSize * rowBytes(design.values === 'real' ? 'float32' : 'calls', samples);
  if (setBytes > 2 ** 31) {
    throw new InputError('One simulated set would take over 2 GB of memory. Lower --samples or --set-size.');
  }
  const drawSets = (count: number, random: Random): GenotypeMatrix => {
    const seed = random.uint32() * 2 ** 20 + random.below(2 ** 20);
    const variants = count * setSize;
    return variantDrawer({ ...design, variants, seed })(new Float64Array(variants).map((_, at) => at));
  };
  return {
    sampleCount: samples,
    isFresh: true,
    manySets(wanted, random) {
      const count = Math.min(wanted, Math.max(1, Math.floor(SCAN_BYTES / setBytes)));
      const id = Array.from({ length: count * setSize }, (_, at) => variantId(at));
      const members = (set: number): string[] => id.slice(set * setSize, (set + 1) * setSize);
      return {
        geno: memorySource(drawSets(count, random), { variants: { id } }),
        sets: new Map(Array.from({ length: count }, (_, set) => [`set${set + 1}`, members(set)])),
      };
    },
    async oneSet(random) {
      const matrix = drawSets(1, random);
      return { geno: memorySource(matrix), matrix };
    },
  };
}

export function ownSupply(source: GenotypeSource, sets: SetOptions, seed: number, log: Log): GenotypeSupply {
  const { samples, countsAlleles } = source;
  let sampled: ReturnType<typeof sampleSets> | undefined;
  return {
    sampleCount: samples.iid.length,
    isFresh: false,
    manySets: () => ({ ...sets, geno: source }),
    async oneSet(random) {
      sampled ??= loadSets(sets, log).then((collection) => sampleSets(source, collection, MOST_SAMPLED_SETS, seed));
      const choices = await sampled;
      if (choices.length === 0) {
        throw new InputError(`No variant of ${source.name} lies in a set. Check the IDs and the genome build.`);
      }
      const { matrix, variants } = await loadSet(choices[random.below(choices.length)], samples.iid.length);
      return { geno: memorySource(matrix, { samples, variants, countsAlleles }), matrix };
    },
  };
}
