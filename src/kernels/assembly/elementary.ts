// Taylor series on a reduced argument, two at a time. Each is right to about 1e-14.

function hornerStep(sum: v128, x: v128, coefficients: usize, at: usize): v128 {
  return f64x2.add(f64x2.mul(sum, x), v128.load64_splat(coefficients + (at << 3)));
}

/** For 8 or 12 coefficients. The even and the odd powers are summed side by side, which halves the wait. */
function horner(x: v128, coefficients: usize, count: i32): v128 {
  const square = f64x2.mul(x, x);
  let odd = hornerStep(v128.load64_splat(coefficients), square, coefficients, 2);
  let even = hornerStep(v128.load64_splat(coefficients, 8), square, coefficients, 3);
  odd = hornerStep(hornerStep(odd, square, coefficients, 4), square, coefficients, 6);
  even = hornerStep(hornerStep(even, square, coefficients, 5), square, coefficients, 7);
  if (count > 8) {
    odd = hornerStep(hornerStep(odd, square, coefficients, 8), square, coefficients, 10);
    even = hornerStep(hornerStep(even, square, coefficients, 9), square, coefficients, 11);
  }
  return f64x2.add(f64x2.mul(odd, x), even);
}

/** Adding this leaves the nearest whole number in a double's lowest bits. */
const ROUNDER: f64 = 6755399441055744;

// biome-ignore format: highest power first
const EXP = memory.data<f64>([1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1, 1]);
// biome-ignore format: highest power first
const SIN = memory.data<f64>([-1.0 / 1307674368000, 1.0 / 6227020800, -1.0 / 39916800, 1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6, 1]);
// biome-ignore format: highest power first
const COS = memory.data<f64>([-1.0 / 87178291200, 1.0 / 479001600, -1.0 / 3628800, 1.0 / 40320, -1.0 / 720, 1.0 / 24, -0.5, 1]);

/** The argument is held within ±700. */
export function exponentials(x: v128): v128 {
  const held = f64x2.pmin(f64x2.pmax(x, f64x2.splat(-700)), f64x2.splat(700));
  const rounded = f64x2.add(f64x2.mul(held, f64x2.splat(Math.LOG2E)), f64x2.splat(ROUNDER));
  const rest = f64x2.sub(held, f64x2.mul(f64x2.sub(rounded, f64x2.splat(ROUNDER)), f64x2.splat(Math.LN2)));
  return i64x2.add(inline.always(horner(rest, EXP, 12)), i64x2.shl(rounded, 52));
}

/** Stores the cosines, then the sines. */
export function storeRotation(angle: v128, out: usize): void {
  const rounded = f64x2.add(f64x2.mul(angle, f64x2.splat(1 / Math.PI)), f64x2.splat(ROUNDER));
  const rest = f64x2.sub(angle, f64x2.mul(f64x2.sub(rounded, f64x2.splat(ROUNDER)), f64x2.splat(Math.PI)));
  const half = f64x2.mul(rest, f64x2.splat(0.5));
  const square = f64x2.mul(half, half);
  const sin = f64x2.mul(half, inline.always(horner(square, SIN, 8)));
  const cos = inline.always(horner(square, COS, 8));
  const sign = i64x2.shl(rounded, 63);
  v128.store(out, v128.xor(f64x2.mul(f64x2.sub(cos, sin), f64x2.add(cos, sin)), sign));
  v128.store(out, v128.xor(f64x2.mul(f64x2.add(sin, sin), cos), sign), 16);
}

// biome-ignore format: highest power first
const ARTANH = memory.data<f64>([1.0 / 23, 1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 0.2, 1.0 / 3, 1]);

/** Up to this square, the series of artanh x / x and of atan x / x reach the last digit. */
const SERIES_END: f64 = 0.06;

function isInSeries(square: v128): bool {
  return i64x2.all_true(f64x2.lt(square, f64x2.splat(SERIES_END)));
}

/** ln(1 + x), which is 2 artanh(x / (2 + x)). */
export function logarithmsOfOnePlus(x: v128): v128 {
  const ratio = f64x2.div(x, f64x2.add(x, f64x2.splat(2)));
  const square = f64x2.mul(ratio, ratio);
  if (isInSeries(square)) return f64x2.mul(f64x2.add(ratio, ratio), inline.always(horner(square, ARTANH, 12)));
  return f64x2(Math.log1p(f64x2.extract_lane(x, 0)), Math.log1p(f64x2.extract_lane(x, 1)));
}

export function arctangents(x: v128): v128 {
  const square = f64x2.mul(x, x);
  if (isInSeries(square)) return f64x2.mul(x, inline.always(horner(f64x2.neg(square), ARTANH, 12)));
  return f64x2(Math.atan(f64x2.extract_lane(x, 0)), Math.atan(f64x2.extract_lane(x, 1)));
}
