import { UntestableError } from '../../../errors.js';
import { dot } from '../../correlation.js';
import type { SetData, SetScores } from '../../set-test.js';

/** A burden score with less than this share of its variants' variance is constant: they cancel one another. */
const CANCELLED = 1e-9;

/** The weighted scores u_j = coefficients_j z_j that SKAT, the burden test and SKAT-O share. */
export interface WeightedScores {
  readonly coefficients: Float64Array;
  /** Σ u_j */
  readonly sum: number;
  /** The variance of Σ u_j; exactly 0 where that sum is constant. */
  readonly sumVariance: number;
  /** Σ u_j as one standardised score, with its own saddlepoint step in place of its variants'. */
  readonly burdenZ: number;
  /**
   * At least 1. As in SAIGE-GENE (Zhou et al. 2020), the whole covariance grows by the factor that makes the tail of
   * Σ u_j no smaller than that of `burdenZ`.
   */
  readonly inflation: number;
}

const known = new WeakMap<SetData, WeightedScores>();

/**
 * Weighs each variant's raw score by the Beta(1, 25) density at its minor allele frequency (Wu et al. 2011), or by its
 * outside weight. Values that are not allele counts have no frequency, and are standardised instead.
 */
export async function weightedScores(data: SetData): Promise<WeightedScores> {
  const scores = known.get(data) ?? (await weigh(data));
  known.set(data, scores);
  return scores;
}

async function weigh(data: SetData): Promise<WeightedScores> {
  const { z, rawZ } = data.scores;
  const coefficients = relativeWeights(z.map((_, at) => coefficient(data.scores, at)));
  const sum = dot(coefficients, z);
  const variance = await data.sumVariance(coefficients);
  if (!(variance > CANCELLED * dot(coefficients, coefficients)))
    return { coefficients, sum, sumVariance: 0, burdenZ: 0, inflation: 1 };
  const stepped = await data.stepSum({ coefficients, variance });
  return {
    coefficients,
    sum,
    sumVariance: variance,
    burdenZ: stepped ?? dot(coefficients, rawZ) / Math.sqrt(variance),
    inflation: stepped ? Math.max(1, (sum / stepped) ** 2 / variance) : 1,
  };
}

function coefficient({ scale, inverses, frequency, spread, weights }: SetScores, at: number): number {
  const deviation = inverses ? 1 / inverses[at] : scale[at];
  if (Number.isNaN(frequency[at])) return ((weights?.[at] ?? 1) * deviation) / spread[at];
  return (weights?.[at] ?? (1 - frequency[at]) ** 24) * deviation;
}

/** Scaled to a largest of 1, so that no power of them overflows. */
export function relativeWeights(weights: Float64Array): Float64Array {
  const largest = weights.reduce((top, weight) => Math.max(top, weight), 0);
  if (largest === 0) throw new UntestableError('every variant has weight 0');
  return weights.map((weight) => weight / largest);
}
