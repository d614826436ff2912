import { BLOCK, blockProducts, lowerProduct, type Rows, triangleLength } from './row-products.js';

// Each function works on a lower triangle of `size` rows, packed row by row from `values[at]`.

const lowerRows = (values: Float64Array, at: number, count: number): Rows => ({
  values,
  count,
  shape: 'lower',
  start: (row) => at + triangleLength(row),
});

/** Replaces a symmetric matrix by the L of LLᵀ. False, with the matrix spoilt, unless it is positive definite. */
export function factorCholesky(values: Float64Array, at: number, size: number): boolean {
  const rows = size > BLOCK ? lowerRows(values, at, size) : undefined;
  for (let top = 0; top < size; top += BLOCK) {
    for (let first = 0; first <= top; first += BLOCK) {
      const earlier = rows && first > 0 ? blockProducts(rows, top, rows, first, 0, first) : undefined;
      for (let row = top; row < Math.min(size, top + BLOCK); row++) {
        const own = at + triangleLength(row);
        for (let column = first; column <= Math.min(row, first + BLOCK - 1); column++) {
          const other = at + triangleLength(column);
          let rest = values[own + column] - (earlier ? earlier[BLOCK * (row - top) + column - first] : 0);
          for (let k = first; k < column; k++) rest -= values[own + k] * values[other + k];
          if (column === row && !(rest > 0)) return false;
          values[own + column] = column === row ? Math.sqrt(rest) : rest / values[other + column];
        }
      }
    }
  }
  return true;
}

/** The rows of a matrix with `width` columns, from row `first` on. */
export interface RightSides {
  readonly values: Float64Array;
  readonly width: number;
}

/** Replaces `size` rows B of `sides`, from row `first`, by L⁻¹B. */
export function solveLower(factor: Float64Array, at: number, size: number, sides: RightSides, first: number): void {
  const { values, width } = sides;
  for (let row = 0, own = at; row < size; own += ++row) {
    const target = (first + row) * width;
    for (let earlier = 0, source = first * width; earlier < row; earlier++, source += width) {
      const entry = factor[own + earlier];
      for (let column = 0; column < width; column++) values[target + column] -= entry * values[source + column];
    }
    for (let column = 0; column < width; column++) values[target + column] /= factor[own + row];
  }
}

/** The same with L⁻ᵀ. */
export function solveUpper(factor: Float64Array, at: number, size: number, sides: RightSides, first: number): void {
  const { values, width } = sides;
  for (let row = size - 1; row >= 0; row--) {
    const own = at + triangleLength(row);
    const source = (first + row) * width;
    for (let column = 0; column < width; column++) values[source + column] /= factor[own + row];
    for (let earlier = 0, target = first * width; earlier < row; earlier++, target += width) {
      const entry = factor[own + earlier];
      for (let column = 0; column < width; column++) values[target + column] -= entry * values[source + column];
    }
  }
}

/** Replaces L by (LLᵀ)⁻¹. `work` holds a triangle of this size. */
export function invertFromFactor(values: Float64Array, at: number, size: number, work: Float64Array): void {
  const lower = lowerRows(values, at, size);
  const upper: Rows = { values: work, count: size, shape: 'upper', start: (row) => row * size - triangleLength(row) };
  // Row i of L⁻ᵀ solves Lx = eᵢ.
  for (let top = 0; top < size; top += BLOCK) {
    for (let first = top; first < size; first += BLOCK) {
      const earlier = first > top ? blockProducts(upper, top, lower, first, top, first) : undefined;
      for (let row = top; row < Math.min(size, top + BLOCK); row++) {
        const own = upper.start(row);
        const from = Math.max(row, first);
        for (let column = from; column < Math.min(size, first + BLOCK); column++) {
          const other = at + triangleLength(column);
          let rest = earlier ? -earlier[BLOCK * (row - top) + column - first] : Number(column === row);
          for (let k = from; k < column; k++) rest -= work[own + k] * values[other + k];
          work[own + column] = rest / values[other + column];
        }
      }
    }
  }
  if (size > BLOCK) {
    lowerProduct(upper, upper, size, (row, column, product) => {
      values[at + triangleLength(row) + column] = product;
    });
    return;
  }
  for (let row = 0, entry = at; row < size; row++) {
    const own = upper.start(row);
    for (let column = 0, other = 0; column <= row; other += size - ++column) {
      let sum = 0;
      for (let k = row; k < size; k++) sum += work[own + k] * work[other + k];
      values[entry++] = sum;
    }
  }
}
