import {
  createMatrix,
  floatRow,
  type GenotypeMatrix,
  MISSING_CALL,
  matrixRow,
  setVariantValues,
} from '../../genotypes/matrix.js';
import { RARE_REF } from '../model/variant-state.js';
import type { VariantReader } from './variant-reader.js';

const FOUR_HOMOZYGOTES = 0b10101010;

function raiseByCalls(greatest: Float64Array, packed: Uint8Array, flipped: boolean): void {
  const noCarriers = flipped ? FOUR_HOMOZYGOTES : 0;
  for (let byte = 0; byte < packed.length; byte++) {
    if (packed[byte] === noCarriers) continue;
    for (let sample = 4 * byte, calls = packed[byte]; sample < 4 * byte + 4; sample++, calls >>= 2) {
      const call = calls & 3;
      if (call !== MISSING_CALL) greatest[sample] = Math.max(greatest[sample], flipped ? 2 - call : call);
    }
  }
}

function raiseByDosages(greatest: Float64Array, dosages: ArrayLike<number>, flipped: boolean): void {
  for (let sample = 0; sample < dosages.length; sample++) {
    const minor = flipped ? 2 - dosages[sample] : dosages[sample];
    if (minor > greatest[sample]) greatest[sample] = minor;
  }
}

let buffer = new Float64Array(0);

/** One variant from several rare ones: each sample's largest minor-allele dosage, with missing as 0. */
export async function mergeRare(
  reader: VariantReader,
  rows: readonly number[],
  states: Uint8Array,
): Promise<GenotypeMatrix> {
  const { sampleCount, encoding } = reader.kind;
  // Room for the unused calls of the last byte.
  if (buffer.length !== sampleCount + 3) buffer = new Float64Array(sampleCount + 3);
  const greatest = buffer.fill(0);
  await reader.read(rows, (matrix, matrixRows, first) => {
    matrixRows.forEach((row, at) => {
      const flipped = states[rows[first + at]] === RARE_REF;
      if (matrix.encoding === 'calls') raiseByCalls(greatest, matrixRow(matrix, row), flipped);
      else raiseByDosages(greatest, floatRow(matrix, row), flipped);
    });
  });
  const merged = createMatrix(encoding === 'calls' ? 'calls' : 'float64', sampleCount, 1);
  setVariantValues(merged, 0, greatest.subarray(0, sampleCount));
  return merged;
}
