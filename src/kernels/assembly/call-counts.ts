// GᵀG of calls with unit weights, in 16-bit integers, which hold four times as many columns in a vector as doubles do.
// Missing calls count as 0 at first. `imputeProducts` then adds their means, from what `missing` has counted.

import { gramAt } from './gather';
import { entryFrom, LIST, listLength, placesOf, valueAt } from './lists';

/** A dense panel has 64 columns. A missing call sets its top bit, which spoils only the top bit of a sum. */
const COLUMNS: usize = 64;
const MISSING: u16 = 0x8000;
const SUMS = memory.data(128, 16);

/** For each byte, the places of its set bits. A listed sample is 16 times its place in the tile. */
const PLACES = memory.data(4096, 16);
for (let byte: usize = 0; byte < 256; byte++) {
  for (let left = byte, at = PLACES + (byte << 4); left; left &= left - 1, at += 2)
    store<u16>(at, <u16>(ctz(left) << 4));
}

/** Lists a word's set bits without a branch for each. It may write 8 entries past the end that it returns. */
function listBits(bits: u64, word: i32, list: usize): usize {
  if (!bits) return list;
  let base = i16x8.splat(<i16>(word << 10));
  let end = list;
  for (let shift: u64 = 0; shift < 64; shift += 8) {
    const byte = <usize>(bits >> shift) & 255;
    v128.store(end, i16x8.add(base, v128.load(PLACES + (byte << 4))));
    end += popcnt(byte) << 1;
    base = i16x8.add(base, i16x8.splat(128));
  }
  return end;
}

/** `listTile` for one variant that is a list. Its bounds start with where to write, and it gives the end. */
function listEntries(list: usize, from: i32, to: i32, bounds: usize): usize {
  const places = placesOf(list);
  const first = entryFrom(list, from << 6);
  let end = load<usize>(bounds);
  let last = first;
  for (; last < listLength(list) && load<i32>(places + (last << 2)) < to << 6; last++) {
    const value = valueAt(list, last);
    store<u32>(end, ((load<i32>(places + (last << 2)) - (from << 6)) << 4) * 0x10001);
    end += (<usize>(value >= 1) + <usize>(value === 2)) << 1;
  }
  store<usize>(bounds, end, 4);
  for (let entry = first; entry < last; entry++) {
    store<u16>(end, <u16>((load<i32>(places + (entry << 2)) - (from << 6)) << 4));
    end += (<usize>isNaN(valueAt(list, entry))) << 1;
  }
  return end;
}

/** Lists each variant's alleles, so a sample with two comes twice, and then its missing calls. */
function listTile(variants: usize, count: usize, from: i32, to: i32, starts: usize, lists: usize): void {
  let end = lists;
  for (let variant: usize = 0; variant < count; variant++) {
    const data = load<usize>(variants + (variant << 4)) + ((<usize>from) << 4);
    store<usize>(starts + (variant << 3), end);
    if (load<i32>(variants + (variant << 4), 4) === LIST) {
      end = listEntries(load<usize>(variants + (variant << 4)), from, to, starts + (variant << 3));
      continue;
    }
    for (let word = 0, at = data; word < to - from; word++, at += 16) {
      end = inline.always(listBits(load<u64>(at) ^ load<u64>(at, 8), word, end));
      end = inline.always(listBits(~load<u64>(at) & load<u64>(at, 8), word, end));
    }
    store<usize>(starts + (variant << 3), end, 4);
    for (let word = 0, at = data; word < to - from; word++, at += 16) {
      for (let left = load<u64>(at) & load<u64>(at, 8); left; left &= left - 1, end += 2) {
        store<u16>(end, <u16>((word << 10) + ((<i32>ctz(left)) << 4)));
      }
    }
  }
  store<usize>(starts + (count << 3), end);
}

function rowOf(dense: usize, entry: usize): usize {
  return dense + ((<usize>load<u16>(entry)) << 3);
}

/** Writes to SUMS the sum of the listed rows, for `groups` groups of 16 columns. */
function sumRows(dense: usize, first: usize, end: usize, groups: usize): void {
  let s0 = i16x8.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  let s7 = s0;
  for (let entry = first; entry < end; entry += 2) {
    const row = rowOf(dense, entry);
    s0 = i16x8.add(s0, v128.load(row));
    s1 = i16x8.add(s1, v128.load(row, 16));
    if (groups > 1) s2 = i16x8.add(s2, v128.load(row, 32));
    if (groups > 1) s3 = i16x8.add(s3, v128.load(row, 48));
    if (groups > 2) s4 = i16x8.add(s4, v128.load(row, 64));
    if (groups > 2) s5 = i16x8.add(s5, v128.load(row, 80));
    if (groups > 3) s6 = i16x8.add(s6, v128.load(row, 96));
    if (groups > 3) s7 = i16x8.add(s7, v128.load(row, 112));
  }
  v128.store(SUMS, s0);
  v128.store(SUMS, s1, 16);
  v128.store(SUMS, s2, 32);
  v128.store(SUMS, s3, 48);
  v128.store(SUMS, s4, 64);
  v128.store(SUMS, s5, 80);
  v128.store(SUMS, s6, 96);
  v128.store(SUMS, s7, 112);
}

function addSums(sums: usize, target: usize): void {
  for (let at: usize = 0; at < 32; at += 8) {
    const four = v128.and(v128.load16x4_u(sums + at), i32x4.splat(MISSING - 1));
    const to = target + (at << 2);
    v128.store(to, f64x2.add(v128.load(to), f64x2.convert_low_i32x4_s(four)));
    v128.store(to, f64x2.add(v128.load(to, 16), f64x2.convert_low_i32x4_s(v128.shuffle<i64>(four, four, 1, 1))), 16);
  }
}

/** `missing` has a row for each variant. For every 4 columns it holds 4 sums of calls, then 4 counts of missing ones. */
function missingAt(missing: usize, count: usize, row: usize, column: usize): usize {
  return missing + ((row * ((count + 3) & ~3) + (column & ~3)) << 3) + ((column & 3) << 2);
}

function addMissingRow(row: usize, columns: usize, target: usize): void {
  for (let column: usize = 0; column < columns; column += 4) {
    const four = v128.load16x4_u(row + (column << 1));
    const to = target + (column << 3);
    v128.store(to, i32x4.add(v128.load(to), v128.and(four, i32x4.splat(MISSING - 1))));
    v128.store(to, i32x4.add(v128.load(to, 16), i32x4.shr_u(four, 15)), 16);
  }
}

/**
 * As `gramTile`, for at most 64 words of calls with unit weights. Over each variant's missing calls, it also sums every
 * variant into `missing`. `starts` holds 2 × `count` + 1 integers, and `lists` 4 bytes a carrier and 16 more.
 */
export function countTile(
  variants: usize,
  count: usize,
  from: i32,
  to: i32,
  gram: usize,
  missing: usize,
  dense: usize,
  starts: usize,
  lists: usize,
): void {
  listTile(variants, count, from, to, starts, lists);
  for (let panel: usize = 0; panel < count; panel += COLUMNS) {
    const columns = min<usize>(COLUMNS, count - panel);
    for (let column: usize = 0; column < columns; column++) {
      const bounds = starts + ((panel + column) << 3);
      const cells = dense + (column << 1);
      let entry = load<usize>(bounds);
      for (const end = load<usize>(bounds, 4); entry < end; entry += 2) {
        const cell = rowOf(cells, entry);
        store<u16>(cell, load<u16>(cell) + 1);
      }
      for (const end = load<usize>(bounds, 8); entry < end; entry += 2) store<u16>(rowOf(cells, entry), MISSING);
    }
    for (let variant: usize = 0; variant < count; variant++) {
      const bounds = starts + (variant << 3);
      const first = load<usize>(bounds);
      const end = load<usize>(bounds, 4);
      for (let entry = end; entry < load<usize>(bounds, 8); entry += 2) {
        addMissingRow(rowOf(dense, entry), columns, missingAt(missing, count, variant, panel));
      }
      if (variant < panel || first === end) continue;
      const groups = min<usize>(4, ((variant - panel) >> 4) + 1);
      // Constant arguments let the compiler drop the branches of each inlined copy.
      if (groups === 1) inline.always(sumRows(dense, first, end, 1));
      else if (groups === 2) inline.always(sumRows(dense, first, end, 2));
      else if (groups === 3) inline.always(sumRows(dense, first, end, 3));
      else inline.always(sumRows(dense, first, end, 4));
      for (let group: usize = 0; group < groups; group++) {
        addSums(SUMS + (group << 5), gramAt(gram, count, variant, (panel >> 4) + group));
      }
    }
    clearPanel(dense, (<usize>(to - from)) << 13, starts + (panel << 3), columns);
  }
}

function clearPanel(dense: usize, bytes: usize, starts: usize, columns: usize): void {
  if ((load<usize>(starts + (columns << 3)) - load<usize>(starts)) << 5 > bytes) {
    memory.fill(dense, 0, bytes);
    return;
  }
  for (let column: usize = 0; column < columns; column++) {
    const end = load<usize>(starts + (column << 3), 8);
    for (let entry = load<usize>(starts + (column << 3)); entry < end; entry += 2) {
      store<u16>(rowOf(dense + (column << 1), entry), 0);
    }
  }
}

/** Puts each missing call at its variant's mean, in products that `countTile` has summed. */
export function imputeProducts(variants: usize, count: usize, missing: usize, gram: usize): void {
  const rowBytes = missingAt(0, count, 1, 0);
  for (let row: usize = 0; row < count; row++) {
    const rowMean = v128.load64_splat(variants + (row << 4), 8);
    const ownRow = missing + row * rowBytes;
    let mirrored = missingAt(missing, count, 0, row);
    // The second of the last pair may lie above the diagonal, where nothing is read.
    for (let column: usize = 0; column <= row; column += 2, mirrored += rowBytes << 1) {
      const means = v128.shuffle<f64>(
        v128.load(variants + (column << 4)),
        v128.load(variants + (column << 4), 16),
        1,
        3,
      );
      const counts = ownRow + ((column & ~3) << 3) + ((column & 2) << 2);
      const bothMissing = f64x2.mul(means, f64x2.convert_low_i32x4_s(v128.load64_zero(counts, 16)));
      const ofRow = f64x2.add(f64x2.convert_low_i32x4_s(v128.load64_zero(counts)), bothMissing);
      const next = column < row ? mirrored + rowBytes : mirrored;
      const ofColumns = f64x2.convert_low_i32x4_s(v128.load32_lane(next, v128.load32_zero(mirrored), 1));
      const at = inline.always(gramAt(gram, count, row, column >> 4)) + ((column & 15) << 3);
      v128.store(at, f64x2.add(v128.load(at), f64x2.add(f64x2.mul(rowMean, ofRow), f64x2.mul(means, ofColumns))));
    }
  }
}
