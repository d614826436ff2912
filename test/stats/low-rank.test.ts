import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { kernelArena } from '../../src/kernels/kernels.js';
import { factorLowRank, reduceFactor } from '../../src/kernels/low-rank.js';
import { tridiagonalEigenvalues } from '../../src/kernels/tridiagonal.js';
import { Random } from '../../src/stats/random.js';

const arena = kernelArena();

/** The correlation of `size` variables in `rank` dimensions, a fifth of which repeat the one before. */
function singularCorrelation(random, size, rank) {
  const rows = [];
  while (rows.length < size) {
    const row = Matrix.rowVector(Array.from({ length: rank }, () => random.normal()));
    rows.push(rows.length > 0 && random.uniform() < 0.2 ? rows.at(-1) : row.div(row.norm()).to1DArray());
  }
  return new Matrix(rows).mmul(new Matrix(rows).transpose());
}

/** The upper triangle is not the caller's to fill. */
const lowerTriangle = (matrix) =>
  matrix.to2DArray().flatMap((row, at) => row.map((value, column) => (column > at ? Number.NaN : value)));

test('a factor gives the spectrum of the scaled matrix, and leaves the lower triangle alone', () => {
  const sizes = [fc.integer({ min: 1, max: 21 }), fc.integer({ min: 1, max: 30 }), fc.nat({ max: 3 })];
  const property = fc.property(fc.nat(), ...sizes, (seed, rank, extra, unscaled) => {
    const random = new Random(seed);
    const size = Math.ceil(1.5 * rank) + extra;
    const matrix = singularCorrelation(random, size, rank);
    const scales = Array.from({ length: Math.max(1, size - unscaled) }, () => random.uniform() ** 2);
    const scaling = Matrix.diag(scales, size, size);
    const { realEigenvalues } = new EigenvalueDecomposition(scaling.mmul(matrix).mmul(scaling), {
      assumeSymmetric: true,
    });
    arena.scope(() => {
      const lower = lowerTriangle(matrix);
      const address = arena.copyDoubles(lower);
      const found = tridiagonalEigenvalues(reduceFactor(factorLowRank(address, size), scales));
      expect(found.length).toBeLessThanOrEqual(rank);
      const errors = realEigenvalues.reverse().map((value, at) => Math.abs(value - (found[at] ?? 0)));
      expect(Math.max(...errors)).toBeLessThan(1e-12);
      const kept = arena.doubles(address, size * size);
      expect(lower.every((value, at) => Number.isNaN(value) || value === kept[at])).toBe(true);
    });
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test('there is no factor of a matrix that has nearly full rank, or is indefinite', () => {
  const factor = (matrix) => arena.scope(() => factorLowRank(arena.copyDoubles(lowerTriangle(matrix)), matrix.rows));
  expect(factor(Matrix.eye(9))).toBeUndefined();
  const matrix = singularCorrelation(new Random(1), 12, 4);
  expect(factor(matrix).rank).toBe(4);
  expect(factor(matrix.sub(Matrix.eye(12).mul(1e-7)))).toBeUndefined();
});
