import {
  createMatrix,
  type Encoding,
  type GenotypeMatrix,
  setVariantValues,
  variantValues,
} from '../../genotypes/matrix.js';

const WIDTHS: Readonly<Record<Encoding, number>> = { calls: 0, float32: 1, float64: 2 };

export function widerEncoding(first: Encoding, second: Encoding): Encoding {
  return WIDTHS[first] >= WIDTHS[second] ? first : second;
}

export function areCalls(values: ArrayLike<number>): boolean {
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    // Comparing with 0, 1 and 2 in turn would mispredict at nearly every genotype.
    if (((value & 3) !== value || value === 3) && !Number.isNaN(value)) return false;
  }
  return true;
}

/** The smallest encoding that holds these values exactly. */
export function narrowestEncoding(values: Float64Array): Encoding {
  if (areCalls(values)) return 'calls';
  return values.every((value) => Math.fround(value) === value || Number.isNaN(value)) ? 'float32' : 'float64';
}

/** The same values in an encoding that is at least as wide. */
export function encodeAs(encoding: Encoding, matrix: GenotypeMatrix): GenotypeMatrix {
  if (matrix.encoding === encoding) return matrix;
  const widened = createMatrix(encoding, matrix.sampleCount, matrix.variantCount);
  for (let row = 0; row < matrix.variantCount; row++) setVariantValues(widened, row, variantValues(matrix, row));
  return widened;
}

/** Packs rows of values, which `fill` gives in turn, as calls where every one allows it, and as doubles otherwise. */
export function packRows(
  sampleCount: number,
  variantCount: number,
  fill: (row: number, values: Float64Array) => void,
): GenotypeMatrix {
  const values = new Float64Array(sampleCount);
  let matrix = createMatrix('calls', sampleCount, variantCount);
  for (let row = 0; row < variantCount; row++) {
    fill(row, values);
    if (matrix.encoding === 'calls' && !areCalls(values)) {
      matrix = createMatrix('float64', sampleCount, variantCount);
      row = -1;
    } else {
      setVariantValues(matrix, row, values);
    }
  }
  return matrix;
}
