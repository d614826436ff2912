import type { Layout } from '../model/layout.js';
import { projectColumn } from '../sums/column-scores.js';
import type { Carriers } from '../sums/subsample-carriers.js';

/** A value below this share of an allele is a missing call's mean, or an imputed dosage that says as little. */
const FILLED_BELOW = 0.25;
/** Beyond this |z| of their own, the filled calls are taken to be tied to the trait. */
const TIED_FROM = 3.3;

/**
 * The share of a binary or Poisson score that its saddlepoint step may judge. Once every true carrier's outcome is as
 * extreme as it can be, the law explains any further score by the filled calls alone, and so multiplies p by that of
 * their tie to the trait, however little they add. Such a tie's part is left out. `allele` is the least value of one copy.
 */
export function judgedShare(layout: Layout, subsample: number, carriers: Carriers, z: number, allele: number): number {
  const { rows, shapes } = layout;
  const { places, values } = carriers;
  const filled: number[] = [];
  for (let at = 0; at < places.length; at++) {
    if (Math.abs(values[at]) < FILLED_BELOW * allele) filled.push(at);
    else if (z * values[at] * rows[places[at] * shapes.width + shapes.rank] < 0) return 1;
  }
  if (filled.length === 0 || filled.length === places.length) return 1;
  const { score, variance } = projectColumn(layout, subsample, 0, {
    places: Int32Array.from(filled, (at) => places[at]),
    values: Float64Array.from(filled, (at) => values[at]),
  });
  if (!(variance > 0 && Math.sign(z) * score > TIED_FROM * Math.sqrt(variance))) return 1;
  const share = 1 - score / projectColumn(layout, subsample, 0, carriers).score;
  return share > 0 && share < 1 ? share : 1;
}
