import type { Log } from '../log.js';
import { triangleLength } from './algebra/row-products.js';
import { clipEigenvalues, liesAbove } from './algebra/semidefinite.js';
import { type Families, forEachFamily } from './families.js';
import { LARGEST_CLIPPED } from './limits.js';

/** As a share of the mean diagonal. Rounding and missing calls leave eigenvalues this far below 0, which do no harm. */
const HARMLESS = 0.005;

const SLOW_TO_CLIP = 1000;

export function meanDiagonal(families: Families, matrices: Float32Array): number {
  let sum = 0;
  forEachFamily(families, (at, size) => {
    for (let row = 0; row < size; row++) sum += matrices[at + triangleLength(row) + row];
  });
  return sum / families.order.length;
}

/** A thresholded or estimated matrix may be no covariance. This makes each family's one. */
export function repairMatrices(families: Families, matrices: Float32Array, name: string, log: Log): void {
  const margin = HARMLESS * meanDiagonal(families, matrices);
  const work = new Float64Array(triangleLength(families.largest));
  let clipped = 0;
  forEachFamily(families, (at, size) => {
    if (size === 1) return;
    const matrix = matrices.subarray(at, at + triangleLength(size));
    if (liesAbove(matrix, size, margin, work)) return;
    if (size <= LARGEST_CLIPPED) {
      if (size > SLOW_TO_CLIP) log.info(`${name}: clipping the negative eigenvalues of a family of ${size}.`);
      clipped++;
      clipEigenvalues(matrix, size);
      return;
    }
    let shift = 2 * margin;
    while (!liesAbove(matrix, size, shift, work)) shift *= 2;
    for (let row = 0; row < size; row++) matrix[triangleLength(row) + row] += shift;
    log.warn(
      `${name}: a family of ${size} has negative eigenvalues, and is too large to clip them (the limit is ${LARGEST_CLIPPED}). ` +
        `${shift.toPrecision(2)} was added to its diagonal, which raises the heritability and may leave some inflation. ` +
        'A higher --kinship-cutoff, or a dense matrix from genotypes, avoids that.',
    );
  });
  if (clipped > 0)
    log.info(`${name}: negative eigenvalues were set to 0 in ${clipped} ${clipped === 1 ? 'family' : 'families'}.`);
}
