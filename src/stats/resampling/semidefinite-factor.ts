/**
 * The lower Cholesky factor of a matrix that may be singular, row-major, from its lower triangle. A column is left at 0
 * where the earlier ones explain all but `tolerance` of its diagonal entry.
 */
export function semidefiniteFactor(matrix: Float64Array, size: number, tolerance: number): Float64Array {
  const factor = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      const pivot = factor[column * size + column];
      if (column < row && pivot === 0) continue;
      let rest = matrix[row * size + column];
      for (let at = 0; at < column; at++) rest -= factor[row * size + at] * factor[column * size + at];
      if (column < row) factor[row * size + column] = rest / pivot;
      else if (rest > tolerance * matrix[row * size + row]) factor[row * size + row] = Math.sqrt(rest);
    }
  }
  return factor;
}
