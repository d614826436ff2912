import { type Address, kernelArena } from '../../kernels/kernels.js';
import type { Layout } from '../model/layout.js';

/** From this width on, a row is copied more quickly through a view. */
const WIDE = 48;

const touched = new Float64Array(1);

/** Nearly every carrier's row misses the cache. A loop that only touches them lets the processor wait for many at once. */
export function touchRows({ rows, shapes: { width } }: Layout, places: Int32Array, first: number, end: number): void {
  let sum = 0;
  for (let at = first; at < end; at++) sum += rows[places[at] * width] + rows[(places[at] + 1) * width - 1];
  touched[0] = sum;
}

/** Copies into the arena the layout's rows at `places[first]` up to `places[end]`. */
export function fetchRows(layout: Layout, places: Int32Array, first: number, end: number, out: Address): void {
  const { allDoubles } = kernelArena();
  const { rows } = layout;
  const { width } = layout.shapes;
  if (width >= WIDE) {
    for (let at = first, to = out >> 3; at < end; at++, to += width)
      allDoubles.set(rows.subarray(places[at] * width, (places[at] + 1) * width), to);
    return;
  }
  touchRows(layout, places, first, end);
  for (let at = first, to = out >> 3; at < end; at++) {
    for (let from = places[at] * width, last = from + width; from < last; from += 4, to += 4) {
      allDoubles[to] = rows[from];
      allDoubles[to + 1] = rows[from + 1];
      allDoubles[to + 2] = rows[from + 2];
      allDoubles[to + 3] = rows[from + 3];
    }
  }
}
