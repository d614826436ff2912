import type { DeferredGenotypes } from '../../genotypes/chunk.js';
import { type Allocate, createMatrix, type Encoding, type GenotypeMatrix, rowBytes } from '../../genotypes/matrix.js';
import { reorderInto } from './reorder.js';

/** Stands in the place of a format's name. */
export const REORDERED = 'reordered';

/** One of several files, whose samples are not those of the scan in the same order. */
export interface ReorderedLocation extends Omit<DeferredGenotypes, 'addresses'> {
  readonly encoding: Encoding;
  readonly fileSampleCount: number;
  /** Each sample's place in the file. It lies in shared memory, so that jobs do not copy it. */
  readonly order: Int32Array;
}

/** The file's own rows are decoded this much at a time, since it may have many more samples than are kept. */
export const SLICE_BYTES = 2 ** 20;

/** `decodeOwn` gives the rows as the file has them. */
export async function decodeReordered(
  reordered: ReorderedLocation,
  addresses: Float64Array,
  allocate: Allocate,
  decodeOwn: (genotypes: DeferredGenotypes, allocate: Allocate) => Promise<GenotypeMatrix>,
): Promise<GenotypeMatrix> {
  const { format, location, encoding, fileSampleCount, order } = reordered;
  const matrix = createMatrix(encoding, order.length, addresses.length, allocate);
  const step = Math.ceil(SLICE_BYTES / rowBytes(encoding, fileSampleCount));
  let scratch = new Uint8Array(0);
  const reuse = (byteLength: number): Uint8Array => {
    if (scratch.length < byteLength) scratch = new Uint8Array(byteLength);
    return scratch.subarray(0, byteLength);
  };
  for (let first = 0; first < addresses.length; first += step) {
    const slice = { format, location, addresses: addresses.subarray(first, first + step) };
    reorderInto(matrix, first, await decodeOwn(slice, reuse), order);
  }
  return matrix;
}
