import { CarrierList } from '../../genotypes/carriers.js';
import { createMatrix } from '../../genotypes/matrix.js';
import { asDamage, ensure } from '../columns/column-file.js';
import type { Decode, DecodeRows } from '../format.js';

import { FileWindow } from '../shared/file-window.js';
import { withFile } from '../shared/positioned-file.js';

import type { RowKind } from './header.js';
import { HEAD_BYTES, RecordDecoder, type Row, recordBytes, writeRow } from './record.js';

/** An address is a record's byte offset. */
export interface RecordLocation extends RowKind {
  readonly path: string;
  /** The bytes before each record in which the file repeats its length. */
  readonly prefixBytes: number;
}

const FIRST_READ_BYTES = 2 ** 10;
const MOST_READ_BYTES = 2 ** 18;
/** Reading on to a variant is cheaper than a read of its own if it lies this near. */
const NEAR_BYTES = 2 ** 15;

/** How far past `addresses[first]` one read should go. */
function readAhead(addresses: Float64Array, first: number): number {
  let last = first;
  const isNear = (next: number): boolean =>
    next - addresses[last] < NEAR_BYTES && next - addresses[first] < MOST_READ_BYTES;
  while (isNear(addresses[last + 1])) last++;
  return Math.max(0, addresses[last] - addresses[first]) + FIRST_READ_BYTES;
}

const readRecords = (
  location: RecordLocation,
  addresses: Float64Array,
  use: (decoded: Row, row: number) => void,
): Promise<void> =>
  withFile(location.path, (file) => {
    const { path, prefixBytes } = location;
    const window = new FileWindow(file);
    const decoder = new RecordDecoder(location);

    const view = (row: number, length: number): Buffer => {
      const [start, whole] = [addresses[row] - prefixBytes, prefixBytes + length];
      return window.view(
        start,
        whole,
        window.holds(start, whole) ? 0 : readAhead(addresses, row),
        "a variant's genotypes",
      );
    };
    const read = (address: number, row: number): Row => {
      try {
        const head = view(row, HEAD_BYTES);
        const length = recordBytes(head.subarray(prefixBytes));
        ensure(prefixBytes === 0 || head.readUInt32LE() === length, 'its length is wrong');
        return decoder.decode(view(row, length).subarray(prefixBytes), () => `${path}: the variant at byte ${address}`);
      } catch (error) {
        throw asDamage(path, `the variant at byte ${address}`, error);
      }
    };
    for (let row = 0; row < addresses.length; row++) use(read(addresses[row], row), row);
  });

export const decodeRows: DecodeRows<RecordLocation> = (location, addresses, sink) =>
  readRecords(location, addresses, (decoded) => {
    if (decoded instanceof CarrierList) sink.addCarriers(decoded);
    else if (decoded instanceof Uint8Array) sink.addCalls(decoded);
    else sink.addDosages(decoded);
  });

export const decode: Decode<RecordLocation> = async (location, addresses, allocate) => {
  const matrix = createMatrix(location.encoding, location.sampleCount, addresses.length, allocate);
  await readRecords(location, addresses, (decoded, row) => writeRow(decoded, matrix, row));
  return matrix;
};
