type Numbers = Uint8Array | Int32Array | Uint32Array | Float64Array;

/** The array itself if it is long enough, and otherwise a longer copy. */
export function withRoom<T extends Numbers>(array: T, length: number): T {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => T)(Math.max(length, Math.ceil(1.5 * array.length)));
  longer.set(array);
  return longer;
}
