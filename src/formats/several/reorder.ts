import { floatRow, type GenotypeMatrix, matrixRow, variantValues } from '../../genotypes/matrix.js';

/** Fills `target` from row `firstRow` on. Its sample `s` is sample `order[s]` of `source`, whose encoding is no wider. */
export function reorderInto(target: GenotypeMatrix, firstRow: number, source: GenotypeMatrix, order: Int32Array): void {
  const values = new Float64Array(target.encoding === 'calls' ? 0 : source.sampleCount);
  for (let row = 0; row < source.variantCount; row++) {
    if (target.encoding === 'calls') {
      const [from, to] = [matrixRow(source, row), matrixRow(target, firstRow + row).fill(0)];
      for (let sample = 0; sample < order.length; sample++) {
        const at = order[sample];
        to[sample >> 2] |= ((from[at >> 2] >> (2 * (at & 3))) & 3) << (2 * (sample & 3));
      }
    } else {
      const to = floatRow(target, firstRow + row);
      variantValues(source, row, values);
      for (let sample = 0; sample < order.length; sample++) to[sample] = values[order[sample]];
    }
  }
}
