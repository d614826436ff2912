const POOL_LENGTH = 4096;

let pool = new ArrayBuffer(0);
let used = POOL_LENGTH;

/**
 * Zeros, cut from a shared buffer, since a buffer of its own costs a small array more than its use does. For arrays that
 * die young and stay on this thread: each keeps its whole buffer alive, and a message would copy all of it.
 */
export function pooledDoubles(length: number): Float64Array {
  if (length > POOL_LENGTH / 4) return new Float64Array(length);
  if (used + length > POOL_LENGTH) {
    pool = new ArrayBuffer(8 * POOL_LENGTH);
    used = 0;
  }
  used += length;
  return new Float64Array(pool, 8 * (used - length), length);
}

export function pooledCopy(values: ArrayLike<number>): Float64Array {
  const copy = pooledDoubles(values.length);
  copy.set(values);
  return copy;
}
