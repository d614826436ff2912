import { checkRange } from '../option-checks.js';
import type { Random } from '../stats/random.js';

/** How a causal set acts on a trait. */
export interface SignalDesign {
  /** The sum of the set's squared effects, each per standard deviation of its variant. */
  readonly strength: number;
  /** The share of the set's variants that are causal. At least one is. */
  readonly causalFraction: number;
  /** The share of those whose effect is positive. */
  readonly positiveFraction: number;
}

export interface Effect {
  /** The variant's place in its set. */
  readonly place: number;
  /** The change in the linear predictor per standard deviation of the variant. */
  readonly size: number;
}

export function resolveSignalDesign(options: Partial<SignalDesign>): SignalDesign {
  return {
    strength: checkRange('--strength', options.strength ?? 0.05, 0, 100),
    causalFraction: checkRange('--causal-fraction', options.causalFraction ?? 0.1, 0, 1),
    positiveFraction: checkRange('--positive-fraction', options.positiveFraction ?? 0.5, 0, 1),
  };
}

/** `count` different numbers below `bound`, rising (Floyd's algorithm). */
export function chooseDistinct(count: number, bound: number, random: Random): number[] {
  const chosen = new Set<number>();
  for (let last = bound - count; last < bound; last++) {
    const pick = random.below(last + 1);
    chosen.add(chosen.has(pick) ? last : pick);
  }
  return [...chosen].sort((first, second) => first - second);
}

/** Effects of equal size at random places of a set, in rising order of place. */
export function drawEffects(setSize: number, design: SignalDesign, random: Random): Effect[] {
  const count = Math.max(1, Math.round(design.causalFraction * setSize));
  const positives = Math.round(design.positiveFraction * count);
  const signs = random.shuffle(Array.from({ length: count }, (_, at) => (at < positives ? 1 : -1)));
  const size = Math.sqrt(design.strength / count);
  return chooseDistinct(count, setSize, random).map((place, at) => ({ place, size: signs[at] * size }));
}

/**
 * Adds a variant's effect to the linear predictor, with missing values at the mean. Returns the effect per unit of the
 * variant, which is 0 if the variant does not vary.
 */
export function addEffect(predictor: Float64Array, values: Float64Array, size: number): number {
  const observed = values.filter((value) => !Number.isNaN(value));
  if (observed.every((value) => value === observed[0])) return 0;
  const mean = observed.reduce((sum, value) => sum + value, 0) / observed.length;
  const squares = observed.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  const perUnit = size / Math.sqrt(squares / values.length);
  for (let sample = 0; sample < values.length; sample++) {
    if (!Number.isNaN(values[sample])) predictor[sample] += perUnit * (values[sample] - mean);
  }
  return perUnit;
}
