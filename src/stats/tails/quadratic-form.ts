import { kernelArena } from '../../kernels/kernels.js';
import { reduceScaled, type Tridiagonal, tridiagonalEigenvalues } from '../../kernels/tridiagonal.js';
import { pooledCopy, pooledDoubles } from '../pooled-doubles.js';
import { daviesTail } from './davies.js';
import { logScoreP } from './score-law.js';
import { logSignedMixtureTail } from './signed-mixture.js';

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

/** How a sum of squared scores gets its p. */
export interface FormLaw {
  readonly tail: QuadraticTail;
  /** The degrees of freedom on which the scores' dispersion was estimated. Infinite where it counts as known. */
  readonly freedom: number;
}

/** Eigenvalues and ratios that differ by less than this share of the trace are equal but for rounding. */
const ROUNDING = 1e-12;

function logKnownDispersionTail(t: number, matrix: Tridiagonal, tail: QuadraticTail): number {
  if (t === Number.POSITIVE_INFINITY) return Number.NEGATIVE_INFINITY;
  if (tail === 'davies') {
    const { p, errorBound } = daviesTail(t, positiveEigenvalues(matrix), DAVIES_ACCURACY);
    if (errorBound <= 0.01 * p) return Math.min(0, Math.log(p));
  }
  const { diagonal, squares, size } = t < ROUNDING_MATTERS ? diagonalOf(positiveEigenvalues(matrix)) : matrix;
  return Math.min(0, kernelArena().kernels.logContourTail(t, diagonal, squares, size));
}

/** The statistic over the squared length of the residuals is a ratio of quadratic forms in the same normal vector. */
function logRatioTail(t: number, matrix: Tridiagonal, freedom: number): number {
  const ratio = t / freedom;
  if (t >= ROUNDING_MATTERS) {
    const logP = kernelArena().kernels.logRatioContourTail(
      ratio,
      freedom,
      matrix.diagonal,
      matrix.squares,
      matrix.size,
    );
    if (!Number.isNaN(logP)) return Math.min(0, logP);
  }
  const spectrum = [...positiveEigenvalues(matrix).subarray(0, Math.floor(freedom))];
  if (spectrum.length < freedom) spectrum.push(0);
  // Where the variants span all the residuals evenly, the statistic is a constant.
  if (spectrum[0] - spectrum[spectrum.length - 1] < 1e3 * ROUNDING * spectrum[0]) return 0;
  const reached = Math.min(ratio, spectrum[0] * (1 - ROUNDING));
  return logSignedMixtureTail(
    spectrum.map((value) => value - reached),
    spectrum.map((value) => (value > 0 ? 1 : freedom - spectrum.length + 1)),
  );
}

/** ln P(Σ λ z² > t) for the eigenvalues λ of a positive semi-definite matrix whose trace is 1. Call it in a scope. */
function logUnitTraceTail(t: number, matrix: Tridiagonal, { tail, freedom }: FormLaw): number {
  if (Number.isNaN(t)) return Number.NaN;
  if (t < NEGLIGIBLE_T) return 0;
  if (matrix.size === 1) return logScoreP(Math.sqrt(t), freedom);
  return freedom < Number.POSITIVE_INFINITY
    ? logRatioTail(t, matrix, freedom)
    : logKnownDispersionTail(t, matrix, tail);
}

function positiveEigenvalues(matrix: Tridiagonal): Float64Array {
  return tridiagonalEigenvalues(matrix).filter((weight) => weight > 1e-14);
}

function diagonalOf(entries: Float64Array): Tridiagonal {
  const arena = kernelArena();
  return { diagonal: arena.copyDoubles(entries), squares: arena.zeros(entries.length), size: entries.length };
}

/** The eigenvalues of a covariance matrix, kept as its tridiagonal form, which is all that a tail needs. */
export class Spectrum {
  private constructor(
    private readonly diagonal: Float64Array,
    private readonly squares: Float64Array,
    private readonly trace: number,
  ) {}

  /** `reduce` gives the form of the matrix divided by its trace, in the arena. */
  static reduced(trace: number, reduce: () => Tridiagonal): Spectrum {
    if (trace === 0) return Spectrum.of([]);
    const arena = kernelArena();
    return arena.scope(() => {
      const { diagonal, squares, size } = reduce();
      return new Spectrum(pooledCopy(arena.doubles(diagonal, size)), pooledCopy(arena.doubles(squares, size)), trace);
    });
  }

  /** Those that rounding has left below 0 count as 0. */
  static of(eigenvalues: ArrayLike<number>): Spectrum {
    const shares = pooledDoubles(eigenvalues.length);
    let count = 0;
    let trace = 0;
    for (let at = 0; at < shares.length; at++) {
      if (!(eigenvalues[at] > 0)) continue;
      shares[count++] = eigenvalues[at];
      trace += eigenvalues[at];
    }
    for (let at = 0; at < count; at++) shares[at] /= trace;
    return new Spectrum(shares.subarray(0, count), pooledDoubles(count), trace);
  }

  /** In falling order, without those that are 0. */
  eigenvalues(): Float64Array {
    return this.inArena(positiveEigenvalues).map((share) => share * this.trace);
  }

  /** ln p of the sum of squares t. */
  logTail(t: number, law: FormLaw): number {
    if (this.trace === 0) return t > 0 ? Number.NEGATIVE_INFINITY : 0;
    return this.inArena((matrix) => logUnitTraceTail(t / this.trace, matrix, law));
  }

  private inArena<Result>(use: (matrix: Tridiagonal) => Result): Result {
    const arena = kernelArena();
    const { diagonal, squares } = this;
    return arena.scope(() =>
      use({ diagonal: arena.copyDoubles(diagonal), squares: arena.copyDoubles(squares), size: diagonal.length }),
    );
  }
}

/** ln P(Σ weights_j χ²₁ > t), for weights of at least 0. */
export function logMixtureTail(t: number, weights: ArrayLike<number>, tail: QuadraticTail = 'contour'): number {
  const all = Float64Array.from(weights);
  const total = all.reduce((sum, weight) => sum + Math.max(0, weight), 0);
  // Rounding leaves the eigenvalues of a singular matrix a little below 0.
  if (!all.every((weight) => Number.isFinite(weight) && weight >= -1e-9 * total)) {
    throw new RangeError('The weights of a chi-square mixture must be finite and not negative.');
  }
  return Spectrum.of(all).logTail(t, { tail, freedom: Number.POSITIVE_INFINITY });
}

/** The spectrum of diag(scales) · matrix · diag(scales), for as many leading rows of a square matrix as there are scales. */
export function scaledSpectrum(matrix: Float64Array, size: number, scales: Float64Array): Spectrum {
  const trace = scales.reduce((sum, scale, row) => sum + scale * scale * matrix[row * size + row], 0);
  const unit = scales.map((scale) => scale / Math.sqrt(trace));
  return Spectrum.reduced(trace, () =>
    reduceScaled(kernelArena().copyDoubles(matrix.subarray(0, scales.length * size)), size, unit),
  );
}

/** ln P(xᵀx > t) for a normal x with mean 0 and this square, row-major covariance. */
export function logQuadraticFormTail(
  t: number,
  covariance: Float64Array,
  size: number,
  tail: QuadraticTail = 'contour',
): number {
  if (covariance.length < size * size) throw new RangeError(`The covariance must hold ${size} × ${size} values.`);
  const spectrum = scaledSpectrum(covariance, size, new Float64Array(size).fill(1));
  return spectrum.logTail(t, { tail, freedom: Number.POSITIVE_INFINITY });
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
