import { columnOf, dot, varianceOf } from '../../correlation.js';
import type { ScoreData } from '../../set-test.js';
import type { QuadraticTail, Spectrum } from '../../tails/quadratic-form.js';

/** The joint step only raises a p, and costs a pass over the genotypes, so a p above this does without. */
const JOINT_STEP_BELOW = Math.log(0.05);

/** A quadratic form in the stepped scores and in the raw ones, with its null law. */
export interface SumOfSquares {
  readonly stepped: number;
  readonly raw: number;
  readonly spectrum: Spectrum;
}

/** Σ (scales_j z_j)² */
export function weightedSquares(scales: Float64Array, z: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < scales.length; at++) sum += (scales[at] * z[at]) ** 2;
  return sum;
}

/** The place of the largest |scales_j z_j|. Of those equal but for rounding, the first. */
export function leadOf(z: Float64Array, scales?: Float64Array): number {
  let lead = 0;
  let largest = 0;
  for (let at = 0; at < (scales ?? z).length; at++) {
    const size = Math.abs(z[at] * (scales?.[at] ?? 1));
    if (size <= largest * (1 + 1e-9)) continue;
    largest = size;
    lead = at;
  }
  return lead;
}

export function logSquaresP(data: ScoreData, { stepped, raw, spectrum }: SumOfSquares, tail: QuadraticTail): number {
  // The exact law bounds a statistic by the residuals' length, which a step that enlarges scores must stretch too.
  const freedom = stepped > raw && raw > 0 ? (data.freedom * stepped) / raw : data.freedom;
  return spectrum.logTail(stepped, { tail, freedom });
}

const jointFactors = new WeakMap<ScoreData, Map<number, number>>();

/**
 * Variants in LD share their rare carriers, so their scores are large together more often than normal ones would be.
 * The score in the lead variant's direction shows by how much: this is its stepped square over that of the stepped scores.
 */
async function jointFactor(data: ScoreData, lead: number): Promise<number> {
  const known = jointFactors.get(data) ?? new Map<number, number>();
  jointFactors.set(data, known);
  if (!known.has(lead)) {
    const correlation = await data.correlation();
    const coefficients = columnOf(correlation, lead);
    const variance = varianceOf(correlation, coefficients);
    const stepped = await data.stepSum({ coefficients, variance });
    const ofSingles = dot(coefficients, data.scores.z) ** 2 / variance;
    known.set(lead, stepped === undefined ? 1 : Math.min(1, stepped ** 2 / ofSingles));
  }
  return known.get(lead) as number;
}

/** As `logSquaresP`, after the joint saddlepoint step in the direction of the variant at `lead`. */
export async function logJointlySteppedP(
  data: ScoreData,
  squares: SumOfSquares,
  lead: number,
  tail: QuadraticTail,
): Promise<number> {
  const logP = logSquaresP(data, squares, tail);
  if (!data.stepsJointly || !(logP < JOINT_STEP_BELOW) || data.scores.z.length === 1) return logP;
  const factor = await jointFactor(data, lead);
  return factor === 1 ? logP : logSquaresP(data, { ...squares, stepped: squares.stepped * factor }, tail);
}

/** Σ (scales_j z_j)², with the spectrum of those terms. */
export function squaresOf({ scores }: ScoreData, scales: Float64Array, spectrum: Spectrum): SumOfSquares {
  return { stepped: weightedSquares(scales, scores.z), raw: weightedSquares(scales, scores.rawZ), spectrum };
}
