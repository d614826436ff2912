import type { CarrierList } from '../../genotypes/carriers.js';
import { countBelow } from '../../stats/count-below.js';
import type { Layout } from '../model/layout.js';
import type { Settings } from '../model/settings.js';
import { type MergeRule, mergeVariants } from '../sums/merge-variants.js';
import type { Carriers } from '../sums/subsample-carriers.js';
import type { VariantReader } from '../sums/variant-reader.js';
import { dispersionOf, logShiftP } from './chance.js';
import { LostAlleles, withLostAlleles } from './lost-alleles.js';
import { expectedSquare } from './residual-totals.js';

// Merging counts a missing call as no allele, so a group with fewer calls seems to have fewer carriers. Ties too weak
// to see in any one member add up. Where they would move a trait's score, it gets a variant with those alleles put back.

/** A bias is in standard deviations of the score. Filling loses nothing, so it takes less proof than leaving out. */
const GRADES = [
  { logP: Math.log(1e-6), bias: 0.1 },
  { logP: Math.log(1e-3), bias: 0.4 },
];

export interface Merged {
  /** With missing calls as 0. */
  readonly plain: CarrierList;
  /** The traits, by their place in the group, that need `filled` instead. */
  readonly tiedTraits: readonly number[];
  /** Its values are not whole numbers. */
  readonly filled?: CarrierList;
}

export const formFor = ({ plain, tiedTraits, filled }: Merged, trait: number): CarrierList =>
  filled && tiedTraits.includes(trait) ? filled : plain;

export interface MergeRequest {
  /** Rising. */
  readonly rows: readonly number[];
  readonly isFlipped: (row: number) => boolean;
  readonly rule: MergeRule;
  readonly traits: readonly number[];
}

/**
 * The share of the lost alleles that the merged variant lacks, and its score's variance without the dispersion. The
 * share is the slope on them, which is below 1 where members have the same carriers.
 */
function regress(layout: Layout, merged: CarrierList, gaps: Carriers): { share: number; variance: number } {
  const { placeOf, totals } = layout;
  const count = layout.places.length;
  let [lost, lostSquares, sum, products, weighted, weightedSquares] = [0, 0, 0, 0, 0, 0];
  for (let at = 0; at < gaps.values.length; at++) {
    lost += gaps.values[at];
    lostSquares += gaps.values[at] ** 2;
  }
  for (let at = 0; at < merged.length && merged.samples[at] < placeOf.length; at++) {
    const place = placeOf[merged.samples[at]];
    if (place < 0) continue;
    const value = merged.values[at];
    const gap = countBelow(gaps.places, place);
    if (gaps.places[gap] === place) products += value * gaps.values[gap];
    sum += value;
    weighted += value * expectedSquare(layout, place);
    weightedSquares += value * value * expectedSquare(layout, place);
  }
  const slope = ((sum * lost) / count - products) / (lostSquares - lost ** 2 / count);
  return { share: Math.min(1, slope), variance: weightedSquares - weighted ** 2 / totals.expected };
}

function isBiased(layout: Layout, trait: number, gaps: Carriers, share: number, variance: number): boolean {
  const { rows, shapes } = layout;
  let score = 0;
  for (let at = 0; at < gaps.places.length; at++)
    score += gaps.values[at] * rows[gaps.places[at] * shapes.width + shapes.rank + trait];
  const bias = (share * Math.abs(score)) / Math.sqrt(variance * dispersionOf(layout, trait));
  if (!(bias > GRADES[0].bias)) return false;
  const logP = logShiftP(layout, trait, gaps);
  return GRADES.some((grade) => logP < grade.logP && bias > grade.bias);
}

/** As `mergeVariants`, with a second form for the traits to which the members' missing calls are tied. */
export async function mergeGuarded(
  reader: VariantReader,
  layout: Layout,
  { missingGuard }: Settings,
  { rows, isFlipped, rule, traits }: MergeRequest,
): Promise<Merged> {
  if (!missingGuard) return { plain: await mergeVariants(reader, rows, isFlipped, rule), tiedTraits: [] };
  const lost = new LostAlleles(
    layout,
    rows.map((row) => isFlipped(row)),
  );
  let plain: CarrierList;
  let gaps: Carriers;
  try {
    plain = await mergeVariants(reader, rows, isFlipped, rule, lost);
  } finally {
    gaps = lost.drain();
  }
  if (gaps.places.length === 0) return { plain, tiedTraits: [] };
  const { share, variance } = regress(layout, plain, gaps);
  const tiedTraits = traits.filter((trait) => isBiased(layout, trait, gaps, share, variance));
  return { plain, tiedTraits, filled: tiedTraits.length > 0 ? withLostAlleles(plain, layout, gaps, share) : undefined };
}
