import { inverseRoot } from '../../stats/null-models/inverse-root.js';

/** A score is predicted from this many of its closest neighbours. */
const PREDICTORS = 8;
/** Turned round, a wrongly signed score fits its prediction within this χ²₁. */
const FITS = 9;
/**
 * Two effects that cancel can explain any pair, so they get a handicap of this much χ². On EUR's LD, that caught 95% of
 * the wrong signs that would be hits of `pairs`, and 5% of true pairs.
 */
const HANDICAP = 12;

/** The variants near a suspect pair, by their numbers. */
export interface Neighbourhood {
  z(variant: number): number;
  doubt(variant: number): number;
  correlation(first: number, second: number): number;
  neighboursOf(variant: number): number[];
}

/** The mean and variance of a score given its closest neighbours'. */
function predict(variant: number, near: Neighbourhood): { mean: number; variance: number } {
  const closest = near
    .neighboursOf(variant)
    .map((other) => ({ other, r: near.correlation(variant, other) }))
    .sort((a, b) => Math.abs(b.r) - Math.abs(a.r))
    .slice(0, PREDICTORS);
  const size = closest.length;
  const matrix = closest.flatMap(({ other: a }) =>
    closest.map(({ other: b }) => (a === b ? 1 + 2 * near.doubt(a) : near.correlation(a, b))),
  );
  const { root } = inverseRoot(Float64Array.from(matrix), size);
  let mean = 0;
  let variance = 1 + 2 * near.doubt(variant);
  for (let row = 0; row < size; row++) {
    const along = closest.reduce((sum, { r }, at) => sum + root[row * size + at] * r, 0);
    mean += along * closest.reduce((sum, { other }, at) => sum + root[row * size + at] * near.z(other), 0);
    variance -= along * along;
  }
  return { mean, variance };
}

/**
 * For a variant in a pair whose scores oppose their LD with the statistic `pairSquares`: the χ² that turning its sign
 * would save, or −∞ if two true effects explain the neighbourhood better.
 */
export function evidenceOfWrongSign(variant: number, pairSquares: number, near: Neighbourhood): number {
  const z = near.z(variant);
  const { mean, variance } = predict(variant, near);
  const saved = (-4 * z * mean) / variance;
  return saved > pairSquares - HANDICAP && (z + mean) ** 2 < FITS * variance ? saved : Number.NEGATIVE_INFINITY;
}
