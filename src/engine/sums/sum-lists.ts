import { type Address, kernelArena } from '../../kernels/kernels.js';
import type { Layout } from '../model/layout.js';
import { DESCRIPTOR_BYTES, formOf, LIST, lengthOf, placesOf } from './descriptors.js';

/** The rows that are fetched together stay in the second-level cache until they are summed. */
const FETCHED_BYTES = 128 * 1024;
/** From this width on, a row is copied more quickly through a view. */
const WIDE = 48;

/** Copies the layout's rows at some places. */
function fetchRows({ rows, shapes: { width } }: Layout, places: Address, count: number, out: Address): void {
  const { allDoubles, allIntegers } = kernelArena();
  const first = places >> 2;
  if (width >= WIDE) {
    for (let at = 0; at < count; at++) {
      const from = allIntegers[first + at] * width;
      allDoubles.set(rows.subarray(from, from + width), (out >> 3) + at * width);
    }
    return;
  }
  // Nearly every row misses the cache. With few steps from one row to the next, the processor waits for many at once.
  for (let column = 0; column < width; column += 4) {
    for (let at = first, to = (out >> 3) + column; at < first + count; at++, to += width) {
      const from = allIntegers[at] * width + column;
      allDoubles[to] = rows[from];
      allDoubles[to + 1] = rows[from + 1];
      allDoubles[to + 2] = rows[from + 2];
      allDoubles[to + 3] = rows[from + 3];
    }
  }
}

/**
 * Writes the block sums of those variants that are lists, over zeros, and tells how many they are. The layout's rows lie
 * outside the arena, and only the carriers' are brought in.
 */
export function sumLists(layout: Layout, variants: Address, count: number, sums: Address, stride: number): number {
  const arena = kernelArena();
  const { width } = layout.shapes;
  const blockCount = layout.blockSizes.length;
  const starts = arena.copyIntegers(layout.blockStarts);
  const sizes = arena.copyIntegers(layout.blockSizes);
  const mark = arena.used;
  let lists = 0;
  for (let first = 0, end = 0; first < count; first = end) {
    let entries = 0;
    for (; end < count && 8 * width * entries < FETCHED_BYTES; end++) {
      if (formOf(variants + DESCRIPTOR_BYTES * end) === LIST) entries += lengthOf(variants + DESCRIPTOR_BYTES * end);
    }
    const fetched = arena.allocate(8 * width * entries);
    const work = arena.allocate(12 * entries);
    const integers = arena.allIntegers;
    for (let at = first, to = work >> 2; at < end; at++) {
      const descriptor = variants + DESCRIPTOR_BYTES * at;
      if (formOf(descriptor) !== LIST) continue;
      const places = placesOf(descriptor) >> 2;
      for (let from = places, last = places + lengthOf(descriptor); from < last; ) integers[to++] = integers[from++];
      lists++;
    }
    fetchRows(layout, work, entries, fetched);
    // biome-ignore format: one kernel call
    arena.kernels.sumLists(variants + DESCRIPTOR_BYTES * first, end - first, fetched, width, starts, sizes, blockCount, sums + first * stride, stride, work);
    arena.release(mark);
  }
  return lists;
}
