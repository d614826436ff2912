import { type Address, kernelArena } from '../../kernels/kernels.js';
import type { Layout } from '../model/layout.js';
import { WORD } from '../model/shapes.js';
import { CALLS, dataOf, formOf, LIST, lengthOf, placesOf } from '../sums/descriptors.js';
import type { VariantGroup } from '../sums/variant-group.js';
import { dispersionOf, LEAST_Z, logShiftP, logSpreadP } from './chance.js';
import { expectedSquares } from './residual-totals.js';

// A missing call takes the mean, so a variant's score is a sum over its called samples. Its law is the model's only if
// those are like the rest. A variant is left out where they differ both beyond chance and by enough to move a p: a
// biobank shows ties far too weak to matter.

/** The least proof, and the least of each kind of `Harm`. */
export const LIMITS = { logP: Math.log(1e-6), shift: 0.002, excess: 0.03 };
/** Variance follows the mean in most families, so a proven shift also vouches for an excess, if noise seldom gives it. */
const EXCESS_WITH_SHIFT = 0.1;
/** Called samples with less of the variance that the model expects, as where no case is called, can show nothing. */
const LEAST_VARIANCE = 0.5;

let found = new Int32Array(0);

/** The rising places of an arranged variant's `count` missing calls. They last until the next call. */
function missingPlaces(descriptor: Address, words: number, count: number): Int32Array {
  if (found.length < count) found = new Int32Array(2 * count);
  const { allDoubles, allIntegers } = kernelArena();
  const data = dataOf(descriptor);
  const form = formOf(descriptor);
  let next = 0;
  if (form === LIST) {
    const places = placesOf(descriptor) >> 2;
    for (let entry = 0, length = lengthOf(descriptor); entry < length; entry++)
      if (Number.isNaN(allDoubles[(data >> 3) + 1 + entry])) found[next++] = allIntegers[places + entry];
  } else if (form === CALLS) {
    for (let half = 0; half < 2 * words; half++) {
      const low = (data >> 2) + 4 * (half >> 1) + (half & 1);
      for (let left = allIntegers[low] & allIntegers[low + 2]; left !== 0; left &= left - 1)
        found[next++] = 32 * half + 31 - Math.clz32(left & -left);
    }
  } else {
    for (let place = 0; place < WORD * words; place++)
      if (Number.isNaN(allDoubles[(data >> 3) + place])) found[next++] = place;
  }
  return found.subarray(0, next);
}

/** How a variant's called samples differ from the model. */
interface Harm {
  /** Their squared mean residual over its variance: twice the correlation that it gives a split's halves. */
  readonly shift: number;
  /** The share by which the score's variance exceeds the model's. */
  readonly excess: number;
  /** The shift's score, before the covariates are projected out. */
  readonly z: number;
}

/** `expected` is the `expectedSquares` of the missing places. */
function measureHarm(layout: Layout, trait: number, places: Int32Array, expected: number): Harm {
  const { rows, totals } = layout;
  const { rank, width } = layout.shapes;
  let sum = 0;
  let squares = 0;
  for (let at = 0; at < places.length; at++) {
    const residual = rows[places[at] * width + rank + trait];
    sum += residual;
    squares += residual * residual;
  }
  const modelled = dispersionOf(layout, trait) * (totals.expected - expected);
  return {
    shift: sum ** 2 / (modelled * (layout.places.length - places.length)),
    excess: (totals.squares[trait] - squares) / modelled - 1,
    z: sum / Math.sqrt((modelled * expected) / totals.expected),
  };
}

function isTied(layout: Layout, trait: number, places: Int32Array, { shift, excess, z }: Harm): boolean {
  const shiftHarms =
    Math.abs(z) > LEAST_Z && (shift > LIMITS.shift || excess > EXCESS_WITH_SHIFT || 1 + excess < LEAST_VARIANCE);
  const spreadHarms = excess > LIMITS.excess;
  if (!shiftHarms && !spreadHarms) return false;
  const gaps = { places, values: new Float64Array(places.length).fill(1) };
  return (
    (shiftHarms && logShiftP(layout, trait, gaps) < LIMITS.logP) ||
    (spreadHarms && logSpreadP(layout, trait, gaps) < LIMITS.logP)
  );
}

/** Told of a member with missing calls: whether they are tied to a trait, and the excess of its score's variance. */
export type TieVerdict = (member: number, trait: number, tied: boolean, excess: number) => void;

/**
 * Judges each member that has missing calls, for each of the first `traits` traits. A correlation between halves does
 * harm only as it adds up over many variants, so not for a member that is merged or tested alone.
 */
export async function findTiedVariants(
  group: VariantGroup,
  traits: number,
  addsUp: (member: number) => boolean,
  tell: TieVerdict,
): Promise<void> {
  const { layout, tallies } = group;
  const count = layout.places.length;
  const members: number[] = [];
  for (let member = 0; member < tallies.length; member++) {
    const { observed } = tallies[member];
    if (observed > 0 && observed < count) members.push(member);
  }
  if (members.length === 0) return;
  await group.visit(members, (descriptor, at) => {
    const places = missingPlaces(descriptor, layout.filled.length, count - tallies[members[at]].observed);
    const expected = expectedSquares(layout, places);
    const isOneOfMany = addsUp(members[at]);
    for (let trait = 0; trait < traits; trait++) {
      const { shift, excess, z } = measureHarm(layout, trait, places, expected);
      tell(members[at], trait, isTied(layout, trait, places, { shift: isOneOfMany ? shift : 0, excess, z }), excess);
    }
  });
}
