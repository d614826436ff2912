import { InputError } from '../../errors.js';
import { floatRow, type GenotypeMatrix } from '../../genotypes/matrix.js';

/** Dosages that were rounded, or summed from probabilities, may pass a bound by a little. */
export const valueRange = (countsAlleles: boolean): [number, number] =>
  countsAlleles ? [-0.01, 2.01] : [-Number.MAX_VALUE, Number.MAX_VALUE];

/** Refuses infinities and, among allele counts, values outside 0 to 2. `place` names a row for the message. */
export function checkValues(matrix: GenotypeMatrix, countsAlleles: boolean, place: (row: number) => string): void {
  if (matrix.encoding === 'calls') return;
  const [least, most] = valueRange(countsAlleles);
  for (let row = 0; row < matrix.variantCount; row++) {
    const values = floatRow(matrix, row);
    for (let sample = 0; sample < values.length; sample++) {
      if (values[sample] < least || values[sample] > most) {
        throw new InputError(
          `${place(row)} has the value ${values[sample]} for sample ${sample + 1}. ` +
            `Give ${countsAlleles ? 'allele counts from 0 to 2' : 'finite numbers'}, and NaN for a missing value.`,
        );
      }
    }
  }
}
