import { threadArena } from './arena.js';

interface ResamplingKernels {
  addRowProducts(sums: number, left: number, height: number, right: number, width: number, length: number): void;
}

/** A view of `count` rows: entry `at` of row `row` is `values[row × rowStep + at × step]`. */
export interface Rows {
  readonly values: Float64Array;
  readonly count: number;
  readonly rowStep: number;
  /** Default 1. */
  readonly step?: number;
}

/** Rows of `length` that follow one another. */
export function denseRows(values: Float64Array, length: number): Rows {
  return { values, count: values.length / length, rowStep: length };
}

// The operands pass through the arena in tiles that fit the cache, so it holds about 1 MB whatever their size.
const TILE_ROWS = 128;
/** The kernel has this as ROW. */
const TILE_LENGTH = 400;

const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

/**
 * Every row of `left` times every row of `right`, with a row of the result for each of `left`. A product depends on its
 * two rows alone, to the last bit, so callers may batch rows as memory allows. The result starts `space`, if given.
 */
export function rowProducts(left: Rows, right: Rows, length: number, space?: Float64Array): Float64Array {
  const products = space?.subarray(0, left.count * right.count) ?? new Float64Array(left.count * right.count);
  const arena = threadArena<ResamplingKernels>();
  arena.scope(() => {
    const tileSize = TILE_ROWS * TILE_LENGTH;
    const [leftTile, rightTile] = [arena.allocate(8 * tileSize), arena.allocate(8 * tileSize)];
    const sumTile = arena.allocate(8 * TILE_ROWS ** 2);
    const sums = arena.doubles(sumTile, TILE_ROWS ** 2);
    for (let firstLeft = 0; firstLeft < left.count; firstLeft += TILE_ROWS) {
      const height = Math.min(TILE_ROWS, left.count - firstLeft);
      for (let firstRight = 0; firstRight < right.count; firstRight += TILE_ROWS) {
        const width = Math.min(TILE_ROWS, right.count - firstRight);
        const [paddedHeight, paddedWidth] = [roundUp(height, 4), roundUp(width, 2)];
        sums.fill(0, 0, paddedHeight * paddedWidth);
        for (let start = 0; start < length; start += TILE_LENGTH) {
          const span = Math.min(TILE_LENGTH, length - start);
          pack(arena.doubles(leftTile, tileSize), left, firstLeft, height, start, span);
          pack(arena.doubles(rightTile, tileSize), right, firstRight, width, start, span);
          arena.kernels.addRowProducts(sumTile, leftTile, paddedHeight, rightTile, paddedWidth, roundUp(span, 2));
        }
        for (let row = 0; row < height; row++) {
          const found = sums.subarray(row * paddedWidth, row * paddedWidth + width);
          products.set(found, (firstLeft + row) * right.count + firstRight);
        }
      }
    }
  });
  return products;
}

/** Copies `span` entries of `count` rows, with zeros up to an even span and a multiple of four rows. */
function pack(tile: Float64Array, rows: Rows, first: number, count: number, start: number, span: number): void {
  const { values, rowStep, step = 1 } = rows;
  for (let row = 0; row < count; row++) {
    const from = (first + row) * rowStep + start * step;
    const to = row * TILE_LENGTH;
    if (step === 1 && span > 32) tile.set(values.subarray(from, from + span), to);
    else for (let at = 0; at < span; at++) tile[to + at] = values[from + at * step];
    if (span % 2 === 1) tile[to + span] = 0;
  }
  // Products with these rows are never read, but stale bytes could be subnormal numbers, which are slow.
  for (let row = count; row % 4 > 0; row++) tile.fill(0, row * TILE_LENGTH, row * TILE_LENGTH + roundUp(span, 2));
}
