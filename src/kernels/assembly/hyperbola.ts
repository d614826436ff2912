// The integrand that both contours share: a factor of their own, times det(I − 2sT)^(−1/2) / s, along a hyperbola.

import { POINTS, peakMantissa } from './determinant';

/** For two points: the cosine, sine and size of the contour's own factor, and the hyperbola's sinh and cosh terms. */
export const FACTORS = memory.data(80, 16);

/** The imaginary part of the integrand at one of the two points, relative to the peak. */
export function integrand(lane: usize, saddle: f64, width: f64, bend: f64): f64 {
  const re = load<f64>(POINTS + lane);
  const im = load<f64>(POINTS + lane, 16);
  const modulus = sqrt<f64>(re * re + im * im);
  // The principal square root, up to a positive factor, in whichever form does not cancel.
  const rootRe = re >= 0 ? modulus + re : abs(im);
  const rootIm = re >= 0 ? im : copysign<f64>(modulus - re, im);
  const cos = load<f64>(FACTORS + lane);
  const sin = load<f64>(FACTORS + lane, 16);
  const height = load<f64>(FACTORS + lane, 48);
  const reach = load<f64>(FACTORS + lane, 64);
  const position = saddle + bend * (reach - width);
  const ratioRe = height * (bend * position + reach);
  const ratioIm = reach * position - bend * height * height;
  const turned = (sin * rootRe - cos * rootIm) * ratioRe + (cos * rootRe + sin * rootIm) * ratioIm;
  const size = load<f64>(FACTORS + lane, 32) * sqrt<f64>(peakMantissa / (2 * modulus * modulus * (modulus + abs(re))));
  const sign: f64 = load<i32>(POINTS + lane, 48) & 1 ? -1 : 1;
  return (sign * size * turned) / (position * position + height * height);
}
