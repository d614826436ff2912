import { InputError } from '../errors.js';
import { triangleLength } from './algebra/row-products.js';
import { LARGEST_FAMILY } from './limits.js';
import type { Relationships } from './relationships.js';

/** Samples by family: a connected part of the kinship matrix. Samples without relatives are families of one, and last. */
export interface Families {
  /** The samples' places in the list that was given, family by family. Both keep that list's order. */
  readonly order: Int32Array;
  /** Each family's first place in `order`, then the number of samples. */
  readonly starts: Int32Array;
  /** Where each family's packed triangle starts, then their total length. */
  readonly offsets: Int32Array;
  /** How many families have more than one member. */
  readonly relatedCount: number;
  readonly largest: number;
}

/** The usual bounds of relationship: GCTA's, then those between degrees. */
const CUTOFFS = [0.05, 0.088, 0.125, 0.177, 0.25, 0.354];

function placesOf(samples: Int32Array, count: number): Int32Array {
  const places = new Int32Array(count).fill(-1);
  samples.forEach((sample, place) => {
    places[sample] = place;
  });
  return places;
}

/** For each place, its family's first place; and at that place, the family's size. */
function connect(
  kinship: Relationships,
  samples: Int32Array,
  cutoff: number,
): { heads: Int32Array; sizes: Int32Array } {
  const places = placesOf(samples, kinship.diagonal.length);
  const heads = samples.map((_, place) => place);
  const headOf = (from: number): number => {
    let place = from;
    for (; heads[place] !== place; place = heads[place]) heads[place] = heads[heads[place]];
    return place;
  };
  kinship.forEachPair((one, other, value) => {
    if (places[one] < 0 || places[other] < 0 || value < cutoff) return;
    const first = headOf(places[one]);
    const second = headOf(places[other]);
    heads[Math.max(first, second)] = Math.min(first, second);
  });
  const sizes = new Int32Array(samples.length);
  for (let place = 0; place < samples.length; place++) {
    heads[place] = headOf(place);
    sizes[heads[place]]++;
  }
  return { heads, sizes };
}

const largestOf = (sizes: Int32Array): number => sizes.reduce((most, size) => Math.max(most, size), 0);

function tooLarge(kinship: Relationships, samples: Int32Array, problem: string): InputError {
  let remedy = 'Analyse fewer samples, or use --loco.';
  for (const cutoff of CUTOFFS) {
    const largest = largestOf(connect(kinship, samples, Math.fround(cutoff)).sizes);
    if (largest > LARGEST_FAMILY / 10) continue;
    remedy = `With --kinship-cutoff ${cutoff} the largest family has ${largest}. Add principal components for the distant relatives.`;
    break;
  }
  return new InputError(`${kinship.name}: ${problem}. ${remedy}`);
}

export function findFamilies(kinship: Relationships, samples: Int32Array): Families {
  const { heads, sizes } = connect(kinship, samples, Number.NEGATIVE_INFINITY);
  const largest = largestOf(sizes);
  if (largest > LARGEST_FAMILY)
    throw tooLarge(
      kinship,
      samples,
      `its pairs join ${largest} samples into one family, and the limit is ${LARGEST_FAMILY}`,
    );
  if (sizes.reduce((total, size) => total + triangleLength(size), 0) >= 2 ** 31)
    throw tooLarge(kinship, samples, 'its families hold more than two billion pairs together');
  const places = heads.map((_, place) => place);
  const related = places.filter((place) => sizes[place] > 1);
  const firsts = [...related, ...places.filter((place) => sizes[place] === 1)];
  const starts = new Int32Array(firsts.length + 1);
  const offsets = new Int32Array(firsts.length + 1);
  const next = new Int32Array(samples.length);
  firsts.forEach((head, family) => {
    next[head] = starts[family];
    starts[family + 1] = starts[family] + sizes[head];
    offsets[family + 1] = offsets[family] + triangleLength(sizes[head]);
  });
  const order = new Int32Array(samples.length);
  for (const place of places) order[next[heads[place]]++] = place;
  return { order, starts, offsets, relatedCount: related.length, largest };
}

/** Calls `visit` with where a family's triangle starts, its size, and its first place. */
export function forEachFamily(
  { starts, offsets }: Pick<Families, 'starts' | 'offsets'>,
  visit: (at: number, size: number, first: number) => void,
): void {
  for (let family = 0; family + 1 < starts.length; family++)
    visit(offsets[family], starts[family + 1] - starts[family], starts[family]);
}

/** The families' packed triangles. `samples` is in their order, and `label` names a genotyped sample. */
export function familyMatrices(
  kinship: Relationships,
  families: Families,
  samples: Int32Array,
  label: (sample: number) => string,
): Float32Array {
  const places = placesOf(samples, kinship.diagonal.length);
  const matrices = new Float32Array(families.offsets[families.offsets.length - 1]);
  /** Where a row's entry for place 0 would be. */
  const rowStarts = new Int32Array(samples.length);
  forEachFamily(families, (at, size, first) => {
    for (let place = first; place < first + size; place++) {
      rowStarts[place] = at + triangleLength(place - first) - first;
      matrices[rowStarts[place] + place] = kinship.diagonal[samples[place]];
    }
  });
  kinship.forEachPair((one, other, value) => {
    if (places[one] < 0 || places[other] < 0) return;
    const at = rowStarts[Math.max(places[one], places[other])] + Math.min(places[one], places[other]);
    if (matrices[at] !== 0 && Math.abs(matrices[at] - value) > 1e-4) {
      throw new InputError(
        `${kinship.name}: the pair of ${label(one)} and ${label(other)} is listed twice, with different values. Keep one of them.`,
      );
    }
    matrices[at] = matrices[at] === 0 ? value : Math.max(matrices[at], value);
  });
  return matrices;
}
