// ln P(Σ (λ − τ) χ²₁ > 0) over m terms, where λ are the eigenvalues of a tridiagonal matrix T, padded with zeros. Its
// determinant is uᵐ det(I − 2 (s/u) T) with u = 1 + 2sτ, and the integral runs along a hyperbola as in contour.ts.

import { curvature, evaluateComplex, evaluateReal, POINTS, peakExponent, peakMantissa, slope } from './determinant';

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

let lastSize: f64 = 0;

/** The imaginary part of the integrand at the point (re, im) of one lane, relative to the peak. */
function integrand(lane: usize, saddle: f64, re: f64, im: f64, reach: f64, tau: f64, m: f64): f64 {
  const real = load<f64>(POINTS + lane);
  const imaginary = load<f64>(POINTS + lane, 16);
  const peakU = 1 + 2 * saddle * tau;
  const along = (2 * tau * (re - saddle)) / peakU;
  const across = (2 * tau * im) / peakU;
  const logSize =
    -0.25 * Math.log((real * real + imaginary * imaginary) / (peakMantissa * peakMantissa)) -
    0.5 * Math.LN2 * (<f64>load<i64>(POINTS + lane, 32) - peakExponent) -
    0.25 * m * Math.log1p(along * (2 + along) + across * across);
  // The recurrence starts at −i, and counts whole clockwise turns.
  const turned = Math.atan2(imaginary, real) + Math.PI / 2 - 2 * Math.PI * <f64>load<i32>(POINTS + lane, 48);
  const phase = -0.5 * (turned + m * Math.atan2(across, 1 + along));
  const ratioRe = im * (BEND * re + reach);
  const ratioIm = reach * re - BEND * im * im;
  lastSize = Math.exp(logSize);
  return (lastSize * (Math.sin(phase) * ratioRe + Math.cos(phase) * ratioIm)) / (re * re + im * im);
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
    // biome-ignore format: one call for each lane
    area += integrand(0, saddle, f64x2.extract_lane(re, 0), f64x2.extract_lane(im, 0), f64x2.extract_lane(reach, 0), tau, m);
    // biome-ignore format: one call for each lane
    const even = integrand(8, saddle, f64x2.extract_lane(re, 1), f64x2.extract_lane(im, 1), f64x2.extract_lane(reach, 1), tau, m);
    area += even;
    coarse += even;
    rising = f64x2.extract_lane(pair, 1);
    if (lastSize < 1e-12) break;
  }
  if (!(abs(2 * coarse - area) < COARSE_ERROR * abs(area))) return NaN;
  area *= STEP / Math.PI;
  const peak = -0.5 * (Math.log(peakMantissa) + Math.LN2 * peakExponent + m * Math.log1p(2 * saddle * tau));
  return upper ? peak + Math.log(area) : Math.log1p(Math.exp(peak) * area);
}
