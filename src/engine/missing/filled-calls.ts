import { type Address, kernelArena } from '../../kernels/kernels.js';
import type { Layout } from '../model/layout.js';
import { WHOLE } from '../model/shapes.js';
import type { Tally } from '../sums/arranger.js';
import { projectColumn } from '../sums/column-scores.js';
import { type Carriers, carriersIn } from '../sums/subsample-carriers.js';

// Once every true carrier's outcome is as extreme as it can be, a binary or Poisson law explains any further score by
// the filled calls alone. It then multiplies p by that of their tie to the trait, however little they add to the score.

/** A value below this share of an allele is a missing call's mean, or an imputed dosage that says as little. */
const FILLED_BELOW = 0.25;
/** Beyond this |z| of their own, the filled calls are taken to be tied to the trait. */
const TIED_FROM = 3.3;
/** With more alleles, a half's carriers are not all cases by chance. */
const FEW_ALLELES = 100;

/** What is known of a column's filled calls. */
export interface Filling {
  /** The least value that one copy of an allele has in the column. */
  readonly allele: number;
  /** Whether the whole sample shows their tie, which a half may be too small to. */
  readonly isTied: boolean;
}

export const ONE_VARIANT: Filling = { allele: 1, isTied: false };

function scoreFilled(
  layout: Layout,
  subsample: number,
  { places, values }: Carriers,
  allele: number,
): { score: number; z: number } {
  const filled: number[] = [];
  for (let at = 0; at < places.length; at++) if (Math.abs(values[at]) < FILLED_BELOW * allele) filled.push(at);
  if (filled.length === 0 || filled.length === places.length) return { score: 0, z: 0 };
  const { score, variance } = projectColumn(layout, subsample, 0, {
    places: Int32Array.from(filled, (at) => places[at]),
    values: Float64Array.from(filled, (at) => values[at]),
  });
  return { score, z: variance > 0 ? score / Math.sqrt(variance) : 0 };
}

/** For the step of an arranged variant in a subsample. */
export function fillingOf(layout: Layout, subsample: number, descriptor: Address, tally: Tally): Filling {
  const mayBe =
    layout.means && subsample !== WHOLE && tally.minorCount <= FEW_ALLELES && tally.carriers > tally.minorCount;
  if (!mayBe) return ONE_VARIANT;
  const { z } = kernelArena().scope(() => scoreFilled(layout, WHOLE, carriersIn(layout, WHOLE, descriptor), 1));
  return { allele: 1, isTied: Math.abs(z) > TIED_FROM };
}

/** The share of a score that its saddlepoint step may judge: all of it, but for the part of such a tie. */
export function judgedShare(
  layout: Layout,
  subsample: number,
  carriers: Carriers,
  z: number,
  { allele, isTied }: Filling,
): number {
  const { rows, shapes } = layout;
  const { places, values } = carriers;
  for (let at = 0; at < places.length; at++) {
    const isCarrier = Math.abs(values[at]) >= FILLED_BELOW * allele;
    if (isCarrier && z * values[at] * rows[places[at] * shapes.width + shapes.rank] < 0) return 1;
  }
  const filled = scoreFilled(layout, subsample, carriers, allele);
  if (!(Math.sign(z) * filled.z > (isTied ? 0 : TIED_FROM))) return 1;
  const share = 1 - filled.score / projectColumn(layout, subsample, 0, carriers).score;
  return share > 0 && share < 1 ? share : 1;
}
