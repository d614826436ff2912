import type { Design } from './null-model.js';

/** A column that keeps less than this share of its spread, once the earlier ones are projected out, depends on them. */
const DEPENDENT = 1e-7;

export interface DesignBasis {
  readonly design: Design;
  /** The places of the columns that are neither constant nor a combination of earlier ones. */
  readonly kept: readonly number[];
  /** Turns coefficients of the design into those of the kept columns, each scaled to unit variance. */
  toColumns(coefficients: Float64Array): Float64Array;
}

/**
 * An orthogonal basis of the intercept and `columnCount` columns, by Gram–Schmidt with a second pass. `fill` writes one
 * column at a time, so that the raw matrix is never held.
 */
export function buildDesign(
  sampleCount: number,
  columnCount: number,
  fill: (column: number, values: Float64Array) => void,
): DesignBasis {
  const basis: Float64Array[] = [new Float64Array(sampleCount).fill(1)];
  const kept: number[] = [];
  /** For each kept column, its coefficients on the basis up to its own. */
  const triangle: number[][] = [];
  for (let column = 0; column < columnCount && basis.length < sampleCount; column++) {
    const values = new Float64Array(sampleCount);
    fill(column, values);
    if (!standardise(values)) continue;
    const coefficients = projectOutColumns(basis, values);
    projectOutColumns(basis, values);
    const size = rootMeanSquare(values);
    if (size < DEPENDENT) continue;
    divide(values, size);
    basis.push(values);
    kept.push(column);
    triangle.push([...coefficients.subarray(1), size]);
  }

  const toColumns = (coefficients: Float64Array): Float64Array => {
    const solved = coefficients.slice(1);
    for (let column = kept.length - 1; column >= 0; column--) {
      solved[column] /= triangle[column][column];
      for (let earlier = 0; earlier < column; earlier++) solved[earlier] -= triangle[column][earlier] * solved[column];
    }
    return solved;
  };
  return { design: byRows(basis), kept, toColumns };
}

/** False for a column that is constant, or varies only by rounding. */
function standardise(values: Float64Array): boolean {
  let sum = 0;
  const first = values[0];
  for (let at = 0; at < values.length; at++) sum += values[at] - first;
  const mean = first + sum / values.length;
  for (let at = 0; at < values.length; at++) values[at] -= mean;
  const spread = rootMeanSquare(values);
  divide(values, spread);
  return spread > 1e-14 * Math.abs(mean);
}

export function rootMeanSquare(values: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at] * values[at];
  return Math.sqrt(sum / values.length);
}

function divide(values: Float64Array, divisor: number): void {
  for (let at = 0; at < values.length; at++) values[at] /= divisor;
}

// The loops below go through the samples in stretches that stay in the cache, and through four columns at once.
const STRETCH = 4096;
const ZEROS = new Float64Array(STRETCH);

/** Subtracts from `values` their projection on orthogonal columns of unit mean square, and returns its coefficients. */
function projectOutColumns(basis: readonly Float64Array[], values: Float64Array): Float64Array {
  const coefficients = new Float64Array(4 * Math.ceil(basis.length / 4));
  const fours = (from: number, use: (four: Float64Array[], first: number) => void): void => {
    for (let first = 0; first < basis.length; first += 4) {
      use(
        [0, 1, 2, 3].map((at) => basis[first + at]?.subarray(from) ?? ZEROS),
        first,
      );
    }
  };
  for (let from = 0; from < values.length; from += STRETCH) {
    const own = values.subarray(from, from + STRETCH);
    fours(from, (four, first) => addProducts(four, own, coefficients, first));
  }
  divide(coefficients, values.length);
  const fitted = new Float64Array(STRETCH);
  for (let from = 0; from < values.length; from += STRETCH) {
    const own = values.subarray(from, from + STRETCH);
    fitted.fill(0);
    fours(from, (four, first) => addMultiples(four, coefficients, first, fitted, own.length));
    subtract(own, fitted);
  }
  return coefficients.subarray(0, basis.length);
}

function addProducts([a, b, c, d]: Float64Array[], values: Float64Array, sums: Float64Array, first: number): void {
  let s0 = sums[first];
  let s1 = sums[first + 1];
  let s2 = sums[first + 2];
  let s3 = sums[first + 3];
  for (let at = 0; at < values.length; at++) {
    s0 += a[at] * values[at];
    s1 += b[at] * values[at];
    s2 += c[at] * values[at];
    s3 += d[at] * values[at];
  }
  sums.set([s0, s1, s2, s3], first);
}

function addMultiples(
  [a, b, c, d]: Float64Array[],
  factors: Float64Array,
  first: number,
  sums: Float64Array,
  count: number,
): void {
  const f0 = factors[first];
  const f1 = factors[first + 1];
  const f2 = factors[first + 2];
  const f3 = factors[first + 3];
  for (let at = 0; at < count; at++) sums[at] = sums[at] + a[at] * f0 + b[at] * f1 + c[at] * f2 + d[at] * f3;
}

function subtract(values: Float64Array, others: Float64Array): void {
  for (let at = 0; at < values.length; at++) values[at] -= others[at];
}

function byRows(columns: readonly Float64Array[]): Design {
  const rank = columns.length;
  const [{ length }] = columns;
  const values = new Float64Array(length * rank);
  for (let from = 0; from < length; from += STRETCH) {
    const end = Math.min(length, from + STRETCH);
    columns.forEach((column, place) => {
      for (let at = from; at < end; at++) values[at * rank + place] = column[at];
    });
  }
  return { rank, values };
}
