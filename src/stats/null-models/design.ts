import { projectOut } from './glm.js';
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
  const stride = Math.min(columnCount + 1, Math.max(1, sampleCount));
  const wide: Design = { rank: stride, values: new Float64Array(sampleCount * stride) };
  for (let at = 0; at < sampleCount; at++) wide.values[at * stride] = 1;
  const kept: number[] = [];
  /** For each kept column, its coefficients on the basis up to its own. */
  const triangle: number[][] = [];
  const values = new Float64Array(sampleCount);
  for (let column = 0; column < columnCount && kept.length + 1 < stride; column++) {
    fill(column, values);
    if (!standardise(values)) continue;
    const rank = kept.length + 1;
    const coefficients = projectOut(wide, values, rank);
    projectOut(wide, values, rank);
    const size = rootMeanSquare(values);
    if (size < DEPENDENT) continue;
    for (let at = 0; at < sampleCount; at++) wide.values[at * stride + rank] = values[at] / size;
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
  return { design: narrow(wide, kept.length + 1, sampleCount), kept, toColumns };
}

/** False for a column that is constant, or varies only by rounding. */
function standardise(values: Float64Array): boolean {
  let sum = 0;
  const first = values[0];
  for (let at = 0; at < values.length; at++) sum += values[at] - first;
  const mean = first + sum / values.length;
  for (let at = 0; at < values.length; at++) values[at] -= mean;
  const spread = rootMeanSquare(values);
  for (let at = 0; at < values.length; at++) values[at] /= spread;
  return spread > 1e-14 * Math.abs(mean);
}

export function rootMeanSquare(values: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at] * values[at];
  return Math.sqrt(sum / values.length);
}

function narrow(wide: Design, rank: number, sampleCount: number): Design {
  if (rank === wide.rank) return wide;
  for (let at = 1; at < sampleCount; at++) wide.values.copyWithin(at * rank, at * wide.rank, at * wide.rank + rank);
  return { rank, values: wide.values.subarray(0, sampleCount * rank) };
}
