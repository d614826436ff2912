export interface DaviesTail {
  readonly p: number;
  /** On the absolute error of `p`. Infinity where the accuracy could not be reached. */
  readonly errorBound: number;
}

/** Terms times weights. */
const MAX_WORK = 4_000_000;
const MAX_TERMS = 2 ** 16;
const MAX_DIFFERENCES = 10;
const GIVEN_UP: DaviesTail = { p: Number.NaN, errorBound: Number.POSITIVE_INFINITY };

/**
 * P(Σ weights_j χ²₁ > t) for non-negative weights, to an absolute `accuracy`, by Davies (1980, Applied Statistics 29,
 * 323–333): the characteristic function is inverted along the real line by the midpoint rule, with a step that bounds
 * the aliasing and a cut-off that bounds the truncation.
 *
 * Departure: where a few weights dominate, the series falls slowly, and the paper damps it with a normal convergence
 * factor and auxiliary integrations. Here its remainder is summed by parts, which also has a strict bound.
 */
export function daviesTail(t: number, weights: ArrayLike<number>, accuracy: number): DaviesTail {
  const positive = Float64Array.from(weights).filter((weight) => weight > 0);
  if (Number.isNaN(t)) return GIVEN_UP;
  if (positive.length === 0) return { p: t < 0 ? 1 : 0, errorBound: 0 };
  if (t <= 0) return { p: 1, errorBound: 0 };
  const largest = positive.reduce((top, weight) => Math.max(top, weight));
  const scaled = positive.map((weight) => weight / largest);
  const point = t / largest;

  const aliasing = accuracy / 4;
  const farPoint = upperCutOff(scaled, aliasing);
  if (point >= farPoint) return { p: 0, errorBound: aliasing };
  // The rule confuses points a period apart. One period down is below zero, and one up is past the cut-off.
  const step = (2 * Math.PI) / Math.max(2 * point, farPoint - point);
  const turn = step * point;

  for (let terms = 16; terms <= MAX_TERMS && terms * scaled.length <= MAX_WORK; terms *= 2) {
    const remainder = planRemainder(scaled, step, turn, terms, accuracy / 4);
    if (!remainder) continue;
    const { sum, rounding } = sumSeries(scaled, step, turn, terms, remainder.differences);
    const errorBound = aliasing + remainder.bound + rounding;
    if (errorBound <= accuracy) return { p: Math.min(1, Math.max(0, 0.5 + sum)), errorBound };
  }
  return GIVEN_UP;
}

/** A point exceeded with at most this probability, by Chernoff's bound. The largest weight is 1. */
function upperCutOff(weights: Float64Array, probability: number): number {
  let best = Number.POSITIVE_INFINITY;
  for (let odds = 64; odds > 1e-3; odds /= 2) {
    const tilt = odds / (1 + odds);
    let cumulant = 0;
    for (const weight of weights) cumulant -= 0.5 * Math.log1p(-tilt * weight);
    const point = (2 * (cumulant - Math.log(probability))) / tilt;
    if (point > best) break;
    best = point;
  }
  return best;
}

/** The fewest summations by parts that bring what follows the first `terms` terms within the tolerance. */
function planRemainder(
  weights: Float64Array,
  step: number,
  turn: number,
  terms: number,
  tolerance: number,
): { differences: number; bound: number } | undefined {
  const last = (terms - 0.5) * step;
  let logModulus = 0;
  let decay = 0;
  let roughness = 1;
  for (const weight of weights) {
    const square = (2 * weight * last) ** 2;
    logModulus -= 0.25 * Math.log1p(square);
    decay += (0.5 * square) / (1 + square);
    roughness += 0.5 * Math.sqrt(square / (1 + square));
  }
  // From `last` on, |φ(u)| falls at least like u^−decay, and the m-th derivative of φ(u)/u is at most
  // |φ(u)/u| × roughness (roughness + 1) … (roughness + m − 1) / last^m.
  let bound = Math.exp(logModulus) / (Math.PI * decay);
  for (let differences = 0; differences <= MAX_DIFFERENCES; differences++) {
    if (bound <= tolerance) return { differences, bound };
    bound *= (roughness + differences) / ((terms - 0.5) * 2 * Math.sin(turn / 2));
  }
  return undefined;
}

/** Σ Im(φ(u) e^−iut) / (π (k + ½)) over u = (k + ½) × step, where `turn` is step × t. */
function sumSeries(
  weights: Float64Array,
  step: number,
  turn: number,
  terms: number,
  differences: number,
): { sum: number; rounding: number } {
  const real: number[] = [];
  const imaginary: number[] = [];
  let sum = 0;
  let rounding = 1;
  let termRounding = 0;
  for (let term = 0; term < terms + differences; term++) {
    const place = term + 0.5;
    let angle = 0;
    let logModulus = 0;
    for (const weight of weights) {
      const x = 2 * weight * place * step;
      angle += 0.5 * Math.atan(x);
      logModulus -= 0.25 * Math.log1p(x * x);
    }
    const modulus = Math.exp(logModulus) / (Math.PI * place);
    termRounding = modulus * (2 + (angle - logModulus) * Math.sqrt(weights.length));
    if (term < terms) {
      sum += modulus * Math.sin(angle - place * turn);
      rounding += termRounding + modulus * place * turn;
    } else {
      real.push(modulus * Math.cos(angle));
      imaginary.push(modulus * Math.sin(angle));
    }
  }
  // With w = e^−i×turn, Σ a_k w^k from K on is Σ_m Δ^m a_K w^(K+m) / (1 − w)^(m+1), up to the bounded remainder.
  const gap = 2 * Math.sin(turn / 2);
  for (let order = 0; order < differences; order++) {
    const phase = -(terms + order + 0.5) * turn - ((order + 1) * (Math.PI - turn)) / 2;
    sum += (real[0] * Math.sin(phase) + imaginary[0] * Math.cos(phase)) / gap ** (order + 1);
    rounding += (termRounding * 2 ** order) / gap ** (order + 1);
    for (let at = 0; at + order + 1 < differences; at++) {
      real[at] = real[at + 1] - real[at];
      imaginary[at] = imaginary[at + 1] - imaginary[at];
    }
  }
  return { sum, rounding: 2 * Number.EPSILON * rounding };
}
