import { type Address, kernelArena } from '../../kernels/kernels.js';
import type { Layout } from '../model/layout.js';
import { DESCRIPTOR_BYTES, formOf, LIST, lengthOf, placesOf } from './descriptors.js';
import { fetchRows, rowsFor } from './layout-rows.js';

/** The rows that are fetched together stay in the second-level cache until they are summed. */
const FETCHED_BYTES = 128 * 1024;

function joinPlaces(variants: Address, count: number, out: Address): void {
  const integers = kernelArena().allIntegers;
  for (let at = 0, to = out >> 2; at < count; at++) {
    const descriptor = variants + DESCRIPTOR_BYTES * at;
    if (formOf(descriptor) !== LIST) continue;
    const places = placesOf(descriptor) >> 2;
    for (let from = places, last = places + lengthOf(descriptor); from < last; ) integers[to++] = integers[from++];
  }
}

/** Writes the block sums of those variants that are lists, over zeros, and tells how many they are. */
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
      if (formOf(variants + DESCRIPTOR_BYTES * end) !== LIST) continue;
      entries += lengthOf(variants + DESCRIPTOR_BYTES * end);
      lists++;
    }
    const work = arena.allocate(12 * entries);
    const whole = rowsFor(layout, entries);
    const rows = whole ?? arena.allocate(8 * width * entries);
    if (whole === undefined) {
      joinPlaces(variants + DESCRIPTOR_BYTES * first, end - first, work);
      fetchRows(layout, arena.allIntegers, work >> 2, (work >> 2) + entries, rows);
    }
    // biome-ignore format: one kernel call
    arena.kernels.sumLists(variants + DESCRIPTOR_BYTES * first, end - first, rows, whole !== undefined, width, starts, sizes, blockCount, sums + first * stride, stride, work);
    arena.release(mark);
  }
  return lists;
}
