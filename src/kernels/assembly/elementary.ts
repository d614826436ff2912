// Taylor series on a reduced argument, two at a time and without branches. Each is right to about 1e-14.

function horner(x: v128, coefficients: usize, count: i32): v128 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < (<usize>count) << 3; at += 8)
    sum = f64x2.add(f64x2.mul(sum, x), v128.load64_splat(coefficients + at));
  return sum;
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
  return i64x2.add(horner(rest, EXP, 12), i64x2.shl(rounded, 52));
}

/** Stores the cosines, then the sines. */
export function storeRotation(angle: v128, out: usize): void {
  const rounded = f64x2.add(f64x2.mul(angle, f64x2.splat(1 / Math.PI)), f64x2.splat(ROUNDER));
  const rest = f64x2.sub(angle, f64x2.mul(f64x2.sub(rounded, f64x2.splat(ROUNDER)), f64x2.splat(Math.PI)));
  const half = f64x2.mul(rest, f64x2.splat(0.5));
  const square = f64x2.mul(half, half);
  const sin = f64x2.mul(half, horner(square, SIN, 8));
  const cos = horner(square, COS, 8);
  const sign = i64x2.shl(rounded, 63);
  v128.store(out, v128.xor(f64x2.mul(f64x2.sub(cos, sin), f64x2.add(cos, sin)), sign));
  v128.store(out, v128.xor(f64x2.mul(f64x2.add(sin, sin), cos), sign), 16);
}
