import { createMatrix, type Encoding, rowBytes } from '../../genotypes/matrix.js';
import type { Decode } from '../format.js';
import { readRows, withFile } from '../shared/positioned-file.js';

/** Rows of a `GenotypeMatrix` in a temporary file. An address is a row's byte offset. */
export interface SpillLocation {
  readonly path: string;
  readonly encoding: Encoding;
  readonly sampleCount: number;
}

export const decode: Decode<SpillLocation> = async ({ path, encoding, sampleCount }, addresses, allocate) => {
  const matrix = createMatrix(encoding, sampleCount, addresses.length, allocate);
  await withFile(path, (file) => readRows(file, addresses, rowBytes(encoding, sampleCount), matrix.bytes));
  return matrix;
};
