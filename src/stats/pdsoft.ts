import { UntestableError } from '../errors.js';
import { denseRows, rowProducts } from '../kernels/resampling.js';
import { Random } from './random.js';

/** τ, the weight of the log-determinant barrier. */
const BARRIER = 1e-4;
const TOLERANCE = 1e-7;
const MAX_STEPS = 500;
const FOLDS = 5;
const PENALTIES = Array.from({ length: 101 }, (_, at) => at / 100);

const shrink = (value: number, by: number): number => Math.sign(value) * Math.max(0, Math.abs(value) - by);

/**
 * Rothman's (2012, Biometrika 99, 733–740) sparse, positive-definite estimate: the Σ that minimises
 * ½‖Σ − C‖² − τ ln det Σ + penalty × Σ_{j≠k} |Σ_jk|, with τ = 1e-4. Its diagonal is free, and it is not rescaled.
 * It holds about a dozen matrices of this size at once.
 *
 * Departure: the paper descends column by column, which takes hundreds of sweeps where C is singular. This takes
 * accelerated proximal steps (Beck and Teboulle 2009) on the dual variable Z = τ Σ⁻¹, and needs 5 to 20.
 */
export function positiveDefiniteCorrelation(correlation: Float64Array, size: number, penalty: number): Float64Array {
  let dual = new Float64Array(size * size);
  let ahead = dual;
  let momentum = 1;
  for (let step = 0; step < MAX_STEPS; step++) {
    // At the optimum Σ = shrink(C + Z) and ΣZ = τI, so their difference A gives both: Σ + Z = √(A² + 4τI).
    const difference = ahead.map((z, at) => shrink(correlation[at] + z, at % (size + 1) ? penalty : 0) - z);
    const next = smoothAbsolute(difference, size).map((sum, at) => (sum - difference[at]) / 2);
    let change = 0;
    let progress = 0;
    for (let at = 0; at < next.length; at++) {
      change = Math.max(change, Math.abs(next[at] - ahead[at]));
      progress += (next[at] - ahead[at]) * (next[at] - dual[at]);
    }
    if (change < TOLERANCE) return next.map((z, at) => z + difference[at]);
    if (progress < 0) momentum = 1;
    const nextMomentum = (1 + Math.sqrt(1 + 4 * momentum * momentum)) / 2;
    const push = (momentum - 1) / nextMomentum;
    ahead = next.map((z, at) => z + push * (z - dual[at]));
    [dual, momentum] = [next, nextMomentum];
  }
  throw new UntestableError('the positive-definite correlation did not converge; use --correlation sample');
}

/** √(A² + 4τI) for a symmetric A, by the scaled Newton–Schulz iteration, which needs only matrix products. */
function smoothAbsolute(matrix: Float64Array, size: number): Float64Array {
  const spare = new Float64Array(size * size);
  const transposed = (values: Float64Array): Float64Array => {
    for (let row = 0, at = 0; row < size; row++) {
      for (let column = 0; column < size; column++) spare[at++] = values[column * size + row];
    }
    return spare;
  };
  // The iterates are symmetric only up to rounding, and the iteration is stable only with the true products.
  const times = (left: Float64Array, right: Float64Array): Float64Array =>
    rowProducts(denseRows(left, size), denseRows(transposed(right), size), size);
  const combine = (values: Float64Array, factor: number, diagonal: number): Float64Array => {
    for (let at = 0; at < values.length; at++) values[at] *= factor;
    for (let at = 0; at < values.length; at += size + 1) values[at] += diagonal;
    return values;
  };

  const square = combine(times(matrix, matrix), 1, 4 * BARRIER);
  const norm = Math.sqrt(square.reduce((sum, value) => sum + value * value, 0));
  let root = combine(square, 1 / norm, 0);
  let inverseRoot = combine(new Float64Array(size * size), 0, 1);
  // The eigenvalues of inverseRoot × root lie between low² and 1, and each step raises low as far as a cubic can.
  for (let low = Math.sqrt((4 * BARRIER) / norm); low < 1 - 1e-13; ) {
    const stretch = Math.sqrt(3 / (1 + low + low * low));
    const factor = combine(times(inverseRoot, root), -0.5 * stretch ** 3, 1.5 * stretch);
    root = times(root, factor);
    inverseRoot = times(factor, inverseRoot);
    low *= 1.5 * stretch - 0.5 * stretch ** 3 * low * low;
  }
  const half = Math.sqrt(norm) / 2;
  return transposed(root).map((value, at) => half * (value + root[at]));
}

/**
 * The penalty, from 0 to 1 in steps of 0.01, whose estimate from four fifths of the samples lies nearest (in the
 * Frobenius norm) to the correlation of the other fifth, over five folds, as in Zhao and Sun. `values` holds a row per variant.
 *
 * Departure: each candidate is judged without the barrier, as a plain soft threshold, which spares 500 fits.
 */
export function crossValidatedPenalty(values: Float64Array, size: number, sampleCount: number, seed: number): number {
  // A fold needs three samples for a correlation other than ±1.
  const folds = Math.min(FOLDS, Math.floor(sampleCount / 3));
  if (folds < 2) throw new UntestableError('too few samples to cross-validate the correlation');
  const order = new Random('pdsoft', seed).shuffle(Uint32Array.from({ length: sampleCount }, (_, at) => at));
  const parts = Array.from({ length: folds }, (_, fold) =>
    foldMoments(
      values,
      size,
      order.filter((_, at) => at % folds === fold),
    ),
  );
  const total = parts.reduce((left, right) => left.map((value, at) => value + right[at]));

  const losses = new Float64Array(PENALTIES.length);
  for (const part of parts) {
    const heldOut = toCorrelation(part, size);
    const training = toCorrelation(
      total.map((value, at) => value - part[at]),
      size,
    );
    for (let pair = 0; pair < training.length; pair++) {
      const target = Math.sign(training[pair]) * heldOut[pair];
      const strength = Math.abs(training[pair]);
      // Relative to the loss of a zero, which is what every larger penalty gives.
      for (let at = 0; at < PENALTIES.length && PENALTIES[at] < strength; at++) {
        const kept = strength - PENALTIES[at];
        losses[at] += kept * (kept - 2 * target);
      }
    }
  }
  return PENALTIES[losses.indexOf(Math.min(...losses))];
}

/** The products, over these samples, of the variants and a last row of ones. */
function foldMoments(values: Float64Array, size: number, samples: Uint32Array): Float64Array {
  const sampleCount = values.length / size;
  const gathered = new Float64Array((size + 1) * samples.length).fill(1);
  for (let row = 0, at = 0; row < size; row++) {
    // Measuring from one of its own values keeps a variant's mean from swamping its variance.
    const origin = values[row * sampleCount];
    for (const sample of samples) gathered[at++] = values[row * sampleCount + sample] - origin;
  }
  const rows = denseRows(gathered, samples.length);
  return rowProducts(rows, rows, samples.length);
}

/** Each pair once. A variant that is constant among the samples has correlation 0. */
function toCorrelation(moments: Float64Array, size: number): Float64Array {
  const sums = moments.subarray(size * (size + 1));
  const covariance = (row: number, column: number): number =>
    moments[row * (size + 1) + column] - (sums[row] * sums[column]) / sums[size];
  const scales = Float64Array.from({ length: size }, (_, row) =>
    covariance(row, row) > 1e-10 * moments[row * (size + 2)] ? covariance(row, row) ** -0.5 : 0,
  );
  const pairs = new Float64Array((size * (size - 1)) / 2);
  for (let row = 1, at = 0; row < size; row++) {
    for (let column = 0; column < row; column++) pairs[at++] = covariance(row, column) * scales[row] * scales[column];
  }
  return pairs;
}
