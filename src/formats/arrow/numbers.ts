import { ensure } from '../columns/column-file.js';

const NUMBER_ARRAYS = {
  int1: Int8Array,
  int2: Int16Array,
  int4: Int32Array,
  int8: BigInt64Array,
  uint1: Uint8Array,
  uint2: Uint16Array,
  uint4: Uint32Array,
  uint8: BigUint64Array,
  float4: Float32Array,
  float8: Float64Array,
};

export function toNumbers(bytes: Buffer, name: string): Float64Array {
  ensure(Object.hasOwn(NUMBER_ARRAYS, name), 'a number has an impossible width');
  const Numbers = NUMBER_ARRAYS[name as keyof typeof NUMBER_ARRAYS];
  const stored = new Numbers(new Uint8Array(bytes).buffer);
  const isWide = stored instanceof BigInt64Array || stored instanceof BigUint64Array;
  return isWide ? Float64Array.from<bigint>(stored, Number) : new Float64Array(stored);
}

/** Little-endian whole numbers of `width` bytes each, with every digit. */
export function toDigits(bytes: Buffer, width: number, isSigned: boolean): string[] {
  return Array.from({ length: bytes.length / width }, (_, row) => {
    const cell = Buffer.from(bytes.subarray(row * width, (row + 1) * width));
    const whole = BigInt(`0x${cell.reverse().toString('hex')}`);
    return String(isSigned ? BigInt.asIntN(8 * width, whole) : whole);
  });
}
