import { factorCholesky } from './cholesky.js';
import { fullRows, lowerProduct, triangleLength } from './row-products.js';

/** Whether every eigenvalue of a packed symmetric matrix lies above `-margin`. `work` holds such a matrix. */
export function liesAbove(matrix: Float32Array, size: number, margin: number, work: Float64Array): boolean {
  work.set(matrix);
  for (let row = 0; row < size; row++) work[triangleLength(row) + row] += margin;
  return factorCholesky(work, 0, size);
}

/** Eigenvalues nearer to 0 than this share of the matrix's norm may keep part of their size. */
const RESOLVED = 1e-7;

/**
 * Sets the negative eigenvalues of a packed symmetric matrix K to 0, as (K + K sign K) / 2. The sign comes from the scaled
 * Newton–Schulz iteration, which needs only matrix products.
 */
export function clipEigenvalues(matrix: Float32Array, size: number): void {
  let [sign, square, next] = Array.from({ length: 3 }, () => fullRows(new Float64Array(size * size), size, size));
  const put = (values: Float64Array, row: number, column: number, value: number): void => {
    values[row * size + column] = value;
    values[column * size + row] = value;
  };
  const unpack = (values: Float64Array, scale: number): void => {
    for (let row = 0, at = 0; row < size; row++)
      for (let column = 0; column <= row; column++) put(values, row, column, scale * matrix[at++]);
  };
  unpack(sign.values, 1 / Math.sqrt(2 * matrix.reduce((sum, value) => sum + value * value, 0)));
  // Every resolved eigenvalue of `sign` lies between `least` and 1 in size.
  for (let least = RESOLVED; least < 1 - 1e-9; [sign, next] = [next, sign]) {
    const scale = Math.min(1.7, Math.sqrt(3 / (1 + least + least * least)));
    const step = (value: number, cube: number): number => 1.5 * scale * value - 0.5 * scale ** 3 * cube;
    lowerProduct(sign, sign, size, (row, column, product) => put(square.values, row, column, product));
    lowerProduct(sign, square, size, (row, column, cube) =>
      put(next.values, row, column, step(sign.values[row * size + column], cube)),
    );
    least = step(least, least ** 3);
  }
  unpack(square.values, 1);
  lowerProduct(square, sign, size, (row, column, absolute) => {
    matrix[triangleLength(row) + column] = (square.values[row * size + column] + absolute) / 2;
  });
}
