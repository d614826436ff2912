import type { Correlation } from './set-test.js';
import { scaledSpectrum } from './tails/quadratic-form.js';

/** From a square, row-major matrix, of which only the lower triangle is read. */
export function denseCorrelation(values: Float64Array, size: number): Correlation {
  return { size, lower: () => values, spectrum: (scales) => scaledSpectrum(values, size, scales) };
}

export function dot(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < left.length; at++) sum += left[at] * right[at];
  return sum;
}

/** The correlation times a vector. */
export function times(correlation: Correlation, vector: Float64Array): Float64Array {
  const { size } = correlation;
  const lower = correlation.lower();
  const product = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    const start = row * size;
    const own = vector[row];
    let sum = lower[start + row] * own;
    for (let column = 0; column < row; column++) {
      const entry = lower[start + column];
      sum += entry * vector[column];
      product[column] += entry * own;
    }
    product[row] = sum;
  }
  return product;
}

/** The variance of Σ coefficients_j z_j. */
export function varianceOf(correlation: Correlation, coefficients: Float64Array): number {
  const { size } = correlation;
  const lower = correlation.lower();
  let variance = 0;
  for (let row = 0; row < size; row++) {
    let earlier = 0;
    for (let column = 0; column < row; column++) earlier += lower[row * size + column] * coefficients[column];
    variance += coefficients[row] * (2 * earlier + coefficients[row] * lower[row * size + row]);
  }
  return variance;
}

export function columnOf(correlation: Correlation, place: number): Float64Array {
  const { size } = correlation;
  const lower = correlation.lower();
  return new Float64Array(size).map((_, row) => lower[Math.max(row, place) * size + Math.min(row, place)]);
}

/** Fills a square matrix with the covariance of coefficients_j z_j, and returns it. */
export function fillCovariance(
  square: Float64Array,
  correlation: Correlation,
  coefficients: Float64Array,
): Float64Array {
  const { size } = correlation;
  const lower = correlation.lower();
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      const entry = coefficients[row] * coefficients[column] * lower[row * size + column];
      square[row * size + column] = entry;
      square[column * size + row] = entry;
    }
  }
  return square;
}
