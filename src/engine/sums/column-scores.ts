import { kernelArena } from '../../kernels/kernels.js';
import { familySquare } from '../../kinship/relatives.js';
import type { Layout } from '../model/layout.js';
import { inTiles, spareRow } from './layout-rows.js';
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
  layout: Layout,
  subsample: number,
  trait: number,
  { places, values }: Carriers,
): Projection & { readonly score: number } {
  const { subsamples, shapes, relatives } = layout;
  const { rank, basis } = shapes;
  const own = subsample * shapes.subsample;
  const arena = kernelArena();
  // The covariates' products and the square, then the same for the four columns that start with the trait's.
  const columns = 4 * Math.ceil(rank / 4);
  const sums = spareRow();
  const products = arena.doubles(sums, columns + 8).fill(0);
  inTiles(layout, places, values, (tile) => {
    arena.kernels.gatherAll(tile.rows, columns, tile.offsets, tile.values, tile.count, sums);
    const residuals = tile.rows + 8 * (rank + trait);
    arena.kernels.gatherAll(residuals, 4, tile.offsets, tile.values, tile.count, sums + 8 * (columns + 2));
  });
  let square = products[columns];
  let score = products[columns + 2];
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
  const { subsamples, shapes } = layout;
  const { rank, basis } = shapes;
  const arena = kernelArena();
  const slopes = arena.doubles(spareRow(), basis).fill(0);
  for (let axis = 0; axis < rank; axis++) {
    for (let column = 0; column <= axis; column++)
      slopes[column] += subsamples[subsample * shapes.subsample + column * basis + axis] * coordinates[axis];
  }
  inTiles(layout, places, values, (tile) => {
    arena.kernels.subtractFit(tile.rows, basis, tile.offsets, tile.values, tile.count, spareRow());
    out.set(arena.doubles(tile.values, tile.count), tile.first);
  });
}
