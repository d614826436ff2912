// ln P(Q > t) for Q = Σ λ χ²₁, where λ are the eigenvalues of a tridiagonal matrix T. The inversion integral of
// det(I − 2sT)^(−1/2) exp(−st) / s runs along a hyperbola through its saddle point, where nothing cancels.

import { curvature, evaluateComplex, evaluateReal, POINTS, peakExponent, peakMantissa, slope } from './determinant';
import { exponentials, storeRotation } from './elementary';
import { FACTORS, integrand } from './hyperbola';

/** The asymptotes lie midway between the directions in which the Gaussian and the exponential factor stop decaying. */
const BEND: f64 = 0.4142;
/** The trapezoid rule then errs by about exp(−2π · 0.39 / STEP). */
const STEP: f64 = 0.1;
const MOST_POINTS = 160;

/** A point within a tenth of the peak's width of the saddle point, with the real recurrence evaluated there. */
function findSaddle(t: f64, upper: bool, diagonal: usize, squares: usize, size: i32): f64 {
  let low: f64 = upper ? 0 : -Infinity;
  let high: f64 = upper ? Infinity : 0;
  let s: f64 = 0;
  for (let step = 0; step < 200; step++) {
    // The saddle point of the scaled chi-square that matches both derivatives at s.
    const pole = s + slope / curvature;
    const linear = (slope * slope) / curvature + 1 - t * pole;
    const far = -0.5 * (linear + copysign<f64>(sqrt<f64>(linear * linear + 4 * t * pole), linear));
    let next = far > 0 === upper ? far / t : -pole / far;
    for (let halving = 0; halving < 200; halving++) {
      if (!(next > low && next < high)) next = abs(low + high) < Infinity ? 0.5 * (low + high) : 2 * s;
      if (evaluateReal(next, diagonal, squares, size)) break;
      if (upper) high = next;
      else low = next;
    }
    s = next;
    const excess = slope - t - 1 / s;
    if (excess * excess < 0.01 * (curvature + 1 / (s * s))) break;
    if (excess > 0) high = s;
    else low = s;
  }
  return s;
}

/** The matrix must have a trace near 1. NaN if the integral fails. */
export function logContourTail(t: f64, diagonal: usize, squares: usize, size: i32): f64 {
  evaluateReal(0, diagonal, squares, size);
  const upper = t >= slope;
  const saddle = findSaddle(t, upper, diagonal, squares, size);
  const width = 1 / sqrt<f64>(curvature + 1 / (saddle * saddle));
  const growth = Math.exp(STEP);
  let area = (0.5 * width) / saddle;
  let rising: f64 = 1;
  for (let point = 0; point < MOST_POINTS; point += 2) {
    const pair = f64x2(rising * growth, rising * growth * growth);
    const falling = f64x2.div(f64x2.splat(1), pair);
    const heights = f64x2.mul(f64x2.splat(0.5 * width), f64x2.sub(pair, falling));
    const reaches = f64x2.mul(f64x2.splat(0.5 * width), f64x2.add(pair, falling));
    const shifts = f64x2.mul(f64x2.splat(BEND), f64x2.sub(reaches, f64x2.splat(width)));
    evaluateComplex(f64x2.add(f64x2.splat(saddle), shifts), heights, diagonal, squares, size);
    const exponents = f64x2(<f64>load<i64>(POINTS, 32) - peakExponent, <f64>load<i64>(POINTS, 40) - peakExponent);
    const decay = f64x2.sub(f64x2.mul(f64x2.splat(-0.5 * Math.LN2), exponents), f64x2.mul(shifts, f64x2.splat(t)));
    v128.store(FACTORS, exponentials(decay), 32);
    // The eighth of a turn undoes the factor −i of the recurrence.
    storeRotation(f64x2.sub(f64x2.splat(-Math.PI / 4), f64x2.mul(heights, f64x2.splat(t))), FACTORS);
    v128.store(FACTORS, heights, 48);
    v128.store(FACTORS, reaches, 64);
    area += integrand(0, saddle, width, BEND) + integrand(8, saddle, width, BEND);
    rising = f64x2.extract_lane(pair, 1);
    if (load<f64>(FACTORS, 40) < 1e-12) break;
  }
  area *= STEP / Math.PI;
  const peak = -0.5 * (Math.log(peakMantissa) + Math.LN2 * peakExponent) - saddle * t;
  return upper ? peak + Math.log(area) : Math.log1p(Math.exp(peak) * area);
}
