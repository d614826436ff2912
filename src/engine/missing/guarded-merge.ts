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

/** The variance of the merged variant's score, without the dispersion. */
function mergedVariance(layout: Layout, merged: CarrierList): number {
  const { placeOf, totals } = layout;
  let weighted = 0;
  let weightedSquares = 0;
  for (let at = 0; at < merged.length && merged.samples[at] < placeOf.length; at++) {
    const place = placeOf[merged.samples[at]];
    if (place < 0) continue;
    const value = merged.values[at];
    const weight = expectedSquare(layout, place);
    weighted += value * weight;
    weightedSquares += value * value * weight;
  }
  return weightedSquares - weighted ** 2 / totals.expected;
}

/** The share of the lost alleles that the merged variant lacks: its slope on them, below 1 where members share carriers. */
function lackingShare({ placeOf, places }: Layout, merged: CarrierList, gaps: Carriers): number {
  let lost = 0;
  let lostSquares = 0;
  for (let at = 0; at < gaps.values.length; at++) {
    lost += gaps.values[at];
    lostSquares += gaps.values[at] ** 2;
  }
  let sum = 0;
  let products = 0;
  for (let at = 0; at < merged.length && merged.samples[at] < placeOf.length; at++) {
    const place = placeOf[merged.samples[at]];
    if (place < 0) continue;
    const gap = countBelow(gaps.places, place);
    if (gaps.places[gap] === place) products += merged.values[at] * gaps.values[gap];
    sum += merged.values[at];
  }
  return Math.min(1, ((sum * lost) / places.length - products) / (lostSquares - lost ** 2 / places.length));
}

async function findLostAlleles(
  reader: VariantReader,
  layout: Layout,
  { rows, isFlipped }: MergeRequest,
): Promise<Carriers> {
  const lost = new LostAlleles(
    layout,
    rows.map((row) => isFlipped(row)),
  );
  try {
    await reader.stream(rows, lost);
  } catch (error) {
    lost.drain();
    throw error;
  }
  return lost.drain();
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
  request: MergeRequest,
): Promise<Merged> {
  const { rows, isFlipped, rule, traits } = request;
  let mostLost = 0;
  const plain = await mergeVariants(reader, rows, isFlipped, rule, (missing, alleles) => {
    mostLost += (missing * alleles) / Math.max(1, layout.places.length - missing);
  });
  if (!missingGuard || mostLost === 0) return { plain, tiedTraits: [] };
  const variance = mergedVariance(layout, plain);
  // In a well-called exome, even lost alleles that all sat on the largest residual could not move the score.
  const exposed = traits.filter(
    (trait) =>
      !(mostLost * layout.totals.largest[trait] <= GRADES[0].bias * Math.sqrt(variance * dispersionOf(layout, trait))),
  );
  if (exposed.length === 0) return { plain, tiedTraits: [] };
  const gaps = await findLostAlleles(reader, layout, request);
  if (gaps.places.length === 0) return { plain, tiedTraits: [] };
  const share = lackingShare(layout, plain, gaps);
  const tiedTraits = exposed.filter((trait) => isBiased(layout, trait, gaps, share, variance));
  return { plain, tiedTraits, filled: tiedTraits.length > 0 ? withLostAlleles(plain, layout, gaps, share) : undefined };
}
