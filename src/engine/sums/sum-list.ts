import { type Address, kernelArena } from '../../kernels/kernels.js';
import type { Layout } from '../model/layout.js';
import { WORD } from '../model/shapes.js';
import { dataOf, meanOf } from './descriptors.js';

/**
 * Writes the block sums of a variant that is a list, over zeros. The layout's rows lie outside the arena, and copying them
 * in would cost every sample, so this is not a kernel. It adds the terms of `sumTile` in the same order, to the same bits.
 */
export function sumList(layout: Layout, descriptor: Address, blocks: readonly number[], sums: Address): void {
  const { allDoubles: doubles, allIntegers: integers } = kernelArena();
  const { rows, blockStarts, blockSizes } = layout;
  const { width, blockSums } = layout.shapes;
  const list = dataOf(descriptor);
  const mean = meanOf(descriptor);
  const length = integers[list >> 2];
  const values = (list >> 3) + 1;
  const places = 2 * (values + length);
  let end = 0;
  for (const block of blocks) {
    while (end < length && integers[places + end] < WORD * blockStarts[block]) end++;
    const first = end;
    let square = 0;
    let least = Number.POSITIVE_INFINITY;
    let greatest = Number.NEGATIVE_INFINITY;
    for (; end < length && integers[places + end] < WORD * blockStarts[block + 1]; end++) {
      const stored = doubles[values + end];
      if (stored < least) least = stored;
      if (stored > greatest) greatest = stored;
      const value = Number.isNaN(stored) ? mean : stored;
      square += value * (value * rows[integers[places + end] * width]);
    }
    const own = (sums >> 3) + block * blockSums;
    const hasZero = end - first < blockSizes[block];
    doubles[own + width] = square;
    doubles[own + width + 1] = hasZero && least > 0 ? 0 : least;
    doubles[own + width + 2] = hasZero && greatest < 0 ? 0 : greatest;
    for (let column = 0; column < width && first < end; column += 4) {
      let s0 = 0;
      let s1 = 0;
      let s2 = 0;
      let s3 = 0;
      for (let entry = first; entry < end; entry++) {
        const stored = doubles[values + entry];
        const value = Number.isNaN(stored) ? mean : stored;
        const row = integers[places + entry] * width + column;
        s0 += value * rows[row];
        s1 += value * rows[row + 1];
        s2 += value * rows[row + 2];
        s3 += value * rows[row + 3];
      }
      doubles[own + column] = s0;
      doubles[own + column + 1] = s1;
      doubles[own + column + 2] = s2;
      doubles[own + column + 3] = s3;
    }
  }
}
