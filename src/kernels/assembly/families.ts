// Products with a matrix that is block diagonal by family, for a panel of 16 variants. A panel has a row of 16 doubles for
// each place. src/kinship/relatives.ts gives the matrix's layout.

/** A place's state: its row of the product is wanted; a variant of the panel is carried there too. */
const WANTED: u8 = 1;
const CARRIED: u8 = 2;

function integerAt(array: usize, at: i32): i32 {
  return load<i32>(array + ((<usize>at) << 2));
}

/** target += factor × source, for one row of a panel. */
function addRow(target: usize, factor: v128, source: usize): void {
  for (let at: usize = 0; at < 128; at += 32) {
    v128.store(target + at, f64x2.add(v128.load(target + at), f64x2.mul(factor, v128.load(source + at))));
    v128.store(target + at, f64x2.add(v128.load(target + at, 16), f64x2.mul(factor, v128.load(source + at, 16))), 16);
  }
}

/** Writes a variant's carriers to one column of a panel, and marks their places and, at its first place, their family. */
export function spreadInFamilies(
  places: usize,
  values: usize,
  count: i32,
  base: i32,
  column: usize,
  firstOf: usize,
  states: usize,
  families: usize,
  panel: usize,
): void {
  for (let entry = 0; entry < count; entry++) {
    const place = base + integerAt(places, entry);
    const row = panel + ((<usize>place) << 7);
    if (load<u8>(states + place) !== CARRIED) {
      for (let at: usize = 0; at < 128; at += 16) v128.store(row + at, f64x2.splat(0));
      store<u8>(states + place, CARRIED);
      store<u8>(families + integerAt(firstOf, place), 1);
    }
    store<f64>(row + (column << 3), load<f64>(values + ((<usize>entry) << 3)));
  }
}

/** Lists the places of marked families whose `reach` is at least `least`, and gives their number. */
export function listWanted(
  from: i32,
  to: i32,
  firstOf: usize,
  families: usize,
  reach: usize,
  least: i32,
  states: usize,
  wanted: usize,
): i32 {
  let count: usize = 0;
  for (let place = from; place < to; place++) {
    if (load<u8>(states + place) !== CARRIED) {
      if (integerAt(reach, place) < least || !load<u8>(families + integerAt(firstOf, place))) continue;
      store<u8>(states + place, WANTED);
    }
    store<i32>(wanted + (count++ << 2), place);
  }
  return <i32>count;
}

/**
 * Writes rows `from` to `to` of `wanted` of H times the panel and, with `both`, adds what those rows give to Hᵀ times the
 * panel. `matrix` is where H's first value would be. Each sum runs over rising places, whatever else is in the panel.
 */
export function multiplyFamilies(
  matrix: usize,
  rowStarts: usize,
  firstOf: usize,
  wanted: usize,
  from: i32,
  to: i32,
  states: usize,
  panel: usize,
  product: usize,
  both: bool,
): void {
  let eldest = from;
  while (eldest > 0 && integerAt(wanted, eldest - 1) >= integerAt(firstOf, integerAt(wanted, from))) eldest--;
  for (let own = from; own < to; own++) {
    const place = integerAt(wanted, own);
    const first = integerAt(firstOf, place);
    while (integerAt(wanted, eldest) < first) eldest++;
    const entries = matrix + ((<usize>(integerAt(rowStarts, place) - first)) << 3);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let s4 = s0;
    let s5 = s0;
    let s6 = s0;
    let s7 = s0;
    for (let at = eldest; at <= own; at++) {
      const other = <usize>integerAt(wanted, at);
      if (load<u8>(states + other) !== CARRIED) continue;
      const entry = v128.load64_splat(entries + (other << 3));
      const row = panel + (other << 7);
      s0 = f64x2.add(s0, f64x2.mul(entry, v128.load(row)));
      s1 = f64x2.add(s1, f64x2.mul(entry, v128.load(row, 16)));
      s2 = f64x2.add(s2, f64x2.mul(entry, v128.load(row, 32)));
      s3 = f64x2.add(s3, f64x2.mul(entry, v128.load(row, 48)));
      s4 = f64x2.add(s4, f64x2.mul(entry, v128.load(row, 64)));
      s5 = f64x2.add(s5, f64x2.mul(entry, v128.load(row, 80)));
      s6 = f64x2.add(s6, f64x2.mul(entry, v128.load(row, 96)));
      s7 = f64x2.add(s7, f64x2.mul(entry, v128.load(row, 112)));
    }
    const target = product + ((<usize>place) << 7);
    v128.store(target, s0);
    v128.store(target, s1, 16);
    v128.store(target, s2, 32);
    v128.store(target, s3, 48);
    v128.store(target, s4, 64);
    v128.store(target, s5, 80);
    v128.store(target, s6, 96);
    v128.store(target, s7, 112);
    if (!both || load<u8>(states + place) !== CARRIED) continue;
    const source = panel + ((<usize>place) << 7);
    for (let at = eldest; at <= own; at++) {
      const other = <usize>integerAt(wanted, at);
      inline.always(addRow(product + (other << 7), v128.load64_splat(entries + (other << 3)), source));
    }
  }
}

/** Adds a variant's products with the 16 columns of `product` to `sums`, term by term. Its places count from `base`. */
export function gatherFamilies(
  places: usize,
  values: usize,
  count: i32,
  base: i32,
  states: usize,
  product: usize,
  sums: usize,
): void {
  let s0 = v128.load(sums);
  let s1 = v128.load(sums, 16);
  let s2 = v128.load(sums, 32);
  let s3 = v128.load(sums, 48);
  let s4 = v128.load(sums, 64);
  let s5 = v128.load(sums, 80);
  let s6 = v128.load(sums, 96);
  let s7 = v128.load(sums, 112);
  for (let entry = 0; entry < count; entry++) {
    const place = <usize>(base + integerAt(places, entry));
    if (!load<u8>(states + place)) continue;
    const value = v128.load64_splat(values + ((<usize>entry) << 3));
    const row = product + (place << 7);
    s0 = f64x2.add(s0, f64x2.mul(value, v128.load(row)));
    s1 = f64x2.add(s1, f64x2.mul(value, v128.load(row, 16)));
    s2 = f64x2.add(s2, f64x2.mul(value, v128.load(row, 32)));
    s3 = f64x2.add(s3, f64x2.mul(value, v128.load(row, 48)));
    s4 = f64x2.add(s4, f64x2.mul(value, v128.load(row, 64)));
    s5 = f64x2.add(s5, f64x2.mul(value, v128.load(row, 80)));
    s6 = f64x2.add(s6, f64x2.mul(value, v128.load(row, 96)));
    s7 = f64x2.add(s7, f64x2.mul(value, v128.load(row, 112)));
  }
  v128.store(sums, s0);
  v128.store(sums, s1, 16);
  v128.store(sums, s2, 32);
  v128.store(sums, s3, 48);
  v128.store(sums, s4, 64);
  v128.store(sums, s5, 80);
  v128.store(sums, s6, 96);
  v128.store(sums, s7, 112);
}
