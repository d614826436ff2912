import type { Design } from '../../null-models/null-model.js';

export function dot(left: Float64Array, right: Float64Array): number {
  // Four running sums let the additions overlap.
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let at = 0;
  for (; at + 3 < left.length; at += 4) {
    a += left[at] * right[at];
    b += left[at + 1] * right[at + 1];
    c += left[at + 2] * right[at + 2];
    d += left[at + 3] * right[at + 3];
  }
  for (; at < left.length; at++) a += left[at] * right[at];
  return a + b + c + d;
}

export function weightedDot(left: Float64Array, right: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < left.length; at++) sum += left[at] * right[at] * weights[at];
  return sum;
}

/** target += factor × column. */
export function addMultiple(target: Float64Array, factor: number, column: Float64Array): void {
  for (let at = 0; at < target.length; at++) target[at] += factor * column[at];
}

/** target += factor × weights × column. */
export function addWeighted(target: Float64Array, factor: number, column: Float64Array, weights: Float64Array): void {
  for (let at = 0; at < target.length; at++) target[at] += factor * weights[at] * column[at];
}

/** For weights that sum to 1. Exactly 0 for a column that is constant up to rounding. */
export function standardDeviation(column: Float64Array, weights: Float64Array): number {
  let mean = 0;
  let meanSquare = 0;
  for (let at = 0; at < column.length; at++) {
    const weighted = weights[at] * column[at];
    mean += weighted;
    meanSquare += weighted * column[at];
  }
  const variance = meanSquare - mean * mean;
  return variance > 1e-10 * meanSquare ? Math.sqrt(variance) : 0;
}

/** The design's columns made orthonormal under these weights, without those that depend on earlier ones. */
export function orthonormalColumns({ rank, values }: Design, weights: Float64Array): Float64Array[] {
  const basis: Float64Array[] = [];
  for (let place = 0; place < rank; place++) {
    const column = new Float64Array(weights.length);
    for (let at = 0; at < column.length; at++) column[at] = values[at * rank + place];
    const before = weightedDot(column, column, weights);
    for (const axis of basis) addMultiple(column, -weightedDot(column, axis, weights), axis);
    const after = weightedDot(column, column, weights);
    if (!(after > 1e-12 * before)) continue;
    const scale = 1 / Math.sqrt(after);
    for (let at = 0; at < column.length; at++) column[at] *= scale;
    basis.push(column);
  }
  return basis;
}
