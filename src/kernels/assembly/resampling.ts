/** From one row of a tile to the next: TILE_LENGTH doubles. As a constant, it folds into the addresses of the loads. */
const ROW: usize = 3200;

function addTotals(address: usize, first: v128, second: v128): void {
  const totals = f64x2.add(f64x2.shuffle(first, second, 0, 2), f64x2.shuffle(first, second, 1, 3));
  v128.store(address, f64x2.add(v128.load(address), totals));
}

/**
 * sums[a][b] += left[a] · right[b], over an even `length`. `height` is a multiple of 4 and `width` of 2. Every product
 * is summed in the same order, so it does not depend on where its rows stand.
 */
export function addRowProducts(sums: usize, left: usize, height: i32, right: usize, width: i32, length: i32): void {
  const sumRow = (width as usize) << 3;
  for (let a = 0; a < height; a += 4) {
    for (let b = 0; b < width; b += 2) {
      let leftAt = left + (a as usize) * ROW;
      let rightAt = right + (b as usize) * ROW;
      const end = leftAt + ((length as usize) << 3);
      let sum00 = f64x2.splat(0);
      let sum01 = sum00;
      let sum10 = sum00;
      let sum11 = sum00;
      let sum20 = sum00;
      let sum21 = sum00;
      let sum30 = sum00;
      let sum31 = sum00;
      for (; leftAt < end; leftAt += 16, rightAt += 16) {
        const first = v128.load(rightAt);
        const second = v128.load(rightAt, ROW);
        let row = v128.load(leftAt);
        sum00 = f64x2.add(sum00, f64x2.mul(row, first));
        sum01 = f64x2.add(sum01, f64x2.mul(row, second));
        row = v128.load(leftAt, ROW);
        sum10 = f64x2.add(sum10, f64x2.mul(row, first));
        sum11 = f64x2.add(sum11, f64x2.mul(row, second));
        row = v128.load(leftAt, 2 * ROW);
        sum20 = f64x2.add(sum20, f64x2.mul(row, first));
        sum21 = f64x2.add(sum21, f64x2.mul(row, second));
        row = v128.load(leftAt, 3 * ROW);
        sum30 = f64x2.add(sum30, f64x2.mul(row, first));
        sum31 = f64x2.add(sum31, f64x2.mul(row, second));
      }
      const corner = sums + (a as usize) * sumRow + ((b as usize) << 3);
      addTotals(corner, sum00, sum01);
      addTotals(corner + sumRow, sum10, sum11);
      addTotals(corner + 2 * sumRow, sum20, sum21);
      addTotals(corner + 3 * sumRow, sum30, sum31);
    }
  }
}
