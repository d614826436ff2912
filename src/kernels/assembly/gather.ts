import { listCarriers } from './carriers';
import { LIST, listLength, placesOf, valueAt } from './lists';

/**
 * sums += Σ value × (the row at the value's offset), for `vectors` pairs of columns, which stay in registers.
 * With `square`, the first column's Σ value² × row goes there too. Terms are added in sample order onto the running
 * sum, so that no result depends on where tiles end.
 */
function gather(
  rows: usize,
  offsets: usize,
  values: usize,
  count: i32,
  sums: usize,
  vectors: i32,
  square: usize,
): void {
  const zero = f64x2.splat(0);
  let s0 = v128.load(sums);
  let s1 = vectors > 1 ? v128.load(sums, 16) : zero;
  let s2 = vectors > 2 ? v128.load(sums, 32) : zero;
  let s3 = vectors > 3 ? v128.load(sums, 48) : zero;
  let s4 = vectors > 4 ? v128.load(sums, 64) : zero;
  let s5 = vectors > 5 ? v128.load(sums, 80) : zero;
  let s6 = vectors > 6 ? v128.load(sums, 96) : zero;
  let s7 = vectors > 7 ? v128.load(sums, 112) : zero;
  let squared = square ? v128.load(square) : zero;
  const end = offsets + ((<usize>count) << 2);
  for (let offset = offsets, at = values; offset < end; offset += 4, at += 8) {
    const row = rows + load<usize>(offset);
    const value = v128.load64_splat(at);
    const first = f64x2.mul(value, v128.load(row));
    s0 = f64x2.add(s0, first);
    if (square) squared = f64x2.add(squared, f64x2.mul(value, first));
    if (vectors > 1) s1 = f64x2.add(s1, f64x2.mul(value, v128.load(row, 16)));
    if (vectors > 2) s2 = f64x2.add(s2, f64x2.mul(value, v128.load(row, 32)));
    if (vectors > 3) s3 = f64x2.add(s3, f64x2.mul(value, v128.load(row, 48)));
    if (vectors > 4) s4 = f64x2.add(s4, f64x2.mul(value, v128.load(row, 64)));
    if (vectors > 5) s5 = f64x2.add(s5, f64x2.mul(value, v128.load(row, 80)));
    if (vectors > 6) s6 = f64x2.add(s6, f64x2.mul(value, v128.load(row, 96)));
    if (vectors > 7) s7 = f64x2.add(s7, f64x2.mul(value, v128.load(row, 112)));
  }
  v128.store(sums, s0);
  if (vectors > 1) v128.store(sums, s1, 16);
  if (vectors > 2) v128.store(sums, s2, 32);
  if (vectors > 3) v128.store(sums, s3, 48);
  if (vectors > 4) v128.store(sums, s4, 64);
  if (vectors > 5) v128.store(sums, s5, 80);
  if (vectors > 6) v128.store(sums, s6, 96);
  if (vectors > 7) v128.store(sums, s7, 112);
  if (square) v128.store(square, squared);
}

const SQUARE = memory.data(16, 16);
const TOUCHED = memory.data(4);

/**
 * For each dense variant, adds its products with `width` columns (a multiple of 4) over one tile of samples, and then its
 * square's product with the first column. A variant's sums lie `stride` bytes after the one before.
 */
export function sumTile(
  variants: usize,
  count: i32,
  from: i32,
  to: i32,
  rows: usize,
  width: i32,
  sums: usize,
  stride: i32,
  offsets: usize,
  values: usize,
): void {
  for (let variant = 0; variant < count; variant++) {
    if (load<i32>(variants + ((<usize>variant) << 4), 4) === LIST) continue;
    const listed = listCarriers(variants + ((<usize>variant) << 4), from, to, width << 3, offsets, values);
    if (listed === 0) continue;
    gatherAll(rows, width, offsets, values, listed, sums + <usize>(variant * stride));
  }
}

/** `sumTile` for one list of rows. */
export function gatherAll(rows: usize, width: i32, offsets: usize, values: usize, listed: i32, own: usize): void {
  const square = own + ((<usize>width) << 3);
  for (let column = 0; column < width; column += 16) {
    const shift = (<usize>column) << 3;
    const left = width - column;
    store<f64>(SQUARE, load<f64>(square));
    // Constant arguments let the compiler drop the branches of each inlined copy.
    if (left === 4) inline.always(gather(rows + shift, offsets, values, listed, own + shift, 2, SQUARE));
    else if (left === 8) inline.always(gather(rows + shift, offsets, values, listed, own + shift, 4, SQUARE));
    else if (left === 12) inline.always(gather(rows + shift, offsets, values, listed, own + shift, 6, SQUARE));
    else inline.always(gather(rows + shift, offsets, values, listed, own + shift, 8, SQUARE));
    if (column === 0) store<f64>(square, load<f64>(SQUARE));
  }
}

/** Takes from each value its fit on the covariates. A row holds their products with its weight, the intercept first. */
export function subtractFit(
  rows: usize,
  basis: usize,
  offsets: usize,
  values: usize,
  count: usize,
  slopes: usize,
): void {
  const leading = f64x2.replace_lane(v128.load(slopes), 0, 0);
  for (let entry: usize = 0; entry < count; entry++) {
    const row = rows + load<usize>(offsets + (entry << 2));
    let sum = f64x2.mul(leading, v128.load(row));
    for (let at: usize = 16; at < basis << 3; at += 16) {
      sum = f64x2.add(sum, f64x2.mul(v128.load(slopes + at), v128.load(row + at)));
    }
    const fit = (f64x2.extract_lane(sum, 1) + f64x2.extract_lane(sum, 0)) / load<f64>(row);
    store<f64>(values + (entry << 3), load<f64>(values + (entry << 3)) - load<f64>(slopes) - fit);
  }
}

/** Reads both ends of each row that the lists name, so that the processor waits for many of them at once. */
function touchRows(variants: usize, count: usize, rows: usize, rowBytes: usize): void {
  let bits = 0;
  for (let descriptor = variants; descriptor < variants + (count << 4); descriptor += 16) {
    if (load<i32>(descriptor, 4) !== LIST) continue;
    const list = load<usize>(descriptor);
    for (let at = placesOf(list), end = at + (listLength(list) << 2); at < end; at += 4) {
      const row = rows + load<usize>(at) * rowBytes;
      bits ^= load<i32>(row) ^ load<i32>(row + rowBytes - 4);
    }
  }
  store<i32>(TOUCHED, bits);
}

/**
 * For each variant that is a list, the sums of `sumTile` and the range of `observedRanges` in every block, to the same
 * bits. `rows` holds the row of every place if `isWhole`, and otherwise one for each entry of each list in turn. `work`
 * holds 12 bytes for each entry of the longest.
 */
export function sumLists(
  variants: usize,
  count: usize,
  rows: usize,
  isWhole: bool,
  width: i32,
  blockStarts: usize,
  blockSizes: usize,
  blockCount: usize,
  sums: usize,
  stride: usize,
  work: usize,
): void {
  const rowBytes = (<usize>width) << 3;
  let offset: usize = 0;
  if (isWhole) touchRows(variants, count, rows, rowBytes);
  for (let variant: usize = 0; variant < count; variant++) {
    const descriptor = variants + (variant << 4);
    if (load<i32>(descriptor, 4) !== LIST) continue;
    const list = load<usize>(descriptor);
    const length = listLength(list);
    const places = placesOf(list);
    const offsets = work + (length << 3);
    let entry: usize = 0;
    for (let block: usize = 0, own = sums + variant * stride; block < blockCount; block++, own += rowBytes + 32) {
      const end = load<i32>(blockStarts + (block << 2), 4) << 6;
      let least: f64 = Infinity;
      let greatest: f64 = -Infinity;
      let listed: usize = 0;
      for (; entry < length && load<i32>(places + (entry << 2)) < end; entry++, listed++, offset += rowBytes) {
        const value = valueAt(list, entry);
        if (value < least) least = value;
        if (value > greatest) greatest = value;
        store<usize>(offsets + (listed << 2), isWhole ? load<usize>(places + (entry << 2)) * rowBytes : offset);
        store<f64>(work + (listed << 3), isNaN(value) ? load<f64>(descriptor, 8) : value);
      }
      if (listed) gatherAll(rows, width, offsets, work, <i32>listed, own);
      const hasZero = listed < load<usize>(blockSizes + (block << 2));
      store<f64>(own + rowBytes, hasZero && least > 0 ? 0 : least, 8);
      store<f64>(own + rowBytes, hasZero && greatest < 0 ? 0 : greatest, 16);
    }
  }
}

/**
 * Adds one tile of samples to GᵀWG. The matrix is kept in panels of 16 columns, each from its first column's row down.
 * A panel's variants are spread out densely in `dense` (zero on entry and on return), and each later variant gathers
 * from them, so the work is least when the variants come commonest first.
 */
export function gramTile(
  variants: usize,
  count: i32,
  from: i32,
  to: i32,
  weights: usize,
  gram: usize,
  dense: usize,
  starts: usize,
  offsets: usize,
  values: usize,
): void {
  let total: usize = 0;
  for (let variant: usize = 0; variant < <usize>count; variant++) {
    store<usize>(starts + (variant << 2), total);
    total += <usize>(
      listCarriers(variants + (variant << 4), from, to, 128, offsets + (total << 2), values + (total << 3))
    );
  }
  store<usize>(starts + ((<usize>count) << 2), total);

  let sums = gram;
  for (let panel: usize = 0; panel < <usize>count; panel += 16) {
    const panelEnd = min<usize>(panel + 16, count);
    for (let variant = panel; variant < panelEnd; variant++) {
      const column = dense + ((variant - panel) << 3);
      const end = load<usize>(starts + (variant << 2), 4);
      for (let entry = load<usize>(starts + (variant << 2)); entry < end; entry++) {
        const offset = load<usize>(offsets + (entry << 2));
        store<f64>(column + offset, load<f64>(weights + (offset >> 4)) * load<f64>(values + (entry << 3)));
      }
    }
    for (let variant = panel; variant < <usize>count; variant++, sums += 128) {
      const first = load<usize>(starts + (variant << 2));
      const listed = <i32>(load<usize>(starts + (variant << 2), 4) - first);
      if (listed === 0) continue;
      const ownOffsets = offsets + (first << 2);
      const ownValues = values + (first << 3);
      if (variant - panel < 8) inline.always(gather(dense, ownOffsets, ownValues, listed, sums, 4, 0));
      else inline.always(gather(dense, ownOffsets, ownValues, listed, sums, 8, 0));
    }
    clearPanel(dense, (<usize>(to - from)) << 13, starts + (panel << 2), panelEnd - panel, offsets);
  }
}

function clearPanel(dense: usize, bytes: usize, starts: usize, columns: usize, offsets: usize): void {
  if ((load<usize>(starts + (columns << 2)) - load<usize>(starts)) << 7 > bytes) {
    memory.fill(dense, 0, bytes);
    return;
  }
  for (let column: usize = 0; column < columns; column++) {
    const end = load<usize>(starts + (column << 2), 4);
    for (let entry = load<usize>(starts + (column << 2)); entry < end; entry++) {
      store<f64>(dense + (column << 3) + load<usize>(offsets + (entry << 2)), 0);
    }
  }
}

/** target += source, for an even number of doubles. */
export function addDoubles(source: usize, count: i32, target: usize): void {
  for (let at: usize = 0; at < (<usize>count) << 3; at += 16) {
    v128.store(target + at, f64x2.add(v128.load(target + at), v128.load(source + at)));
  }
}

/** Where `gramTile`'s matrix keeps a row's 16 columns of one group. */
export function gramAt(gram: usize, count: usize, row: usize, group: usize): usize {
  return gram + ((group * (count - 8 * (group + 1)) + row) << 7);
}
