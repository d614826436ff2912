/**
 * `calls` packs four samples to a byte, lowest bits first: 0, 1 or 2 copies of `alt`, or 3 for missing. The unused bits
 * of a row's last byte mean nothing. The float encodings use NaN for missing, and hold no infinity.
 */
export type Encoding = 'calls' | 'float32' | 'float64';

export const MISSING_CALL = 3;

/** Decoded genotypes: one row per variant, rows back to back, each `rowBytes(encoding, sampleCount)` long. */
export interface GenotypeMatrix {
  readonly encoding: Encoding;
  readonly sampleCount: number;
  readonly variantCount: number;
  /** Starts on a multiple of the value size, so that it can be viewed as floats. */
  readonly bytes: Uint8Array;
}

/** Gives the memory for a decoded matrix: 8-byte aligned, and not necessarily zeroed. */
export type Allocate = (byteLength: number) => Uint8Array;

export const allocateFresh: Allocate = (byteLength) => new Uint8Array(byteLength);

export function rowBytes(encoding: Encoding, sampleCount: number): number {
  if (encoding === 'calls') return Math.ceil(sampleCount / 4);
  return sampleCount * (encoding === 'float32' ? 4 : 8);
}

export function createMatrix(
  encoding: Encoding,
  sampleCount: number,
  variantCount: number,
  allocate: Allocate = allocateFresh,
): GenotypeMatrix {
  return { encoding, sampleCount, variantCount, bytes: allocate(variantCount * rowBytes(encoding, sampleCount)) };
}

/** One row's bytes, sharing the matrix's memory. */
export function matrixRow(matrix: GenotypeMatrix, row: number): Uint8Array {
  const size = rowBytes(matrix.encoding, matrix.sampleCount);
  return matrix.bytes.subarray(row * size, (row + 1) * size);
}

/** One row of a float matrix, sharing its memory. */
export function floatRow(matrix: GenotypeMatrix, row: number): Float32Array | Float64Array {
  const { buffer, byteOffset } = matrixRow(matrix, row);
  return matrix.encoding === 'float32'
    ? new Float32Array(buffer, byteOffset, matrix.sampleCount)
    : new Float64Array(buffer, byteOffset, matrix.sampleCount);
}

/** A copy of one variant's values in any encoding, NaN where missing. */
export function variantValues(
  matrix: GenotypeMatrix,
  row: number,
  values: Float64Array = new Float64Array(matrix.sampleCount),
): Float64Array {
  if (matrix.encoding !== 'calls') {
    values.set(floatRow(matrix, row));
    return values;
  }
  const packed = matrixRow(matrix, row);
  for (let sample = 0; sample < matrix.sampleCount; sample++) {
    const call = (packed[sample >> 2] >> (2 * (sample & 3))) & 3;
    values[sample] = call === MISSING_CALL ? Number.NaN : call;
  }
  return values;
}

/** Writes one variant. For `calls`, every value must be 0, 1, 2 or NaN. */
export function setVariantValues(matrix: GenotypeMatrix, row: number, values: ArrayLike<number>): void {
  if (matrix.encoding !== 'calls') {
    floatRow(matrix, row).set(values);
    return;
  }
  const packed = matrixRow(matrix, row).fill(0);
  for (let sample = 0; sample < matrix.sampleCount; sample++) {
    const value = values[sample];
    packed[sample >> 2] |= (Number.isNaN(value) ? MISSING_CALL : value) << (2 * (sample & 3));
  }
}

export function takeMatrixRows(matrix: GenotypeMatrix, rows: ArrayLike<number>): GenotypeMatrix {
  const taken = createMatrix(matrix.encoding, matrix.sampleCount, rows.length);
  for (let row = 0; row < rows.length; row++) matrixRow(taken, row).set(matrixRow(matrix, rows[row]));
  return taken;
}
