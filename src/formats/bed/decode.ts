import { createMatrix, rowBytes } from '../../genotypes/matrix.js';
import type { Decode } from '../format.js';
import { readRows, withFile } from '../shared/positioned-file.js';
import { bedToCalls } from './recode.js';

/** An address is the byte offset of the variant's row. */
export interface BedLocation {
  readonly path: string;
  readonly sampleCount: number;
}

export const decode: Decode<BedLocation> = ({ path, sampleCount }, addresses, allocate) =>
  withFile(path, (file) => {
    const matrix = createMatrix('calls', sampleCount, addresses.length, allocate);
    readRows(file, addresses, rowBytes('calls', sampleCount), matrix.bytes);
    bedToCalls(matrix.bytes);
    return matrix;
  });
