import { logNormalTail, logTwoSidedNormal, normalQuantile, twoSidedNormalQuantile } from '../normal.js';

/** The correlations of three standard normals: first with second, first with third, second with third. */
export type Correlations = readonly [number, number, number];

const POINTS = 32;
/** A midpoint rule on (0, 1) whose points crowd at the ends, where quantiles are steep. */
const RULE = Array.from({ length: POINTS }, (_, at) => {
  const angle = (2 * Math.PI * (at + 0.5)) / POINTS;
  return { point: (angle - Math.sin(angle)) / (2 * Math.PI), weight: (1 - Math.cos(angle)) / POINTS };
});

const average = (value: (point: number) => number): number =>
  RULE.reduce((sum, { point, weight }) => sum + weight * value(point), 0);
const below = (z: number): number => Math.exp(logNormalTail(-z));
/** A banded matrix need not be positive definite, so an estimated variance can fall below 0. */
const deviation = (variance: number): number => Math.sqrt(Math.max(1e-12, variance));

/**
 * ln P(max Z_k > t), or of max |Z_k| if two-sided. It is the sum over k of the chance that Z_k is the first to pass t:
 * one normal tail times a factor from 1 to 3, which keeps its relative accuracy at any depth.
 */
export function logMaximumTail(t: number, [r12, r13, r23]: Correlations, twoSided: boolean): number {
  const logTail = logNormalTail(t);
  const lowest = twoSided ? -t : Number.NEGATIVE_INFINITY;
  const within = (mean: number, spread: number): number => below((t - mean) / spread) - below((lowest - mean) / spread);
  const spread1 = deviation(1 - r13 * r13);
  const slope = (r12 - r13 * r23) / spread1;
  const spread2 = deviation(1 - r23 * r23 - slope * slope);

  const factor = average((point) => {
    const z = upperQuantile(logTail + Math.log(point));
    const secondIsFirst = within(r12 * z, deviation(1 - r12 * r12));
    const [start, mass] = [below((lowest - r13 * z) / spread1), within(r13 * z, spread1)];
    const thirdIsFirst = average((inner) => {
      const noise = normalQuantile(Math.min(1 - 1e-15, Math.max(1e-300, start + inner * mass)));
      return mass * within(r23 * z + slope * noise, spread2);
    });
    return 1 + secondIsFirst + thirdIsFirst;
  });
  return Math.min(0, (twoSided ? logTwoSidedNormal(t) : logTail) + Math.log(factor));
}

function upperQuantile(logTail: number): number {
  return logTail < -Math.LN2 ? twoSidedNormalQuantile(logTail + Math.LN2) : normalQuantile(-Math.expm1(logTail));
}
