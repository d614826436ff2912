import { familySquare } from '../../kinship/relatives.js';
import type { Layout } from '../model/layout.js';
import type { Carriers } from './subsample-carriers.js';

/** A column after the covariates. */
export interface Projection {
  /** In the subsample's basis of the covariates. */
  readonly coordinates: Float64Array;
  /** V, without the dispersion. */
  readonly variance: number;
}

/** The projection of any column, and its raw score for one trait. The variance is 0 where the covariates explain it. */
export function projectColumn(
  { rows, subsamples, shapes, relatives }: Layout,
  subsample: number,
  trait: number,
  { places, values }: Carriers,
): Projection & { readonly score: number } {
  const { rank, width, basis } = shapes;
  const own = subsample * shapes.subsample;
  const products = new Float64Array(rank);
  let square = 0;
  let score = 0;
  for (let at = 0; at < places.length; at++) {
    const row = places[at] * width;
    const value = values[at];
    for (let column = 0; column < rank; column++) products[column] += value * rows[row + column];
    score += value * rows[row + rank + trait];
    square += value * value * rows[row];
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
  { rows, subsamples, shapes }: Layout,
  subsample: number,
  { places, values }: Carriers,
  { coordinates }: Projection,
  out: Float64Array,
): void {
  const { width, rank, basis } = shapes;
  const slopes = new Float64Array(rank);
  for (let axis = 0; axis < rank; axis++) {
    for (let column = 0; column <= axis; column++)
      slopes[column] += subsamples[subsample * shapes.subsample + column * basis + axis] * coordinates[axis];
  }
  for (let at = 0; at < places.length; at++) {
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
