import type { Records } from '../sums/records.js';
import type { GroupModel } from './group-model.js';

/**
 * Splits without splitting, for scores whose samples are related or not at hand. For noise E with the scores' own
 * covariance, √f z + √(1 − f) E and √(1 − f) z − √f E are independent, and carry the signal of a share f of the sample
 * and of the rest. The model has one unsplit layout, whose residual columns are the traits' and then one for each split.
 */
export interface SyntheticSplits {
  readonly trainFraction: number;
}

/** One side of a synthetic split, for members whose whole-sample scores are `z` and whose records these are. */
export function syntheticScores(
  { synthetic, traitIndexes }: GroupModel,
  split: number,
  side: 'training' | 'test',
  z: Float64Array,
  records: Records,
  members: readonly number[],
): Float64Array {
  const { trainFraction } = synthetic as SyntheticSplits;
  const column = traitIndexes.length + split;
  const [kept, other] = [Math.sqrt(trainFraction), Math.sqrt(1 - trainFraction)];
  const [signal, noise] = side === 'training' ? [kept, other] : [other, -kept];
  return z.map((score, at) => signal * score + noise * records.score(members[at], column));
}
