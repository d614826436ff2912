// Puts decoded genotypes into the arranged form of carriers.ts. `order` gives each place's sample, or −1 for padding.

/** A dosage this near a whole number counts as that call, as in PLINK 2. The excess allows for single precision. */
const HARD_CALL: f64 = 0.1000001;
const TILE = memory.data(256, 16);
const SPARE = memory.data(256, 16);

function interleave(from: usize, to: usize): void {
  for (let at: usize = 0; at < 128; at += 16) {
    const a = v128.load(from + at);
    const b = v128.load(from + at, 128);
    v128.store(to + 2 * at, i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
    v128.store(to + 2 * at, i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), 16);
  }
}

function transposeTile(to: usize): void {
  interleave(TILE, SPARE);
  interleave(SPARE, TILE);
  interleave(TILE, SPARE);
  interleave(SPARE, to);
}

/**
 * Arranges up to 16 rows of packed calls at once: transposed, one vector holds a sample's call in all of them, so that
 * moving a sample costs the same as for one variant. `scratch` needs 16 × `rowBytes` + 272 bytes.
 */
export function arrangeCalls(
  rows: usize,
  rowBytes: i32,
  count: i32,
  order: usize,
  words: i32,
  scratch: usize,
  out: usize,
): void {
  const bySample = scratch + 16;
  // Sample −1 reads the vector before the first.
  v128.store(scratch, i8x16.splat(0));
  for (let byte = 0; byte < rowBytes; byte += 16) {
    for (let row = 0; row < count; row++) {
      v128.store(TILE + ((<usize>row) << 4), v128.load(rows + <usize>(row * rowBytes + byte)));
    }
    transposeTile(bySample + ((<usize>byte) << 4));
  }
  const one = i8x16.splat(1);
  for (let word = 0; word < words; word++) {
    for (let byte = 0; byte < 8; byte++) {
      let low = i8x16.splat(0);
      let high = low;
      const first = order + ((<usize>((word << 6) + (byte << 3))) << 2);
      for (let at = first + 32; at > first; ) {
        at -= 4;
        const sample = load<i32>(at);
        const calls = i16x8.shr_u(v128.load(bySample + <usize>((sample >> 2) << 4)), (sample & 3) << 1);
        low = v128.or(i8x16.add(low, low), v128.and(calls, one));
        high = v128.or(i8x16.add(high, high), v128.and(i16x8.shr_u(calls, 1), one));
      }
      v128.store(TILE + ((<usize>byte) << 4), low);
      v128.store(TILE + ((<usize>byte) << 4), high, 128);
    }
    transposeTile(TILE);
    for (let row = 0; row < count; row++) {
      v128.store(out + ((<usize>(row * words + word)) << 4), v128.load(TILE + ((<usize>row) << 4)));
    }
  }
}

export function arrangeValues(row: usize, single: bool, order: usize, words: i32, out: usize): void {
  for (let place: usize = 0; place < (<usize>words) << 6; place++) {
    const sample = load<i32>(order + (place << 2));
    let value: f64 = 0;
    if (sample >= 0)
      value = single ? <f64>load<f32>(row + ((<usize>sample) << 2)) : load<f64>(row + ((<usize>sample) << 3));
    store<f64>(out + (place << 3), value);
  }
}

/** Of `length` values: their sum, then how many are missing, non-zero, near 1, near 2, and not near 0, 1 or 2. */
export function tally(data: usize, real: bool, length: usize, out: usize): void {
  let sum: f64 = 0;
  let missing = 0;
  let listed = 0;
  let ones = 0;
  let twos = 0;
  let between = 0;
  if (real) {
    for (let at = data, end = data + (length << 3); at < end; at += 8) {
      const value = load<f64>(at);
      if (value === 0) continue;
      if (isNaN(value)) missing++;
      else sum += value;
      listed++;
      ones += <i32>(abs(value - 1) <= HARD_CALL);
      twos += <i32>(abs(value - 2) <= HARD_CALL);
      between += <i32>(abs(value - nearest(value)) > HARD_CALL);
    }
  } else {
    for (let at = data, end = data + (length >> 2); at < end; at += 16) {
      const low = load<u64>(at);
      const high = load<u64>(at, 8);
      missing += <i32>popcnt(low & high);
      ones += <i32>popcnt(low & ~high);
      twos += <i32>popcnt(high & ~low);
    }
    sum = ones + 2 * twos;
    listed = missing + ones + twos;
  }
  store<f64>(out, sum);
  store<f64>(out, missing, 8);
  store<f64>(out, listed, 16);
  store<f64>(out, ones, 24);
  store<f64>(out, twos, 32);
  store<f64>(out, between, 40);
}

/** As `tally`, for a row of packed calls as it was decoded. `mask` has the low bit of each call that counts. */
export function tallyPacked(row: usize, mask: usize, bytes: usize, out: usize): void {
  let missing = 0;
  let ones = 0;
  let twos = 0;
  for (let at: usize = 0; at < bytes; at += 8) {
    const low = load<u64>(row + at) & load<u64>(mask + at);
    const high = (load<u64>(row + at) >> 1) & load<u64>(mask + at);
    missing += <i32>popcnt(low & high);
    ones += <i32>popcnt(low & ~high);
    twos += <i32>popcnt(high & ~low);
  }
  store<f64>(out, ones + 2 * twos);
  store<f64>(out, missing, 8);
  store<f64>(out, missing + ones + twos, 16);
  store<f64>(out, ones, 24);
  store<f64>(out, twos, 32);
  store<f64>(out, 0, 40);
}

/** Counts the other allele. `filled` holds each word's number of samples. */
export function flipCalls(data: usize, words: i32, filled: usize): void {
  for (let word: usize = 0; word < <usize>words; word++) {
    const at = data + (word << 4);
    const present = <u64>-1 >> <u64>(64 - load<u8>(filled + word));
    store<u64>(at, load<u64>(at, 8) ^ (~load<u64>(at) & present), 8);
  }
}

/** Replaces each value by `offset + sign × value`. */
export function shiftValues(data: usize, words: i32, filled: usize, offset: f64, sign: f64): void {
  for (let word: usize = 0; word < <usize>words; word++) {
    const first = data + (word << 9);
    for (let at = first, end = first + ((<usize>load<u8>(filled + word)) << 3); at < end; at += 8) {
      store<f64>(at, offset + sign * load<f64>(at));
    }
  }
}
