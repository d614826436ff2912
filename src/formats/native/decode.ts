import { createMatrix, type Encoding, rowBytes } from '../../genotypes/matrix.js';
import type { Decode } from '../format.js';
import { checkValues } from '../shared/check-values.js';
import { readRows, withFile } from '../shared/positioned-file.js';

/** Any file that holds rows just as a matrix does. An address is a row's byte offset. */
export interface NativeLocation {
  readonly path: string;
  readonly encoding: Encoding;
  readonly sampleCount: number;
  readonly countsAlleles: boolean;
}

export const decode: Decode<NativeLocation> = ({ path, encoding, sampleCount, countsAlleles }, addresses, allocate) =>
  withFile(path, (file) => {
    const matrix = createMatrix(encoding, sampleCount, addresses.length, allocate);
    readRows(file, addresses, rowBytes(encoding, sampleCount), matrix.bytes);
    checkValues(matrix, countsAlleles, (row) => `${path}: the variant at byte ${addresses[row]}`);
    return matrix;
  });
