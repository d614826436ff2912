import type { IndividualData } from '../set-test.js';
import { requireMemory } from './memory.js';

export interface ScoreUnits {
  /** z_j × units_j is the score of the standardised genotype, over √(φ × meanVariance). Their mean square is 1. */
  readonly units: Float64Array;
  /** The mean of V_jj for standardised genotypes. */
  readonly meanVariance: number;
}

export function scoreUnits({ scores, dispersion, spareBytes }: IndividualData): ScoreUnits {
  requireMemory(spareBytes, 1 / 8, scores.z.byteLength);
  const units = scores.scale.map((scale, variant) => scale / scores.spread[variant]);
  const meanSquare = units.reduce((sum, unit) => sum + unit * unit, 0) / units.length;
  for (let at = 0; at < units.length; at++) units[at] /= Math.sqrt(meanSquare);
  return { units, meanVariance: meanSquare / dispersion };
}
