import { type Address, kernelArena } from './kernels.js';

/** A symmetric tridiagonal matrix in the arena. `squares[i]` is the squared entry between rows i − 1 and i. */
export interface Tridiagonal {
  readonly diagonal: Address;
  readonly squares: Address;
  readonly size: number;
}

/**
 * The tridiagonal form of diag(scales) · matrix · diag(scales), for as many leading rows as there are scales.
 * It allocates in the caller's scope.
 */
export function reduceScaled(matrix: Address, stride: number, scales: ArrayLike<number>): Tridiagonal {
  const arena = kernelArena();
  const size = scales.length;
  return reducePacked(size, (blocks) =>
    arena.kernels.packScaled(matrix, stride, arena.copyDoubles(scales), size, blocks),
  );
}

/** The bytes of a symmetric matrix as its lower triangle of 2 × 2 blocks. */
export const packedBytes = (size: number): number => 16 * Math.ceil(size / 2) * (Math.ceil(size / 2) + 1);

/** An entry's place among those blocks' doubles. */
export const packedPlace = (row: number, column: number): number =>
  2 * (row >> 1) * ((row >> 1) + 1) + 4 * (column >> 1) + 2 * (row & 1) + (column & 1);

/** The tridiagonal form of a packed matrix, which it overwrites. It allocates in the caller's scope. */
export function reduceBlocks(blocks: Address, size: number, reduced: Tridiagonal = allocateForm(size)): Tridiagonal {
  const arena = kernelArena();
  const work = arena.allocate(64 * Math.ceil(size / 2));
  arena.kernels.tridiagonalize(blocks, size, work, reduced.diagonal, reduced.squares);
  return reduced;
}

function allocateForm(size: number): Tridiagonal {
  const arena = kernelArena();
  return { diagonal: arena.allocate(8 * size), squares: arena.allocate(8 * size), size };
}

/** The tridiagonal form of the matrix that `pack` writes as blocks. It allocates in the caller's scope. */
export function reducePacked(size: number, pack: (blocks: Address) => void): Tridiagonal {
  const arena = kernelArena();
  const reduced = allocateForm(size);
  return arena.scope(() => {
    const blocks = arena.allocate(packedBytes(size));
    pack(blocks);
    return reduceBlocks(blocks, size, reduced);
  });
}

/** In falling order, by QR steps with Wilkinson's shift (Golub and Van Loan, section 8.3). */
export function tridiagonalEigenvalues({ diagonal, squares, size }: Tridiagonal): Float64Array {
  const arena = kernelArena();
  const values = arena.doubles(diagonal, size).slice();
  const links = arena.doubles(squares, size).map(Math.sqrt);
  const norm = values.reduce((largest, value, row) => Math.max(largest, Math.abs(value) + links[row]), 0);
  const negligible = Number.EPSILON * norm;
  for (let last = size - 1; last > 0; ) {
    let first = last;
    while (first > 0 && links[first] > negligible) first--;
    if (first === last) last--;
    else chaseBulge(values, links, first, last);
  }
  return values.sort().reverse();
}

function chaseBulge(values: Float64Array, links: Float64Array, first: number, last: number): void {
  const gap = (values[last - 1] - values[last]) / 2;
  const shift = values[last] - links[last] ** 2 / (gap + (gap < 0 ? -1 : 1) * Math.sqrt(gap ** 2 + links[last] ** 2));
  let along = values[first] - shift;
  let bulge = links[first + 1];
  for (let row = first; row < last; row++) {
    const length = Math.sqrt(along * along + bulge * bulge);
    const cos = length === 0 ? 1 : along / length;
    const sin = length === 0 ? 0 : bulge / length;
    if (row > first) links[row] = length;
    const link = links[row + 1];
    const difference = values[row + 1] - values[row];
    const moved = sin * (sin * difference + 2 * cos * link);
    values[row] += moved;
    values[row + 1] -= moved;
    along = cos * sin * difference + (cos * cos - sin * sin) * link;
    if (row + 1 < last) {
      bulge = sin * links[row + 2];
      links[row + 2] *= cos;
    }
  }
  links[last] = Math.abs(along);
}
