import { type GenotypeMatrix, variantValues } from './matrix.js';

const MISSING_BITS = 0x7fc00000;

/** A hash of each variant's values, as single-precision numbers, so that it does not depend on their encoding. */
export function fingerprints(matrix: GenotypeMatrix): Int32Array {
  const values = new Float64Array(matrix.sampleCount);
  const singles = new Float32Array(matrix.sampleCount);
  const bits = new Int32Array(singles.buffer);
  return new Int32Array(matrix.variantCount).map((_, row) => {
    singles.set(variantValues(matrix, row, values));
    let hash = 0;
    for (let sample = 0; sample < bits.length; sample++) {
      // Zero has two forms, and NaN many.
      const size = bits[sample] & 0x7fffffff;
      hash = Math.imul(hash ^ (size > 0x7f800000 ? MISSING_BITS : size && bits[sample]), 0x9e3779b1);
      hash = ((hash << 13) | (hash >>> 19)) + 1;
    }
    return hash;
  });
}
