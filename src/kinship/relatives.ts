import { sharedIntegers } from '../resources/shared-arrays.js';
import { triangleLength } from './algebra/row-products.js';
import { type Families, forEachFamily } from './families.js';

/**
 * What families add to the weights: Σ⁻¹ = diag(Σ⁻¹1) + H + Hᵀ, with H lower triangular. H is 0 for a sample without
 * relatives, so it has rows only for the others, which come first. It lies in shared memory.
 */
export interface Relatives {
  /** For each row, the first of its family. */
  readonly firstOf: Int32Array;
  /** Where each row starts in `values`, then where the last one ends. A row runs from its family's first to itself. */
  readonly rowStarts: Int32Array;
  readonly values: Float64Array;
  readonly largest: number;
}

/** Turns the packed Σ⁻¹ into H, in place. */
export function relativesOf(families: Families, inverse: Float64Array, rowSums: (sample: number) => number): Relatives {
  const count = families.starts[families.relatedCount];
  const firstOf = sharedIntegers(count);
  const rowStarts = sharedIntegers(count + 1);
  forEachFamily(families, (at, size, first) => {
    for (let row = 0; size > 1 && row < size; row++) {
      const end = at + triangleLength(row + 1);
      firstOf[first + row] = first;
      rowStarts[first + row + 1] = end;
      inverse[end - 1] = (inverse[end - 1] - rowSums(first + row)) / 2;
    }
  });
  return { firstOf, rowStarts, values: inverse, largest: families.largest };
}

/** gᵀ(H + Hᵀ)g, from g's non-zero values by rising place. It costs the pairs of carriers within families. */
export function familySquare(
  { firstOf, rowStarts, values: matrix }: Relatives,
  places: Int32Array,
  values: Float64Array,
): number {
  let total = 0;
  for (let own = 0, eldest = 0; own < places.length && places[own] < firstOf.length; own++) {
    const first = firstOf[places[own]];
    const entries = rowStarts[places[own]] - first;
    while (places[eldest] < first) eldest++;
    let sum = 0;
    for (let other = eldest; other <= own; other++) sum += matrix[entries + places[other]] * values[other];
    total += values[own] * sum;
  }
  return 2 * total;
}

/** Σ⁻¹ times a matrix of `width` columns. */
export function timesInverse(
  { firstOf, rowStarts, values: matrix }: Relatives,
  rowSums: Float64Array,
  values: Float64Array,
  width: number,
): Float64Array {
  const product = values.map((value, at) => value * rowSums[Math.floor(at / width)]);
  for (let row = 0; row < firstOf.length; row++) {
    for (let other = firstOf[row], at = rowStarts[row]; other <= row; other++, at++) {
      for (let column = 0; column < width; column++) {
        product[row * width + column] += matrix[at] * values[other * width + column];
        product[other * width + column] += matrix[at] * values[row * width + column];
      }
    }
  }
  return product;
}
