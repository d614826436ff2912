// Arrays in shared memory reach a worker without being copied.

export const sharedDoubles = (count: number): Float64Array => new Float64Array(new SharedArrayBuffer(8 * count));
export const sharedIntegers = (count: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * count));
export const sharedBytes = (count: number): Uint8Array => new Uint8Array(new SharedArrayBuffer(count));

const copies = new WeakMap<Float64Array, Float64Array>();

/** A shared copy, made once for each array. */
export function shareDoubles(values: Float64Array): Float64Array {
  let copy = copies.get(values);
  if (!copy) {
    copy = sharedDoubles(values.length);
    copy.set(values);
    copies.set(values, copy);
  }
  return copy;
}
