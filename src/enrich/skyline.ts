/** A symmetric matrix, or its Cholesky factor, as rows that run from their first non-zero entry to the diagonal. */
export type Skyline = readonly Float64Array[];

const firstOf = (rows: Skyline, row: number): number => row + 1 - rows[row].length;

/** The Cholesky factor of `(1 − shrinkage) matrix + shrinkage I`, or undefined if a pivot falls below `leastPivot`. */
export function factorSkyline(matrix: Skyline, shrinkage: number, leastPivot: number): Skyline | undefined {
  const factor: Float64Array[] = [];
  for (const [row, given] of matrix.entries()) {
    const own = given.map((value) => (1 - shrinkage) * value);
    own[own.length - 1] += shrinkage;
    factor.push(own);
    const first = firstOf(factor, row);
    for (let column = first; column <= row; column++) {
      const [other, otherFirst] = [factor[column], firstOf(factor, column)];
      let value = own[column - first];
      for (let at = Math.max(first, otherFirst); at < column; at++) value -= own[at - first] * other[at - otherFirst];
      if (column === row && !(value >= leastPivot)) return undefined;
      own[column - first] = column === row ? Math.sqrt(value) : value / other[other.length - 1];
    }
  }
  return factor;
}

/** Entries of an inverse's column die away, and would end as subnormal numbers, which are slow. */
const NEGLIGIBLE = 1e-30;

/** Overwrites `values` with the solution of LLᵀx = values. If they are 0 before `from`, x is solved from there on only. */
export function solveSkyline(factor: Skyline, values: Float64Array, from = 0): void {
  let end = from;
  for (let row = from; row < factor.length; row++) {
    const own = factor[row];
    const first = row + 1 - own.length;
    let value = values[row];
    for (let at = Math.max(first, from), stop = Math.min(row, end); at < stop; at++)
      value -= own[at - first] * values[at];
    values[row] = Math.abs(value) < NEGLIGIBLE ? 0 : value / own[own.length - 1];
    if (values[row] !== 0) end = row + 1;
  }
  for (let row = end - 1; row >= from; row--) {
    const own = factor[row];
    const first = row + 1 - own.length;
    const value = values[row] / own[own.length - 1];
    values[row] = value;
    for (let at = Math.max(first, from); at < row; at++) values[at] -= own[at - first] * value;
  }
}

/** Cuts a matrix into the independent blocks on its diagonal. */
export function skylineBlocks(matrix: Skyline): { first: number; rows: Skyline }[] {
  const blocks: { first: number; rows: Skyline }[] = [];
  for (let row = matrix.length - 1, end = matrix.length, reach = row; row >= 0; row--) {
    reach = Math.min(reach, firstOf(matrix, row));
    if (reach < row) continue;
    blocks.push({ first: row, rows: matrix.slice(row, end) });
    end = row;
  }
  return blocks.reverse();
}
