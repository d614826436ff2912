import { Arena } from './arena.js';
import type { Address } from './kernels.js';

/** The exports of src/kernels/assembly/short-products.ts, where each is described. */
interface ShortKernels {
  addShortProducts(sums: Address, left: Address, right: Address, width: number, stride: number, length: number): void;
  shortProduct(left: Address, right: Address, length: number): number;
  sumSingleSquares(values: Address, length: number): number;
  roundToShorts(values: Address, length: number, factor: number, out: Address): void;
}

/** An arena apart from the thread's own, for work that lasts across many reads of a file. */
export class ShortArena extends Arena<ShortKernels> {
  shorts(address: Address, count: number): Int16Array {
    return new Int16Array(this.bytes(0, 0).buffer, address, count);
  }

  singles(address: Address, count: number): Float32Array {
    return new Float32Array(this.bytes(0, 0).buffer, address, count);
  }
}

export const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;
