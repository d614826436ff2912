// Products of 16-bit rows, eight terms to an instruction. They serve where four digits of a correlation are enough.

function addTotals(address: usize, first: v128, second: v128): void {
  const pairs = i32x4.add(i32x4.shuffle(first, second, 0, 4, 1, 5), i32x4.shuffle(first, second, 2, 6, 3, 7));
  const totals = f32x4.convert_i32x4_s(i32x4.add(pairs, i32x4.shuffle(pairs, pairs, 2, 3, 0, 1)));
  v128.store64_lane(address, f32x4.add(v128.load64_zero(address), totals), 0);
}

/**
 * sums[a][b] += left[a] · right[b] for four rows of `left` and an even `width` of `right`. The sums are single
 * precision, `width` to a row. Rows lie `stride` bytes apart, `length` is a multiple of 8, and no product may pass 2³¹.
 */
export function addShortProducts(sums: usize, left: usize, right: usize, width: i32, stride: usize, length: i32): void {
  const sumRow = (width as usize) << 2;
  const end = left + ((length as usize) << 1);
  for (let b = 0; b < width; b += 2) {
    let rightAt = right + (b as usize) * stride;
    let sum00 = i32x4.splat(0);
    let sum01 = sum00;
    let sum10 = sum00;
    let sum11 = sum00;
    let sum20 = sum00;
    let sum21 = sum00;
    let sum30 = sum00;
    let sum31 = sum00;
    for (let leftAt = left; leftAt < end; leftAt += 16, rightAt += 16) {
      const first = v128.load(rightAt);
      const second = v128.load(rightAt + stride);
      let row = v128.load(leftAt);
      sum00 = i32x4.add(sum00, i32x4.dot_i16x8_s(row, first));
      sum01 = i32x4.add(sum01, i32x4.dot_i16x8_s(row, second));
      row = v128.load(leftAt + stride);
      sum10 = i32x4.add(sum10, i32x4.dot_i16x8_s(row, first));
      sum11 = i32x4.add(sum11, i32x4.dot_i16x8_s(row, second));
      row = v128.load(leftAt + 2 * stride);
      sum20 = i32x4.add(sum20, i32x4.dot_i16x8_s(row, first));
      sum21 = i32x4.add(sum21, i32x4.dot_i16x8_s(row, second));
      row = v128.load(leftAt + 3 * stride);
      sum30 = i32x4.add(sum30, i32x4.dot_i16x8_s(row, first));
      sum31 = i32x4.add(sum31, i32x4.dot_i16x8_s(row, second));
    }
    const corner = sums + ((b as usize) << 2);
    addTotals(corner, sum00, sum01);
    addTotals(corner + sumRow, sum10, sum11);
    addTotals(corner + 2 * sumRow, sum20, sum21);
    addTotals(corner + 3 * sumRow, sum30, sum31);
  }
}

/** One product, over a multiple of 16 entries. It may not pass 2³¹. */
export function shortProduct(left: usize, right: usize, length: i32): i32 {
  let even = i32x4.splat(0);
  let odd = even;
  for (const end = left + ((length as usize) << 1); left < end; left += 32, right += 32) {
    even = i32x4.add(even, i32x4.dot_i16x8_s(v128.load(left), v128.load(right)));
    odd = i32x4.add(odd, i32x4.dot_i16x8_s(v128.load(left, 16), v128.load(right, 16)));
  }
  const sum = i32x4.add(even, odd);
  return (
    i32x4.extract_lane(sum, 0) + i32x4.extract_lane(sum, 1) + i32x4.extract_lane(sum, 2) + i32x4.extract_lane(sum, 3)
  );
}

/** The sum of squares of a multiple of 4 single-precision values. */
export function sumSingleSquares(values: usize, length: i32): f64 {
  let sum = f64x2.splat(0);
  for (const end = values + ((length as usize) << 2); values < end; values += 16) {
    const low = f64x2.promote_low_f32x4(v128.load64_zero(values));
    const high = f64x2.promote_low_f32x4(v128.load64_zero(values, 8));
    sum = f64x2.add(sum, f64x2.add(f64x2.mul(low, low), f64x2.mul(high, high)));
  }
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** Rounds `factor` times a multiple of 8 single-precision values to 16 bits. */
export function roundToShorts(values: usize, length: i32, factor: f32, out: usize): void {
  const factors = f32x4.splat(factor);
  // Adding 1.5 × 2²³ leaves the nearest integer in the lowest bits.
  const shift = f32x4.splat(12582912);
  for (const end = values + ((length as usize) << 2); values < end; values += 32, out += 16) {
    const low = i32x4.sub(f32x4.add(f32x4.mul(v128.load(values), factors), shift), shift);
    const high = i32x4.sub(f32x4.add(f32x4.mul(v128.load(values, 16), factors), shift), shift);
    v128.store(out, i16x8.narrow_i32x4_s(low, high));
  }
}
