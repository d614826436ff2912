import { logTwoSidedNormal, twoSidedNormalQuantile } from './normal.js';

// A score standardised by a dispersion that was estimated on `freedom` degrees of freedom has z²/freedom ~
// Beta(1/2, (freedom − 1)/2), which is the t-test. With infinite freedom it is normal.

/** The series of (sinh(w/2) / (w/2))^(−1/2) in w². */
const SERIES = [1, -1 / 48, 1 / 2560, -61 / 7741440, 1261 / 7431782400];
const SERIES_FROM_FREEDOM = 60;
const SERIES_REACH = 0.5;
/** A perfect fit is known only to rounding, which keeps its p finite. */
const LEAST_UNEXPLAINED = 1e-15;

/** ∫ exp(−rate · v) v^(−1/2) (sinh(v/2) / (v/2))^(−1/2) dv from w, over its first term (DiDonato and Morris 1992). */
function seriesFactor(rate: number, w: number, density: number): number {
  const u = rate * w;
  let ratio = 1;
  let edge = density;
  let sum = 1;
  for (let term = 1, shape = 0.5, power = 1; term < SERIES.length; term++) {
    for (let twice = 0; twice < 2; twice++, shape++, edge *= u) ratio = shape * ratio + edge;
    power /= rate * rate;
    sum += SERIES[term] * power * ratio;
  }
  return sum;
}

/** ln B(a, 1/2) */
function logBetaHalf(a: number): number {
  let raised = a;
  let product = 1;
  for (; raised < SERIES_FROM_FREEDOM; raised++) product *= (raised + 0.5) / raised;
  const rate = raised - 0.25;
  return Math.log(product * Math.sqrt(Math.PI / rate) * seriesFactor(rate, 0, 0));
}

/** The continued fraction of the incomplete beta function, by Lentz's method. */
function betaFraction(a: number, b: number, x: number): number {
  let below = 1 / (1 - ((a + b) * x) / (a + 1));
  let above = 1;
  let value = below;
  for (let step = 2; step < 1000; step++) {
    const k = step >> 1;
    const numerator = step & 1 ? -(a + k) * (a + b + k) : k * (b - k);
    const term = (numerator * x) / ((a + step - 1) * (a + step));
    below = 1 / (1 + term * below);
    above = 1 + term / above;
    value *= below * above;
    if (Math.abs(below * above - 1) < 1e-15) break;
  }
  return value;
}

/** The tail at w = −ln(1 − z²/freedom). */
function logTailAt(w: number, freedom: number): number {
  const a = (freedom - 1) / 2;
  if (freedom >= SERIES_FROM_FREEDOM && w <= SERIES_REACH) {
    const rate = a - 0.25;
    const u = rate * w;
    const logNormal = logTwoSidedNormal(Math.sqrt(2 * u));
    const density = Math.sqrt(u / Math.PI) * Math.exp(-u - logNormal);
    return Math.min(0, logNormal + Math.log(seriesFactor(rate, w, density) / seriesFactor(rate, 0, 0)));
  }
  const unexplained = Math.exp(-w);
  const explained = -Math.expm1(-w);
  const logFront = -a * w + 0.5 * Math.log(explained) - logBetaHalf(a);
  if (unexplained < (a + 1) / (a + 2.5)) return logFront + Math.log(betaFraction(a, 0.5, unexplained) / a);
  return Math.log1p(-2 * Math.exp(logFront) * betaFraction(0.5, a, explained));
}

const logUnexplained = (square: number, freedom: number): number =>
  Math.log1p(-Math.min(square / freedom, 1 - LEAST_UNEXPLAINED));

/** ln p of one standardised score, on both sides. */
export function logScoreP(z: number, freedom: number): number {
  if (freedom === Number.POSITIVE_INFINITY) return logTwoSidedNormal(z);
  // With one degree of freedom every score is ±1.
  return freedom > 1 ? logTailAt(-logUnexplained(z * z, freedom), freedom) : 0;
}

/** ln p of the sum of two uncorrelated squared scores. */
export function logPairP(squares: number, freedom: number): number {
  if (freedom === Number.POSITIVE_INFINITY) return -squares / 2;
  return freedom > 2 ? (freedom / 2 - 1) * logUnexplained(squares, freedom) : 0;
}

/** The z ≥ 0 to which `logScoreP` gives this ln p. */
export function scoreQuantile(logP: number, freedom: number): number {
  const normal = twoSidedNormalQuantile(logP);
  if (freedom === Number.POSITIVE_INFINITY || normal === 0) return normal;
  if (freedom <= 1) return 1;
  // The square of the equivalent normal score is nearly in proportion to w.
  let w = normal ** 2 / Math.max(0.5, freedom - 1.5);
  for (let step = 0; step < 30 && w < Number.POSITIVE_INFINITY; step++) {
    const ratio = (normal / twoSidedNormalQuantile(logTailAt(w, freedom))) ** 2;
    w *= ratio;
    if (Math.abs(ratio - 1) < 1e-11) break;
  }
  return Math.sqrt(-freedom * Math.expm1(-w));
}
