/** A column with less than this share of its length outside the span of the earlier ones depends on them. */
const DEPENDENT = 1e-10;

/**
 * The lower triangular P for which PᵀP is a generalised inverse of a positive semi-definite matrix, whose lower triangle
 * is given. A dependent column, such as a factor level absent from a half, gets a row of zeros.
 */
export function inverseRoot(matrix: Float64Array, size: number): { root: Float64Array; rank: number } {
  const root = new Float64Array(size * size);
  const along = new Float64Array(size);
  let rank = 0;
  for (let row = 0; row < size; row++) {
    const own = matrix[row * size + row];
    let left = own;
    for (let earlier = 0; earlier < row; earlier++) {
      let product = 0;
      for (let at = 0; at <= earlier; at++) product += root[earlier * size + at] * matrix[row * size + at];
      along[earlier] = product;
      left -= product * product;
    }
    // The first column is the intercept, whose length sets the scale at which a column is nothing but rounding.
    if (!(left > DEPENDENT * own && left > 1e-20 * matrix[0])) continue;
    rank++;
    const inverse = 1 / Math.sqrt(left);
    root[row * size + row] = inverse;
    for (let earlier = 0; earlier < row; earlier++) {
      for (let at = 0; at <= earlier; at++)
        root[row * size + at] -= inverse * along[earlier] * root[earlier * size + at];
    }
  }
  return { root, rank };
}
