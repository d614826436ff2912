// An arranged variant has its samples in block order, in words of 64. A word of calls is two bit planes, low and high;
// a word of real values is 64 doubles. Padding is 0. A rare variant is a list instead (lists.ts). A variant's 16-byte
// descriptor holds the address of word 0 or of the list, its form, and its mean, which stands in for a missing value.

import { entryFrom, LIST, listLength, placesOf, valueAt } from './lists';

/** The values of the two calls with a high bit: two copies, and missing. */
const CALL_VALUES = memory.data<f64>([2, 0]);

/**
 * Lists the non-zero values in words `from` to `to`. Each offset is `stride` times the sample's place after `from`.
 * Counting the minor allele keeps these lists short, and every sum over samples runs over one of them.
 */
export function listCarriers(variant: usize, from: i32, to: i32, stride: i32, offsets: usize, values: usize): i32 {
  const data = load<usize>(variant);
  const mean = load<f64>(variant, 8);
  if (load<i32>(variant, 4) === LIST) {
    const places = placesOf(data);
    let count: usize = 0;
    for (let entry = entryFrom(data, from << 6); entry < listLength(data); entry++, count++) {
      const place = load<i32>(places + (entry << 2));
      if (place >= to << 6) break;
      const stored = valueAt(data, entry);
      store<i32>(offsets + (count << 2), (place - (from << 6)) * stride);
      store<f64>(values + (count << 3), isNaN(stored) ? mean : stored);
    }
    return <i32>count;
  }
  if (load<i32>(variant, 4)) {
    let count: usize = 0;
    const end = data + ((<usize>to) << 9);
    for (let at = data + ((<usize>from) << 9), offset = 0; at !== end; at += 8, offset += stride) {
      const stored = load<f64>(at);
      const value = isNaN(stored) ? mean : stored;
      store<i32>(offsets + (count << 2), offset);
      store<f64>(values + (count << 3), value);
      count += <usize>(value !== 0);
    }
    return <i32>count;
  }
  store<f64>(CALL_VALUES, mean, 8);
  const end = data + ((<usize>to) << 4);
  let offset = offsets;
  let value = values;
  for (let at = data + ((<usize>from) << 4), base = 0; at !== end; at += 16, base += stride << 6) {
    const low = load<u64>(at);
    const high = load<u64>(at, 8);
    const first = value;
    // Most carriers have one copy, so all are listed as such, and the few others are then put right.
    for (let left = low | high; left; left &= left - 1, offset += 4, value += 8) {
      store<i32>(offset, base + <i32>ctz(left) * stride);
      store<f64>(value, 1);
    }
    for (let left = high; left; left &= left - 1) {
      const bit = left & -left;
      const place = <usize>popcnt((low | high) & (bit - 1));
      store<f64>(first + (place << 3), load<f64>(CALL_VALUES + ((<usize>((low & bit) !== 0)) << 3)));
    }
  }
  return <i32>((offset - offsets) >> 2);
}

/** Adds `factor` times a list made with stride 8 to a dense array. */
export function addCarriers(offsets: usize, values: usize, count: i32, factor: f64, dense: usize): void {
  for (let entry: usize = 0; entry < <usize>count; entry++) {
    const at = dense + load<usize>(offsets + (entry << 2));
    store<f64>(at, load<f64>(at) + factor * load<f64>(values + (entry << 3)));
  }
}

/** As `addCarriers`, where only the values that `touched` has a bit for have been set. It sets the others' bits. */
export function addTouching(
  offsets: usize,
  values: usize,
  count: i32,
  factor: f64,
  dense: usize,
  touched: usize,
): void {
  for (let entry: usize = 0; entry < <usize>count; entry++) {
    const offset = load<usize>(offsets + (entry << 2));
    const word = touched + ((offset >> 9) << 3);
    const bit = (<u64>1) << (<u64>(offset >> 3));
    const before = select<f64>(load<f64>(dense + offset), 0, (load<u64>(word) & bit) !== 0);
    store<u64>(word, load<u64>(word) | bit);
    store<f64>(dense + offset, before + factor * load<f64>(values + (entry << 3)));
  }
}

/** Lists the places and the non-zero values that `addTouching` has left. */
export function listTouched(dense: usize, touched: usize, words: usize, places: usize, values: usize): i32 {
  let count: usize = 0;
  for (let word: usize = 0; word < words; word++) {
    for (let left = load<u64>(touched + (word << 3)); left; left &= left - 1) {
      const place = (word << 6) + <usize>ctz(left);
      const value = load<f64>(dense + (place << 3));
      store<usize>(places + (count << 2), place);
      store<f64>(values + (count << 3), value);
      count += <usize>(value !== 0);
    }
  }
  return <i32>count;
}

/** For each of some dense variants, `observedRange`. A variant's range lies `stride` bytes after the one before. */
export function observedRanges(
  variants: usize,
  count: usize,
  from: i32,
  size: i32,
  ranges: usize,
  stride: usize,
): void {
  for (let at: usize = 0; at < count; at++) {
    const variant = variants + (at << 4);
    if (load<i32>(variant, 4) !== LIST) observedRange(variant, from, size, ranges + at * stride);
  }
}

/** The least and the greatest observed value among `size` samples from word `from`. */
function observedRange(variant: usize, from: i32, size: i32, range: usize): void {
  const data = load<usize>(variant);
  let least: f64 = Infinity;
  let greatest: f64 = -Infinity;
  if (load<i32>(variant, 4)) {
    for (let sample = 0, at = data + ((<usize>from) << 9); sample < size; sample++, at += 8) {
      const value = load<f64>(at);
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }
  } else {
    let ones: u64 = 0;
    let twos: u64 = 0;
    let listed = 0;
    for (let sample = 0, at = data + ((<usize>from) << 4); sample < size; sample += 64, at += 16) {
      const low = load<u64>(at);
      const high = load<u64>(at, 8);
      ones |= low & ~high;
      twos |= high & ~low;
      listed += <i32>popcnt(low | high);
      if (twos && listed < sample) break;
    }
    least = listed < size ? 0 : ones ? 1 : twos ? 2 : least;
    greatest = twos ? 2 : ones ? 1 : listed < size ? 0 : greatest;
  }
  store<f64>(range, least);
  store<f64>(range, greatest, 8);
}
