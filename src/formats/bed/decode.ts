import { CarrierList } from '../../genotypes/carriers.js';
import { type Coding, LISTED_SHARE, listCalls } from '../../genotypes/list-carriers.js';
import { createMatrix, rowBytes } from '../../genotypes/matrix.js';
import type { Decode, DecodeRows } from '../format.js';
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

const BED_CODES: Coding = { calls: [2, 3, 1, 0], none: 3, both: 0 };
/** Rows read at once stay in the second-level cache until they are used. */
const READ_BYTES = 2 ** 18;

const list = new CarrierList();
let buffer = new Uint8Array(0);

export const decodeRows: DecodeRows<BedLocation> = ({ path, sampleCount }, addresses, sink) =>
  withFile(path, (file) => {
    const size = rowBytes('calls', sampleCount);
    const step = Math.ceil(READ_BYTES / size);
    if (buffer.length < step * size) buffer = new Uint8Array(step * size);
    for (let first = 0; first < addresses.length; first += step) {
      const offsets = addresses.subarray(first, first + step);
      readRows(file, offsets, size, buffer);
      for (let at = 0; at < offsets.length; at++) {
        const row = buffer.subarray(at * size, (at + 1) * size);
        if (listCalls(row, sampleCount, list, LISTED_SHARE, BED_CODES)) sink.addCarriers(list);
        else {
          bedToCalls(row);
          sink.addCalls(row, true);
        }
      }
    }
  });
