import type { Encoding } from '../../genotypes/matrix.js';
import { type Address, kernelArena } from '../../kernels/kernels.js';
import { WORD } from '../model/shapes.js';

// An arranged variant is known by the address of its descriptor. src/kernels/assembly/carriers.ts gives the forms.

export const DESCRIPTOR_BYTES = 16;

export const CALLS = 0;
export const VALUES = 1;
export const LIST = 2;
export type Form = typeof CALLS | typeof VALUES | typeof LIST;

/** The bytes of one word of a dense variant. */
export const wordBytes = (encoding: Encoding): number => (encoding === 'calls' ? 16 : 8 * WORD);
export const listBytes = (length: number): number => 8 + 12 * length;

export const dataOf = (descriptor: Address): Address => kernelArena().allIntegers[descriptor >> 2];
export const formOf = (descriptor: Address): Form => kernelArena().allIntegers[(descriptor >> 2) + 1] as Form;
/** The mean of the observed values, which stands in for a missing one. */
export const meanOf = (descriptor: Address): number => kernelArena().allDoubles[(descriptor >> 3) + 1];

/** Of a list: the number of its entries, and the address of their places. */
export const lengthOf = (descriptor: Address): number => kernelArena().allIntegers[dataOf(descriptor) >> 2];
export const placesOf = (descriptor: Address): Address => dataOf(descriptor) + 8 + 8 * lengthOf(descriptor);

export function describe(descriptor: Address, data: Address, form: Form, mean: number): void {
  const { allIntegers, allDoubles } = kernelArena();
  allIntegers[descriptor >> 2] = data;
  allIntegers[(descriptor >> 2) + 1] = form;
  allDoubles[(descriptor >> 3) + 1] = mean;
}
