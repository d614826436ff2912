import { threadArena } from '../../kernels/arena.js';

/** Matrices are worked on in blocks of this many rows. */
export const BLOCK = 64;
/** The row length that the kernel is compiled for. */
const TILE_LENGTH = 400;

interface ProductKernel {
  addRowProducts(sums: number, left: number, height: number, right: number, width: number, length: number): void;
}

/** Entry (i, k) is `values[start(i) + k]`. Outside a triangle it is 0. */
export interface Rows {
  readonly values: Float64Array;
  readonly count: number;
  readonly shape: 'lower' | 'upper' | 'full';
  start(row: number): number;
}

export const triangleLength = (size: number): number => (size * (size + 1)) / 2;

export const fullRows = (values: Float64Array, count: number, length: number): Rows => ({
  values,
  count,
  shape: 'full',
  start: (row) => row * length,
});

function loadTile(rows: Rows, first: number, from: number, to: number, tile: Float64Array): void {
  for (let row = first; row < Math.min(rows.count, first + BLOCK); row++) {
    const own = (row - first) * TILE_LENGTH;
    const low = rows.shape === 'upper' ? Math.max(from, row) : from;
    const high = rows.shape === 'lower' ? Math.min(to, row + 1) : to;
    const start = rows.start(row);
    if (high - low < TILE_LENGTH) tile.fill(0, own, own + to - from + ((to - from) & 1));
    if (high > low) tile.set(rows.values.subarray(start + low, start + high), own + low - from);
  }
}

const products = new Float64Array(BLOCK * BLOCK);

/**
 * The products, over columns `from` to `to`, of a block of rows of `left` with one of `right`. That of rows `leftFirst + a`
 * and `rightFirst + b` is at `BLOCK * a + b`. The next call overwrites the result.
 */
export function blockProducts(
  left: Rows,
  leftFirst: number,
  right: Rows,
  rightFirst: number,
  from: number,
  to: number,
): Float64Array {
  const arena = threadArena<ProductKernel>();
  const height = 4 * Math.ceil(Math.min(BLOCK, left.count - leftFirst) / 4);
  arena.scope(() => {
    const sums = arena.zeros(BLOCK * BLOCK);
    const leftTile = arena.allocate(8 * BLOCK * TILE_LENGTH);
    const rightTile = arena.allocate(8 * BLOCK * TILE_LENGTH);
    for (let start = from; start < to; start += TILE_LENGTH) {
      const end = Math.min(to, start + TILE_LENGTH);
      loadTile(left, leftFirst, start, end, arena.doubles(leftTile, BLOCK * TILE_LENGTH));
      loadTile(right, rightFirst, start, end, arena.doubles(rightTile, BLOCK * TILE_LENGTH));
      arena.kernels.addRowProducts(sums, leftTile, height, rightTile, BLOCK, 2 * Math.ceil((end - start) / 2));
    }
    products.set(arena.doubles(sums, BLOCK * BLOCK));
  });
  return products;
}

/** Visits the lower triangle of `left` times the transpose of `right`, whose rows have `length` entries. */
export function lowerProduct(
  left: Rows,
  right: Rows,
  length: number,
  visit: (row: number, column: number, product: number) => void,
): void {
  for (let top = 0; top < left.count; top += BLOCK) {
    for (let first = 0; first <= top; first += BLOCK) {
      const sums = blockProducts(left, top, right, first, left.shape === 'upper' ? top : 0, length);
      for (let row = top; row < Math.min(left.count, top + BLOCK); row++) {
        for (let column = first; column <= Math.min(row, first + BLOCK - 1); column++)
          visit(row, column, sums[BLOCK * (row - top) + column - first]);
      }
    }
  }
}
