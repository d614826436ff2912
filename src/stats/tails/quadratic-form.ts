import { kernelArena } from '../../kernels/kernels.js';
import { reduceScaled, type Tridiagonal, tridiagonalEigenvalues } from '../../kernels/tridiagonal.js';
import { daviesTail } from './davies.js';
import { logTwoSidedNormal } from './normal.js';

/**
 * `contour` inverts the characteristic function through its saddle point, and keeps its relative accuracy at any depth.
 * `davies` (Davies 1980) has an absolute error, so it hands over to the contour where its bound exceeds 1% of p.
 */
export type QuadraticTail = 'contour' | 'davies';

const DAVIES_ACCURACY = 1e-9;
/** Below this share of the mean, t has a p within 1e-10 of 1. */
const NEGLIGIBLE_T = 1e-20;
/** Below this t, the contour reaches so far that eigenvalues left by rounding would count. */
const ROUNDING_MATTERS = 1e-9;

/** ln P(Σ λ χ²₁ > t) for the eigenvalues λ of a positive semi-definite matrix whose trace is 1. Call it in a scope. */
export function logUnitTraceTail(t: number, matrix: Tridiagonal, tail: QuadraticTail): number {
  if (Number.isNaN(t)) return Number.NaN;
  if (t < NEGLIGIBLE_T) return 0;
  if (t === Number.POSITIVE_INFINITY) return Number.NEGATIVE_INFINITY;
  if (matrix.size === 1) return logTwoSidedNormal(Math.sqrt(t));
  if (tail === 'davies') {
    const { p, errorBound } = daviesTail(t, positiveEigenvalues(matrix), DAVIES_ACCURACY);
    if (errorBound <= 0.01 * p) return Math.min(0, Math.log(p));
  }
  const { diagonal, squares, size } = t < ROUNDING_MATTERS ? diagonalOf(positiveEigenvalues(matrix)) : matrix;
  return Math.min(0, kernelArena().kernels.logContourTail(t, diagonal, squares, size));
}

function positiveEigenvalues(matrix: Tridiagonal): Float64Array {
  return tridiagonalEigenvalues(matrix).filter((weight) => weight > 1e-14);
}

function diagonalOf(entries: Float64Array): Tridiagonal {
  const arena = kernelArena();
  return { diagonal: arena.copyDoubles(entries), squares: arena.zeros(entries.length), size: entries.length };
}

/** ln P(Σ weights_j χ²₁ > t), for weights of at least 0. */
export function logMixtureTail(t: number, weights: ArrayLike<number>, tail: QuadraticTail = 'contour'): number {
  const all = Float64Array.from(weights);
  const positive = all.filter((weight) => weight > 0);
  const total = positive.reduce((sum, weight) => sum + weight, 0);
  // Rounding leaves the eigenvalues of a singular matrix a little below 0.
  if (!all.every((weight) => Number.isFinite(weight) && weight >= -1e-9 * total)) {
    throw new RangeError('The weights of a chi-square mixture must be finite and not negative.');
  }
  if (total === 0) return t > 0 ? Number.NEGATIVE_INFINITY : 0;
  const shares = positive.map((weight) => weight / total);
  return kernelArena().scope(() => logUnitTraceTail(t / total, diagonalOf(shares), tail));
}

/** ln P(xᵀx > t) for a normal x with mean 0 and this square, row-major covariance. */
export function logQuadraticFormTail(
  t: number,
  covariance: Float64Array,
  size: number,
  tail: QuadraticTail = 'contour',
): number {
  if (covariance.length < size * size) throw new RangeError(`The covariance must hold ${size} × ${size} values.`);
  let trace = 0;
  for (let row = 0; row < size; row++) trace += covariance[row * size + row];
  if (trace === 0) return t > 0 ? Number.NEGATIVE_INFINITY : 0;
  const arena = kernelArena();
  const scales = new Float64Array(size).fill(1 / Math.sqrt(trace));
  return arena.scope(() =>
    logUnitTraceTail(t / trace, reduceScaled(arena.copyDoubles(covariance), size, scales), tail),
  );
}

/** In falling order, for a square, row-major matrix. */
export function symmetricEigenvalues(matrix: Float64Array, size: number): Float64Array {
  let largest = 0;
  for (let at = 0; at < size * size; at++) largest = Math.max(largest, Math.abs(matrix[at]));
  if (largest === 0) return new Float64Array(size);
  const arena = kernelArena();
  const scales = new Float64Array(size).fill(1 / Math.sqrt(largest));
  const scaled = arena.scope(() => tridiagonalEigenvalues(reduceScaled(arena.copyDoubles(matrix), size, scales)));
  return scaled.map((value) => value * largest);
}
