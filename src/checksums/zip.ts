// The workbook library passes over a zip's checksums. The layout is that of PKWARE's APPNOTE.TXT, section 4.3.
import { createInflateRaw } from 'node:zlib';
import { crc32 } from './crc32.js';

const DIRECTORY_END = Buffer.from('PK\x05\x06', 'latin1');
const DIRECTORY_ENTRY = 0x02014b50;
const DEFLATED = 8;
/** Stands for a size or an offset that is kept elsewhere, in a zip past 4 GiB. */
const ZIP64 = 0xffffffff;

/** Throws if a member of a zip archive does not match its checksum. */
export async function verifyZip(zip: Buffer): Promise<void> {
  const end = zip.lastIndexOf(DIRECTORY_END);
  if (end < 0) throw new Error('it has no end');
  let at = zip.readUInt32LE(end + 16);
  while (at < end && zip.readUInt32LE(at) === DIRECTORY_ENTRY) {
    const [method, expected, size] = [zip.readUInt16LE(at + 10), zip.readUInt32LE(at + 16), zip.readUInt32LE(at + 20)];
    const local = zip.readUInt32LE(at + 42);
    const nameEnd = at + 46 + zip.readUInt16LE(at + 28);
    if (size !== ZIP64 && local !== ZIP64) {
      const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
      const stored = zip.subarray(start, start + size);
      let crc = 0;
      for await (const piece of method === DEFLATED ? createInflateRaw().end(stored) : [stored])
        crc = crc32(piece, crc);
      if (crc !== expected) throw new Error(`the checksum of ${zip.toString('utf8', at + 46, nameEnd)} does not match`);
    }
    at = nameEnd + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
}
