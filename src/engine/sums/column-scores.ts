import { familySquare } from '../../kinship/relatives.js';
import type { Layout } from '../model/layout.js';
import { touchRows } from './fetch-rows.js';
import type { Carriers } from './subsample-carriers.js';

/** A column after the covariates. */
export interface Projection {
  /** In the subsample's basis of the covariates. */
  readonly coordinates: Float64Array;
  /** V, without the dispersion. */
  readonly variance: number;
}

const CACHED_ROWS = 256;

/** Adds some carriers' products with four columns of the layout. */
function addProducts(
  { rows, shapes: { width } }: Layout,
  places: Int32Array,
  values: Float64Array,
  first: number,
  end: number,
  column: number,
  sums: Float64Array,
): void {
  let s0 = sums[column];
  let s1 = sums[column + 1];
  let s2 = sums[column + 2];
  let s3 = sums[column + 3];
  for (let at = first; at < end; at++) {
    const row = places[at] * width + column;
    const value = values[at];
    s0 += value * rows[row];
    s1 += value * rows[row + 1];
    s2 += value * rows[row + 2];
    s3 += value * rows[row + 3];
  }
  sums[column] = s0;
  sums[column + 1] = s1;
  sums[column + 2] = s2;
  sums[column + 3] = s3;
}

/** The projection of any column, and its raw score for one trait. The variance is 0 where the covariates explain it. */
export function projectColumn(
  layout: Layout,
  subsample: number,
  trait: number,
  { places, values }: Carriers,
): Projection & { readonly score: number } {
  const { rows, subsamples, shapes, relatives } = layout;
  const { rank, width, basis } = shapes;
  const own = subsample * shapes.subsample;
  const products = new Float64Array(width);
  let square = 0;
  let score = 0;
  for (let first = 0; first < places.length; first += CACHED_ROWS) {
    const end = Math.min(places.length, first + CACHED_ROWS);
    touchRows(layout, places, first, end);
    for (let column = 0; column < rank; column += 4) addProducts(layout, places, values, first, end, column, products);
    for (let at = first; at < end; at++) {
      score += values[at] * rows[places[at] * width + rank + trait];
      square += values[at] * values[at] * rows[places[at] * width];
    }
  }
  if (relatives) square += familySquare(relatives, places, values);
  const coordinates = new Float64Array(rank);
  let variance = square;
  for (let axis = 0; axis < rank; axis++) {
    for (let column = 0; column <= axis; column++)
      coordinates[axis] += subsamples[own + column * basis + axis] * products[column];
    variance -= coordinates[axis] ** 2;
    score -= coordinates[axis] * subsamples[own + (rank + trait) * basis + axis];
  }
  return { coordinates, variance: variance > 1e-12 * square ? variance : 0, score };
}

/** Writes each carrier's value less its fit on the covariates. */
export function projectCarriers(
  layout: Layout,
  subsample: number,
  { places, values }: Carriers,
  { coordinates }: Projection,
  out: Float64Array,
): void {
  const { rows, subsamples, shapes } = layout;
  const { width, rank, basis } = shapes;
  const slopes = new Float64Array(rank);
  for (let axis = 0; axis < rank; axis++) {
    for (let column = 0; column <= axis; column++)
      slopes[column] += subsamples[subsample * shapes.subsample + column * basis + axis] * coordinates[axis];
  }
  for (let at = 0; at < places.length; at++) {
    if (at % CACHED_ROWS === 0) touchRows(layout, places, at, Math.min(places.length, at + CACHED_ROWS));
    const own = places[at] * width;
    let odd = 0;
    let even = 0;
    let column = 1;
    for (; column + 1 < rank; column += 2) {
      odd += slopes[column] * rows[own + column];
      even += slopes[column + 1] * rows[own + column + 1];
    }
    if (column < rank) odd += slopes[column] * rows[own + column];
    out[at] = values[at] - slopes[0] - (odd + even) / rows[own];
  }
}
