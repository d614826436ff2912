import { CarrierList, type RowSink } from './carriers.js';
import type { DeferredGenotypes } from './chunk.js';
import { type Allocate, createMatrix, floatRow, type GenotypeMatrix, matrixRow } from './matrix.js';

/** Variants that are held in memory as their carriers. An address is a place in `lists`. */
export interface ListedLocation {
  readonly sampleCount: number;
  readonly lists: readonly Pick<CarrierList, 'background' | 'length' | 'samples' | 'values'>[];
}

/** The lists are not copied, and must not change afterwards. */
export function listedGenotypes(lists: readonly CarrierList[], sampleCount: number): DeferredGenotypes {
  const location: ListedLocation = { sampleCount, lists };
  return { format: 'listed', location, addresses: Float64Array.from(lists.keys()) };
}

/** A list loses its class between threads. */
const listAt = ({ lists }: ListedLocation, address: number): CarrierList =>
  Object.assign(new CarrierList(), lists[address]);

export async function decodeRows(location: ListedLocation, addresses: Float64Array, sink: RowSink): Promise<void> {
  for (const address of addresses) sink.addCarriers(listAt(location, address));
}

export async function decode(
  location: ListedLocation,
  addresses: Float64Array,
  allocate: Allocate,
): Promise<GenotypeMatrix> {
  const lists = Array.from(addresses, (address) => listAt(location, address));
  const encoding = lists.every((list) => list.holdsOnlyCalls()) ? 'calls' : 'float64';
  const matrix = createMatrix(encoding, location.sampleCount, lists.length, allocate);
  lists.forEach((list, row) => {
    if (encoding === 'calls') list.writeCalls(matrixRow(matrix, row));
    else list.writeValues(floatRow(matrix, row));
  });
  return matrix;
}
