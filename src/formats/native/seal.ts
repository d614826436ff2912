// One checksum of everything in a native file but its records, which have their own. It lies just before the footer,
// where no other reader looks, so a tool that writes the table again leaves it behind. docs/formats.md specifies it.
import { crc32 } from '../../checksums/crc32.js';
import { damaged, type PositionedFile, withFileSync } from '../shared/positioned-file.js';

const MARK = Buffer.from('cfseal01');
const RANGE_BYTES = 16;
/** The number of ranges, the checksum and the mark. */
const END_BYTES = 16;
const READ_BYTES = 2 ** 20;

/** Some of a file's bytes, valid until the next piece is asked for. The `footer` runs to the end of the file. */
export interface Piece {
  readonly bytes: Uint8Array;
  readonly role?: 'records' | 'footer';
}

export async function* sealed(pieces: AsyncIterable<Piece>): AsyncGenerator<Piece> {
  const ranges: number[] = [];
  let offset = 0;
  let crc = 0;
  for await (const piece of pieces) {
    const { bytes, role } = piece;
    // Without variants, the seal would stand where Parquet is recognised by a page or its footer.
    if (role === 'footer' && ranges.length > 0) {
      const seal = Buffer.concat([new Uint8Array(BigUint64Array.from(ranges, BigInt).buffer), Buffer.alloc(8), MARK]);
      const end = seal.length - END_BYTES;
      seal.writeUInt32LE(ranges.length / 2, end);
      seal.writeUInt32LE(crc32(bytes, crc32(MARK, crc32(seal.subarray(0, end + 4), crc))), end + 4);
      yield { bytes: seal };
    } else if (role === 'records') ranges.push(offset, bytes.length);
    else crc = crc32(bytes, crc);
    offset += bytes.length;
    yield piece;
  }
}

/** Arrow's footer is followed by its length and ARROW1, and Parquet's by its length and PAR1. A stream has none. */
function footerStart(file: PositionedFile): number {
  const tail = file.read(file.size - 10, 10);
  if (tail.toString('latin1', 4) === 'ARROW1') return file.size - 10 - tail.readUInt32LE(0);
  return tail.toString('latin1', 6) === 'PAR1' ? file.size - 8 - tail.readUInt32LE(2) : 0;
}

function checksumAround(file: PositionedFile, ranges: readonly number[]): number {
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  let crc = 0;
  for (let range = 0, at = 0; range <= ranges.length; at = ranges[range] + ranges[range + 1], range += 2) {
    const end = ranges[range] ?? file.size;
    if (end < at) return -1;
    for (; at < end; at += READ_BYTES) crc = crc32(file.readInto(buffer.subarray(0, end - at), at), crc);
  }
  return crc;
}

/** Throws if the file has a seal, and does not match it. */
export function verifySeal(path: string): void {
  withFileSync(path, (file) => {
    const end = footerStart(file) - END_BYTES;
    if (end < 0) return;
    const last = file.read(end, END_BYTES, 'the seal');
    // A mark with one wrong byte is a damaged seal, and not the lack of one.
    if (MARK.filter((byte, at) => byte !== last[8 + at]).length > 1) return;
    const length = last.readUInt32LE(0) * RANGE_BYTES;
    const ranges = Array.from(new BigUint64Array(file.read(end - length, length, 'the seal').buffer), Number);
    if (checksumAround(file, [...ranges, end + 4, 4]) !== last.readUInt32LE(4)) {
      throw damaged(path, 'the checksum of its samples, variants and metadata does not match');
    }
  });
}
