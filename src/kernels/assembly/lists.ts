// A rare variant is arranged as a list: the number of entries in 8 bytes, each entry's value, then each entry's place.
// Places rise. A value is a count of the minor allele other than 0, or NaN where missing.

/** The forms that a descriptor names. */
export const CALLS = 0;
export const VALUES = 1;
export const LIST = 2;

export function listLength(list: usize): usize {
  return load<usize>(list);
}

export function valueAt(list: usize, entry: usize): f64 {
  return load<f64>(list + (entry << 3), 8);
}

export function placesOf(list: usize): usize {
  return list + 8 + (listLength(list) << 3);
}

/** The first entry at or after a place. */
export function entryFrom(list: usize, place: i32): usize {
  const places = placesOf(list);
  let low: usize = 0;
  for (let high = listLength(list); low < high; ) {
    const middle = (low + high) >> 1;
    const isBefore = load<i32>(places + (middle << 2)) < place;
    low = select<usize>(middle + 1, low, isBefore);
    high = select<usize>(high, middle, isBefore);
  }
  return low;
}

/**
 * Makes a list from entries in any order, whose places are below `end`. They are dealt into as many buckets as there are
 * entries, which leaves few steps to an insertion sort. `buckets` holds `count` + 1 integers.
 */
export function sortList(places: usize, values: usize, count: usize, end: i32, buckets: usize, list: usize): void {
  store<usize>(list, count);
  const sorted = placesOf(list);
  const scale = ((<u64>count) << 32) / <u64>end;
  for (let at: usize = 0; at <= count << 2; at += 4) store<u32>(buckets + at, 0);
  for (let at: usize = 0; at < count << 2; at += 4) {
    const bucket = buckets + ((<usize>((<u64>load<u32>(places + at) * scale) >> 32)) << 2);
    store<u32>(bucket, load<u32>(bucket, 4) + 1, 4);
  }
  for (let at = buckets; at < buckets + (count << 2); at += 4) store<u32>(at, load<u32>(at) + load<u32>(at, 4), 4);
  for (let at: usize = 0; at < count << 2; at += 4) {
    const bucket = buckets + ((<usize>((<u64>load<u32>(places + at) * scale) >> 32)) << 2);
    const entry = load<usize>(bucket);
    store<usize>(bucket, entry + 1);
    store<i32>(sorted + (entry << 2), load<i32>(places + at));
    store<f64>(list + (entry << 3), load<f64>(values + (at << 1)), 8);
  }
  for (let next: usize = 1; next < count; next++) {
    const place = load<i32>(sorted + (next << 2));
    const value = valueAt(list, next);
    let entry = next;
    for (; entry > 0 && load<i32>(sorted + ((entry - 1) << 2)) > place; entry--) {
      store<i32>(sorted + (entry << 2), load<i32>(sorted + ((entry - 1) << 2)));
      store<f64>(list + (entry << 3), valueAt(list, entry - 1), 8);
    }
    store<i32>(sorted + (entry << 2), place);
    store<f64>(list + (entry << 3), value, 8);
  }
}

/** Writes words `from` to `to` of a list in a dense form. */
export function spreadList(list: usize, from: i32, to: i32, real: bool, out: usize): void {
  memory.fill(out, 0, (<usize>(to - from)) << (real ? 9 : 4));
  const places = placesOf(list);
  for (let entry = entryFrom(list, from << 6), end = entryFrom(list, to << 6); entry < end; entry++) {
    const place = <usize>(load<i32>(places + (entry << 2)) - (from << 6));
    const value = valueAt(list, entry);
    const word = out + ((place >> 6) << 4);
    const bit = (<u64>1) << (<u64>place);
    if (real) store<f64>(out + (place << 3), value);
    else {
      if (value !== 2) store<u64>(word, load<u64>(word) | bit);
      if (value !== 1) store<u64>(word, load<u64>(word, 8) | bit, 8);
    }
  }
}
