import type { NullFit } from '../../stats/null-models/null-model.js';
import type { BlockPlan } from '../../study/splits.js';

/**
 * One case whose risk is nearly 0 adds its inverse to Pearson's statistic, and almost nothing to any score. So no
 * sample counts with a working weight below this share of the mean.
 */
const LEAST_WEIGHT = 0.2;

/** What a subsample's covariates take from its residuals. */
export interface FittedPart {
  readonly blocks: readonly number[];
  readonly rank: number;
  readonly squares: number;
}

/** 1/√φ of a binary trait in each subsample, for Pearson's dispersion φ. NaN where the covariates leave nothing. */
export function pearsonScales(
  { residuals, weights }: NullFit,
  plan: BlockPlan,
  parts: readonly FittedPart[],
): number[] {
  const floor = (LEAST_WEIGHT * weights.reduce((sum, weight) => sum + weight, 0)) / weights.length;
  const observed = new Float64Array(plan.blockCount);
  const expected = new Float64Array(plan.blockCount);
  for (let sample = 0; sample < weights.length; sample++) {
    const weight = Math.max(floor, weights[sample]);
    observed[plan.blockOf[sample]] += residuals[sample] ** 2 / weight;
    expected[plan.blockOf[sample]] += weights[sample] / weight;
  }
  return parts.map(({ blocks, rank, squares }) => {
    const total = (byBlock: Float64Array): number => blocks.reduce((sum, block) => sum + byBlock[block], 0);
    const unexplained = total(observed) - squares;
    const freedom = total(expected) - rank;
    return freedom > 0 && unexplained > 1e-6 * total(observed) ? Math.sqrt(freedom / unexplained) : Number.NaN;
  });
}
