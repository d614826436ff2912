import zlib from 'node:zlib';

const TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

export function portableCrc32(bytes: Uint8Array, before = 0): number {
  let crc = ~before;
  for (let at = 0; at < bytes.length; at++) crc = (crc >>> 8) ^ TABLE[(crc ^ bytes[at]) & 255];
  return ~crc >>> 0;
}

/** A call into zlib costs as much as this many bytes. */
const SHORT_BYTES = 48;

/** The CRC-32 of gzip, zip and Parquet, carried on from that of the bytes `before`. Node has it from 20.15. */
export const crc32 = (bytes: Uint8Array, before = 0): number =>
  bytes.length > SHORT_BYTES && zlib.crc32 ? zlib.crc32(bytes, before) : portableCrc32(bytes, before);
