import type { Genotypes } from '../../genotypes/chunk.js';
import { tooFewAlleles } from '../masks/mask-options.js';
import { rowsWhere, USED } from '../model/variant-state.js';
import type { JobContext } from '../score/score-job.js';
import { VariantReader } from '../sums/variant-reader.js';
import { columnEffects } from './column-effects.js';

export interface SingleVariantJob extends JobContext {
  readonly genotypes: Genotypes;
  /** By group, each variant's state after filtering. */
  readonly filtered: readonly Uint8Array[] | undefined;
}

/** What is given of each variant, in this order. All are NaN for one that has no result, but `tied` if that is why. */
export const SINGLE_FIELDS = ['beta', 'se', 'logP', 'frequency', 'minorCount', 'called', 'tied'] as const;

const TIED = SINGLE_FIELDS.indexOf('tied');

/** How many of a trait's variants have no result because their missing calls are tied to it. */
export const countTied = (values: Float64Array): number =>
  values.reduce((count, value, at) => count + Number(at % SINGLE_FIELDS.length === TIED && value === 1), 0);

/** Above this p, one step from the null fit is near enough to Firth's estimate, at a fraction of its cost. */
const FIRTH_BELOW = 0.05;
const JOINT_FIT_BELOW = 1e-6;

/** By trait, `SINGLE_FIELDS` for each variant of a chunk. */
export async function testSingleVariants(job: SingleVariantJob): Promise<(Float64Array | undefined)[]> {
  const { kind, settings } = job;
  const reader = new VariantReader([job.genotypes], kind);
  const results: (Float64Array | undefined)[] = [];
  for (const [group, model] of job.models.entries()) {
    const rows = rowsWhere(job.filtered?.[group] ?? new Uint8Array(reader.count), (state) => state === USED);
    if (rows.length === 0) continue;
    const tied = model.traitIndexes.map(() => new Set<number>());
    const { effects, tallies } = await columnEffects(job, model, reader, {
      traits: [...model.traitIndexes.keys()],
      rows,
      firthBelow: Math.log(FIRTH_BELOW),
      jointlyBelow: Math.log(JOINT_FIT_BELOW),
      onTie: settings.missingGuard ? (member, trait, isTied) => isTied && tied[trait].add(member) : undefined,
    });
    for (const [trait, index] of model.traitIndexes.entries()) {
      const values = new Float64Array(reader.count * SINGLE_FIELDS.length).fill(Number.NaN);
      for (const [member, effect] of effects[trait].entries()) {
        const { flipped, minorCount, observed } = tallies[member];
        if (!effect || (kind.countsAlleles && tooFewAlleles(minorCount, settings.masks))) continue;
        if (tied[trait].has(member)) {
          values[rows[member] * SINGLE_FIELDS.length + TIED] = 1;
          continue;
        }
        const frequency = (flipped ? 2 * observed - minorCount : minorCount) / (2 * observed);
        const alleles = kind.countsAlleles ? [frequency, minorCount] : [Number.NaN, Number.NaN];
        values.set([effect.beta, effect.se, effect.logP, ...alleles, observed], rows[member] * SINGLE_FIELDS.length);
      }
      results[index] = values;
    }
  }
  return results;
}
