// A singular matrix C is LLᵀ for a narrow L, and DCD has the non-zero eigenvalues of the smaller LᵀD²L.
// Column k of L, in pivot order, lies above the diagonal in row k of C, so the lower triangle stays as it was.

function entry(matrix: usize, size: usize, row: usize, column: usize): usize {
  return matrix + ((row * size + column) << 3);
}

function swapDoubles(first: usize, second: usize): void {
  const value = load<f64>(first);
  store<f64>(first, load<f64>(second));
  store<f64>(second, value);
}

/** Takes the earlier columns' share out of column `step`, which is in `column`. */
function subtractEarlier(matrix: usize, size: usize, step: usize, column: usize): void {
  const rowBytes = size << 3;
  let done: usize = 0;
  for (; done + 4 <= step; done += 4) {
    const first = entry(matrix, size, done, 0);
    const second = first + rowBytes;
    const third = second + rowBytes;
    const fourth = third + rowBytes;
    const f0 = v128.load64_splat(first + (step << 3));
    const f1 = v128.load64_splat(second + (step << 3));
    const f2 = v128.load64_splat(third + (step << 3));
    const f3 = v128.load64_splat(fourth + (step << 3));
    for (let at = (step + 1) << 3; at < rowBytes; at += 16) {
      const early = f64x2.add(f64x2.mul(f0, v128.load(first + at)), f64x2.mul(f1, v128.load(second + at)));
      const late = f64x2.add(f64x2.mul(f2, v128.load(third + at)), f64x2.mul(f3, v128.load(fourth + at)));
      v128.store(column + at, f64x2.sub(v128.load(column + at), f64x2.add(early, late)));
    }
  }
  for (; done < step; done++) {
    const earlier = entry(matrix, size, done, 0);
    const factor = v128.load64_splat(earlier + (step << 3));
    for (let at = (step + 1) << 3; at < rowBytes; at += 16) {
      v128.store(column + at, f64x2.sub(v128.load(column + at), f64x2.mul(factor, v128.load(earlier + at))));
    }
  }
}

/**
 * Cholesky's factorisation with the largest pivot first, until none exceeds `tolerance`. It returns the rank. `order`
 * gets each pivot's row, and `pivots` the diagonal of L and then what is left of C's. `column` holds `size` + 1 doubles.
 */
export function factorPivoted(
  matrix: usize,
  size: usize,
  tolerance: f64,
  order: usize,
  pivots: usize,
  column: usize,
): i32 {
  for (let row: usize = 0; row < size; row++) {
    store<usize>(order + (row << 2), row);
    store<f64>(pivots + (row << 3), load<f64>(entry(matrix, size, row, row)));
  }
  for (let step: usize = 0; step < size; step++) {
    let best = step;
    for (let row = step + 1; row < size; row++) {
      if (load<f64>(pivots + (row << 3)) > load<f64>(pivots + (best << 3))) best = row;
    }
    if (!(load<f64>(pivots + (best << 3)) > tolerance)) return <i32>step;
    const chosen = load<usize>(order + (best << 2));
    store<usize>(order + (best << 2), load<usize>(order + (step << 2)));
    store<usize>(order + (step << 2), chosen);
    swapDoubles(pivots + (best << 3), pivots + (step << 3));
    for (let done: usize = 0; done < step; done++) {
      swapDoubles(entry(matrix, size, done, best), entry(matrix, size, done, step));
    }

    for (let row = step + 1; row < size; row++) {
      const other = load<usize>(order + (row << 2));
      store<f64>(column + (row << 3), load<f64>(entry(matrix, size, max(chosen, other), min(chosen, other))));
    }
    subtractEarlier(matrix, size, step, column);
    const pivot = sqrt<f64>(load<f64>(pivots + (step << 3)));
    const inverse = 1 / pivot;
    store<f64>(pivots + (step << 3), pivot);
    for (let row = step + 1; row < size; row++) {
      const value = load<f64>(column + (row << 3)) * inverse;
      store<f64>(entry(matrix, size, step, row), value);
      store<f64>(pivots + (row << 3), load<f64>(pivots + (row << 3)) - value * value);
    }
  }
  return <i32>size;
}

/** Writes D² times one column of L to its lane of `scaled`, and returns the product of the two. */
function scaleColumn(matrix: usize, size: usize, pivots: usize, powers: usize, column: usize, scaled: usize): f64 {
  let square: f64 = 0;
  for (let row = column; row < size; row++) {
    const value = load<f64>(row === column ? pivots + (row << 3) : entry(matrix, size, column, row));
    const product = value * load<f64>(powers + (row << 3));
    store<f64>(scaled + ((row >> 1) << 6) + ((row & 1) << 3), product);
    square += product * value;
  }
  return square;
}

function totals(first: v128, second: v128): v128 {
  return f64x2.add(f64x2.shuffle(first, second, 0, 2), f64x2.shuffle(first, second, 1, 3));
}

const SQUARES = memory.data(32, 16);

/**
 * Writes LᵀD²L as `packScaled` does, for a rank below `size`. `powers` is the diagonal of D² in pivot order, and
 * `scaled` holds 4 × (`size` + 1) doubles.
 */
export function packFactorProduct(
  matrix: usize,
  size: usize,
  rank: usize,
  pivots: usize,
  powers: usize,
  scaled: usize,
  blocks: usize,
): void {
  const end = scaled + (((size + 1) >> 1) << 6);
  for (let row: usize = 0; row < rank; row += 4) {
    // Four columns of D²L, interleaved in pairs. Their zeros hide what `matrix` holds outside L.
    const start = scaled + (row << 5);
    memory.fill(start, 0, end - start);
    for (let lane: usize = 0; lane < 4; lane++) {
      const square =
        row + lane < rank ? scaleColumn(matrix, size, pivots, powers, row + lane, scaled + (lane << 4)) : 0;
      store<f64>(SQUARES + (lane << 3), square);
    }
    const hasLower = row + 2 < rank;
    const upper = blocks + ((row * (row + 2)) << 2);
    const lower = upper + ((row + 2) << 4);
    for (let column: usize = 0; column <= row + (hasLower ? 2 : 0); column += 2) {
      let s00 = f64x2.splat(0);
      let s01 = s00;
      let s10 = s00;
      let s11 = s00;
      let s20 = s00;
      let s21 = s00;
      let s30 = s00;
      let s31 = s00;
      let left = entry(matrix, size, column, row);
      let right = left + (size << 3);
      for (let at = start; at < end; at += 64, left += 16, right += 16) {
        const first = v128.load(left);
        const second = v128.load(right);
        let own = v128.load(at);
        s00 = f64x2.add(s00, f64x2.mul(own, first));
        s01 = f64x2.add(s01, f64x2.mul(own, second));
        own = v128.load(at, 16);
        s10 = f64x2.add(s10, f64x2.mul(own, first));
        s11 = f64x2.add(s11, f64x2.mul(own, second));
        own = v128.load(at, 32);
        s20 = f64x2.add(s20, f64x2.mul(own, first));
        s21 = f64x2.add(s21, f64x2.mul(own, second));
        own = v128.load(at, 48);
        s30 = f64x2.add(s30, f64x2.mul(own, first));
        s31 = f64x2.add(s31, f64x2.mul(own, second));
      }
      if (column <= row) {
        v128.store(upper + (column << 4), totals(s00, s01));
        v128.store(upper + (column << 4), totals(s10, s11), 16);
      }
      if (hasLower) {
        v128.store(lower + (column << 4), totals(s20, s21));
        v128.store(lower + (column << 4), totals(s30, s31), 16);
      }
    }
    finishDiagonal(upper + (row << 4), SQUARES);
    if (hasLower) finishDiagonal(lower + ((row + 2) << 4), SQUARES + 16);
  }
}

/** Of a diagonal block, only the lower left entry was summed from L alone. */
function finishDiagonal(block: usize, squares: usize): void {
  store<f64>(block, load<f64>(squares));
  store<f64>(block, load<f64>(block, 16), 8);
  store<f64>(block, load<f64>(squares, 8), 24);
}
