import { type Address, kernelArena } from '../../kernels/kernels.js';
import type { Layout } from '../model/layout.js';

// A layout's rows lie in shared memory, which the kernels cannot read. They are brought in as they are needed, until that
// has cost about as much as copying them all. Then, if they fit, the thread keeps a whole copy.

/** From this width on, a row is copied more quickly through a view. */
const WIDE = 48;
/** Rows wider than this are never kept, so that the memory plan can go by the number of samples. */
const WIDEST_KEPT = 32;
/** A single row costs about this many in a long copy. */
const FETCH_COST = 4;
const TILE_ROWS = 256;

/** The arena's shelf holds the kept rows, then a tile of rows, of offsets and of values, then a row to spare. */
const KEPT_BYTES = 12 * 2 ** 20;
const TILE_BYTES = 2 ** 18;
const ROWS_AT = KEPT_BYTES;
const OFFSETS_AT = ROWS_AT + TILE_BYTES;
const VALUES_AT = OFFSETS_AT + 4 * TILE_ROWS;
const SPARE_AT = VALUES_AT + 8 * TILE_ROWS;

export const keptRowBytes = (sampleCount: number): number => Math.min(KEPT_BYTES, 8 * WIDEST_KEPT * sampleCount);

let kept: WeakRef<Float64Array> | undefined;
let costs = new WeakMap<Float64Array, number>();

/** The address of the thread's copy of the rows, if it has or now makes one. Otherwise the caller copies `cost` rows. */
function keptRows({ rows, order, shapes }: Layout, cost: number): Address | undefined {
  const arena = kernelArena();
  if (kept?.deref() === rows) return arena.shelf;
  if (rows.byteLength > KEPT_BYTES || shapes.width > WIDEST_KEPT) return undefined;
  const spent = (costs.get(rows) ?? 0) + cost;
  costs.set(rows, spent);
  if (spent < order.length) return undefined;
  arena.allDoubles.set(rows, arena.shelf >> 3);
  kept = new WeakRef(rows);
  costs = new WeakMap();
  return arena.shelf;
}

/** As `keptRows`, for a pass over every sample. It holds until rows of another layout are asked for. */
export const allRows = (layout: Layout): Address | undefined => keptRows(layout, layout.order.length);

/** The same, for so many carriers. */
export const rowsFor = (layout: Layout, carriers: number): Address | undefined =>
  keptRows(layout, FETCH_COST * carriers);

const touched = new Float64Array(1);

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
  // Nearly every row misses the cache. A loop that only touches them lets the processor wait for many at once.
  let sum = 0;
  for (let at = first; at < end; at++) sum += rows[places[at] * width] + rows[(places[at] + 1) * width - 1];
  touched[0] = sum;
  for (let at = first, to = out >> 3; at < end; at++) {
    for (let from = places[at] * width, last = from + width; from < last; from += 4, to += 4) {
      allDoubles[to] = rows[from];
      allDoubles[to + 1] = rows[from + 1];
      allDoubles[to + 2] = rows[from + 2];
      allDoubles[to + 3] = rows[from + 3];
    }
  }
}

/** Some carriers, as the kernels take them: a row lies at `rows` plus its offset. */
export interface CarrierTile {
  readonly rows: Address;
  readonly offsets: Address;
  readonly values: Address;
  readonly first: number;
  readonly count: number;
}

/** Room beside the tiles for a row of the widest design. */
export const spareRow = (): Address => kernelArena().shelf + SPARE_AT;

/** Hands over the carriers a tile at a time. It allocates nothing, so views of the arena stay good. */
export function inTiles(
  layout: Layout,
  places: Int32Array,
  values: Float64Array,
  use: (tile: CarrierTile) => void,
): void {
  const { shelf, allIntegers, allDoubles } = kernelArena();
  const rowBytes = 8 * layout.shapes.width;
  const whole = rowsFor(layout, places.length);
  const step = Math.min(TILE_ROWS, Math.max(1, Math.floor(TILE_BYTES / rowBytes)));
  // A row of tens of thousands of traits takes the place of the kept ones.
  if (rowBytes > TILE_BYTES) kept = undefined;
  const rows = whole ?? (rowBytes > TILE_BYTES ? shelf : shelf + ROWS_AT);
  const offsets = shelf + OFFSETS_AT;
  for (let first = 0; first < places.length; first += step) {
    const count = Math.min(step, places.length - first);
    if (whole === undefined) fetchRows(layout, places, first, first + count, rows);
    for (let at = 0; at < count; at++)
      allIntegers[(offsets >> 2) + at] = (whole === undefined ? at : places[first + at]) * rowBytes;
    allDoubles.set(values.subarray(first, first + count), (shelf + VALUES_AT) >> 3);
    use({ rows, offsets, values: shelf + VALUES_AT, first, count });
  }
}
