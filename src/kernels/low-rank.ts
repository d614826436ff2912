import { type Address, kernelArena } from './kernels.js';
import { reducePacked, type Tridiagonal } from './tridiagonal.js';

/** A correlation matrix as LLᵀ. L lies above the matrix's diagonal; src/kernels/assembly/low-rank.ts has the layout. */
export interface LowRankFactor {
  readonly matrix: Address;
  readonly size: number;
  readonly rank: number;
  readonly order: Address;
  readonly pivots: Address;
}

/** A variant that the others explain but for this share of its variance adds no column. */
const EXPLAINED = 1e-11;

/** Whether a spectrum costs less through a factor of this rank than from `size` rows directly. */
export const repaysFactor = (rank: number, size: number): boolean => rank <= 0.7 * size;

/**
 * Factors a square correlation matrix from its lower triangle, in the caller's scope. Undefined where the rank is too
 * high to gain by it, or where rounding has left the matrix so indefinite that the factor would not reproduce it.
 */
export function factorLowRank(matrix: Address, size: number): LowRankFactor | undefined {
  const arena = kernelArena();
  const order = arena.allocate(4 * size);
  const pivots = arena.allocate(8 * size);
  const rank = arena.kernels.factorPivoted(matrix, size, EXPLAINED, order, pivots, arena.zeros(size + 1));
  const rest = arena.doubles(pivots, size).subarray(rank);
  const reproduces = rest.every((variance) => variance > -10 * EXPLAINED);
  return repaysFactor(rank, size) && reproduces ? { matrix, size, rank, order, pivots } : undefined;
}

/** As `reduceScaled`, without the eigenvalues that are 0. Rows beyond the last scale count as 0. */
export function reduceFactor(
  { matrix, size, rank, order, pivots }: LowRankFactor,
  scales: ArrayLike<number>,
): Tridiagonal {
  const arena = kernelArena();
  return reducePacked(rank, (blocks) => {
    const powers = Float64Array.from(arena.integers(order, size), (row) => (scales[row] ?? 0) ** 2);
    const scaled = arena.allocate(32 * (size + 1));
    arena.kernels.packFactorProduct(matrix, size, rank, pivots, arena.copyDoubles(powers), scaled, blocks);
  });
}
