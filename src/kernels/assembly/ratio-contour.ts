// ln P(Σ (λ − τ) χ²₁ > 0) over m terms, where λ are the eigenvalues of a tridiagonal matrix T, padded with zeros. Its
// determinant is uᵐ det(I − 2 (s/u) T) with u = 1 + 2sτ, and the integral runs along a hyperbola as in contour.ts.

import { curvature, evaluateComplex, evaluateReal, POINTS, peakExponent, peakMantissa, slope } from './determinant';
import { arctangents, exponentials, logarithmsOfOnePlus, storeRotation } from './elementary';
import { FACTORS, integrand } from './hyperbola';

const BEND: f64 = 0.35;
const STEP: f64 = 0.085;
const MOST_POINTS = 400;
/** The trapezoid rule errs by about the square of what it does at twice the step, which may be at most this. */
const COARSE_ERROR: f64 = 3e-5;
/** Nearer to u = 0 than this, the two factors of the determinant cancel. */
const LEAST_U: f64 = 0.05;

let ratioSlope: f64 = 0;
let ratioCurvature: f64 = 0;

function evaluateRatio(s: f64, tau: f64, m: f64, diagonal: usize, squares: usize, size: i32): bool {
  const inverse = 1 / (1 + 2 * s * tau);
  if (!evaluateReal(s * inverse, diagonal, squares, size)) return false;
  const square = inverse * inverse;
  ratioSlope = slope * square - m * tau * inverse;
  ratioCurvature = square * (curvature * square - 4 * tau * slope * inverse + 2 * m * tau * tau);
  return true;
}

/** A point within a tenth of the peak's width of the saddle point, or NaN where the recurrence cannot reach one. */
function findSaddle(upper: bool, tau: f64, m: f64, diagonal: usize, squares: usize, size: i32): f64 {
  let low: f64 = upper ? 0 : (LEAST_U - 1) / (2 * tau);
  let high: f64 = upper ? 1e4 / tau : 0;
  let s: f64 = 0;
  for (let step = 0; step < 60; step++) {
    // The root of slope − 1/s, with the slope taken as linear.
    const intercept = ratioSlope - s * ratioCurvature;
    const root = sqrt<f64>(intercept * intercept + 4 * ratioCurvature);
    let next = ((upper ? root : -root) - intercept) / (2 * ratioCurvature);
    for (let halving = 0; ; halving++) {
      if (halving === 100) return NaN;
      if (!(next > low && next < high)) next = 0.5 * (low + high);
      if (evaluateRatio(next, tau, m, diagonal, squares, size)) break;
      if (upper) high = next;
      else low = next;
    }
    s = next;
    const excess = ratioSlope - 1 / s;
    if (excess * excess < 0.01 * (ratioCurvature + 1 / (s * s))) return s;
    if (excess > 0) high = s;
    else low = s;
  }
  return NaN;
}

/** The matrix must have a trace near 1. NaN where τ is too near either end of the spectrum. */
export function logRatioContourTail(tau: f64, m: f64, diagonal: usize, squares: usize, size: i32): f64 {
  evaluateRatio(0, tau, m, diagonal, squares, size);
  const upper = ratioSlope <= 0;
  const saddle = findSaddle(upper, tau, m, diagonal, squares, size);
  if (!(abs(saddle) > 0)) return NaN;
  const width = 1 / sqrt<f64>(ratioCurvature + 1 / (saddle * saddle));
  const growth = Math.exp(STEP);
  const one = f64x2.splat(1);
  const twiceTau = f64x2.splat(2 * tau);
  const perPeakU = f64x2.splat((2 * tau) / (1 + 2 * saddle * tau));
  let area = (0.5 * width) / saddle;
  let coarse = area;
  let rising: f64 = 1;
  for (let point = 0; point < MOST_POINTS; point += 2) {
    const pair = f64x2(rising * growth, rising * growth * growth);
    const falling = f64x2.div(one, pair);
    const im = f64x2.mul(f64x2.splat(0.5 * width), f64x2.sub(pair, falling));
    const reach = f64x2.mul(f64x2.splat(0.5 * width), f64x2.add(pair, falling));
    const re = f64x2.add(f64x2.splat(saddle), f64x2.mul(f64x2.splat(BEND), f64x2.sub(reach, f64x2.splat(width))));
    const uRe = f64x2.add(one, f64x2.mul(twiceTau, re));
    const uIm = f64x2.mul(twiceTau, im);
    const norm = f64x2.add(f64x2.mul(uRe, uRe), f64x2.mul(uIm, uIm));
    const overURe = f64x2.div(f64x2.add(f64x2.mul(re, uRe), f64x2.mul(im, uIm)), norm);
    evaluateComplex(overURe, f64x2.div(im, norm), diagonal, squares, size);
    // u over its value at the peak is 1 + along + i across.
    const along = f64x2.mul(perPeakU, f64x2.sub(re, f64x2.splat(saddle)));
    const across = f64x2.mul(perPeakU, im);
    const excess = f64x2.add(f64x2.mul(along, f64x2.add(f64x2.splat(2), along)), f64x2.mul(across, across));
    const logs = logarithmsOfOnePlus(excess);
    const angles = arctangents(f64x2.div(across, f64x2.add(one, along)));
    const exponents = f64x2(<f64>load<i64>(POINTS, 32) - peakExponent, <f64>load<i64>(POINTS, 40) - peakExponent);
    const decay = f64x2.sub(f64x2.mul(f64x2.splat(-0.5 * Math.LN2), exponents), f64x2.mul(logs, f64x2.splat(0.25 * m)));
    v128.store(FACTORS, exponentials(decay), 32);
    // The eighth of a turn undoes the factor −i of the recurrence.
    storeRotation(f64x2.sub(f64x2.splat(-Math.PI / 4), f64x2.mul(angles, f64x2.splat(0.5 * m))), FACTORS);
    v128.store(FACTORS, im, 48);
    v128.store(FACTORS, reach, 64);
    area += integrand(0, saddle, width, BEND);
    const even = integrand(8, saddle, width, BEND);
    area += even;
    coarse += even;
    rising = f64x2.extract_lane(pair, 1);
    if (load<f64>(FACTORS, 40) < 1e-12) break;
  }
  if (!(abs(2 * coarse - area) < COARSE_ERROR * abs(area))) return NaN;
  area *= STEP / Math.PI;
  const peak = -0.5 * (Math.log(peakMantissa) + Math.LN2 * peakExponent + m * Math.log1p(2 * saddle * tau));
  return upper ? peak + Math.log(area) : Math.log1p(Math.exp(peak) * area);
}
