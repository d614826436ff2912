// det(I − 2sT) for a tridiagonal matrix T, by its three-term recurrence, so that no eigenvalue is ever computed.

// Results of the two recurrences: a determinant is its mantissa times 2 to its exponent.
export let slope: f64 = 0;
export let curvature: f64 = 0;
export let peakMantissa: f64 = 0;
export let peakExponent: f64 = 0;
export const POINTS = memory.data(64, 16);

/** The first two derivatives of the cumulant generating function. False where s lies beyond a singularity. */
export function evaluateReal(s: f64, diagonal: usize, squares: usize, size: i32): bool {
  let inverse: f64 = 0;
  let first: f64 = 0;
  let second: f64 = 0;
  slope = 0;
  curvature = 0;
  peakMantissa = 1;
  peakExponent = 0;
  for (let row = 0; row < size; row++) {
    const entry = 2 * load<f64>(diagonal + ((<usize>row) << 3));
    const link = 4 * load<f64>(squares + ((<usize>row) << 3)) * inverse;
    const pivot = 1 - s * entry - s * s * link;
    if (!(pivot > 0)) return false;
    inverse = 1 / pivot;
    const bend = -link * (2 - 4 * s * first + s * s * (2 * first * first - second));
    first = (-entry - link * s * (2 - s * first)) * inverse;
    second = bend * inverse;
    slope -= 0.5 * first;
    curvature += 0.5 * (first * first - second);
    const bits = reinterpret<u64>(peakMantissa * pivot);
    peakExponent += <f64>(<i32>(bits >> 52) - 1023);
    peakMantissa = reinterpret<f64>(((bits << 12) >> 12) | ((<u64>1023) << 52));
  }
  return true;
}

/** −i · det(I − 2sT) at two points, into POINTS: real parts, imaginary parts, exponents and whole turns. */
export function evaluateComplex(re: v128, im: v128, diagonal: usize, squares: usize, size: i32): void {
  const zero = f64x2.splat(0);
  const twiceRe = f64x2.add(re, re);
  const twiceIm = f64x2.add(im, im);
  const squareRe = f64x2.sub(f64x2.mul(twiceRe, twiceRe), f64x2.mul(twiceIm, twiceIm));
  const squareIm = f64x2.mul(f64x2.add(twiceRe, twiceRe), twiceIm);
  // Starting off the real axis keeps rounding from counting as a turn.
  let nowRe = zero;
  let nowIm = f64x2.splat(-1);
  let oldRe = zero;
  let oldIm = zero;
  let exponent = zero;
  let turns = zero;
  for (let start = 0; start < size; start += 4) {
    const end = (<usize>min(start + 4, size)) << 3;
    for (let at = (<usize>start) << 3; at < end; at += 8) {
      const entry = v128.load64_splat(diagonal + at);
      const link = v128.load64_splat(squares + at);
      const factorRe = f64x2.sub(f64x2.splat(1), f64x2.mul(twiceRe, entry));
      const factorIm = f64x2.mul(twiceIm, entry);
      const backRe = f64x2.mul(link, f64x2.sub(f64x2.mul(squareRe, oldRe), f64x2.mul(squareIm, oldIm)));
      const backIm = f64x2.mul(link, f64x2.add(f64x2.mul(squareRe, oldIm), f64x2.mul(squareIm, oldRe)));
      oldRe = nowRe;
      oldIm = nowIm;
      nowRe = f64x2.sub(f64x2.add(f64x2.mul(factorRe, oldRe), f64x2.mul(factorIm, oldIm)), backRe);
      nowIm = f64x2.sub(f64x2.sub(f64x2.mul(factorRe, oldIm), f64x2.mul(factorIm, oldRe)), backIm);
      // Each step turns clockwise by less than π, so leaving the lower half plane completes a turn.
      turns = i64x2.add(turns, i64x2.shr_u(v128.andnot(oldIm, nowIm), 63));
    }
    const power = i64x2.shr_u(f64x2.add(f64x2.abs(nowRe), f64x2.abs(nowIm)), 52);
    const scale = i64x2.shl(i64x2.sub(i64x2.splat(2046), power), 52);
    exponent = i64x2.add(exponent, i64x2.sub(power, i64x2.splat(1023)));
    nowRe = f64x2.mul(nowRe, scale);
    nowIm = f64x2.mul(nowIm, scale);
    oldRe = f64x2.mul(oldRe, scale);
    oldIm = f64x2.mul(oldIm, scale);
  }
  v128.store(POINTS, nowRe);
  v128.store(POINTS, nowIm, 16);
  v128.store(POINTS, exponent, 32);
  v128.store(POINTS, turns, 48);
}
