// fzstd passes over a frame's checksum, so frames are walked here as RFC 8878, section 3.1, lays them out.
import { Decompress } from 'fzstd';
import { LIMITS } from '../limits.js';
import { feed, type XXHashAPI } from './xxhash.js';

const MAGIC = 0xfd2fb528;
const SKIPPABLE = 0x184d2a5;
const [SINGLE_SEGMENT, HAS_CHECKSUM] = [0x20, 0x04];
const REPEATED_BYTE = 1;

export const hasChecksum = (frame: Buffer): boolean => (frame[4] & HAS_CHECKSUM) !== 0;

/** Yields how many bytes it needs next, and is sent them. */
type Walk = Generator<number, void, Buffer>;

/** The memory that a frame asks of its decoder. `rest` is its header after the descriptor. */
function windowBytes(descriptor: number, rest: Buffer, sizeBytes: number): number {
  if (!(descriptor & SINGLE_SEGMENT)) return 2 ** (10 + (rest[0] >> 3)) * (1 + (rest[0] & 7) / 8);
  const at = rest.length - sizeBytes;
  return sizeBytes === 8 ? Number(rest.readBigUInt64LE(at)) : rest.readUIntLE(at, sizeBytes);
}

/** Decompresses zstd that comes in pieces of any size, and throws where it is damaged. */
export class ZstdFrames {
  /** The bytes of input that are decoded. */
  offset = 0;
  private pending: Buffer = Buffer.alloc(0);
  private isInFrame = false;
  private readonly decoded: Buffer[] = [];
  private readonly walk = this.frames();
  private needed = this.walk.next().value as number;

  constructor(private readonly xxhash: XXHashAPI) {}

  *push(piece: Buffer): Generator<Buffer> {
    this.pending = this.pending.length > 0 ? Buffer.concat([this.pending, piece]) : piece;
    while (this.pending.length >= this.needed) {
      const taken = this.pending.subarray(0, this.needed);
      this.pending = this.pending.subarray(this.needed);
      this.needed = this.walk.next(taken).value as number;
      this.offset += taken.length;
      yield* this.decoded.splice(0);
    }
  }

  end(): void {
    if (this.isInFrame || this.pending.length > 0) throw new Error('it ends inside a frame');
  }

  private *frames(): Walk {
    for (;;) {
      const magic = yield 4;
      this.isInFrame = true;
      if (magic.readUInt32LE() === MAGIC) yield* this.frame(magic);
      else if (magic.readUInt32LE() >>> 4 !== SKIPPABLE) throw new Error('no frame starts there');
      else for (let left = (yield 4).readUInt32LE(); left > 0; left -= 2 ** 16) yield Math.min(left, 2 ** 16);
      this.isInFrame = false;
    }
  }

  private *frame(magic: Buffer): Walk {
    const [descriptor] = yield 1;
    const single = descriptor & SINGLE_SEGMENT ? 1 : 0;
    const sizeBytes = [single, 2, 4, 8][descriptor >> 6];
    const rest = yield 1 - single + [0, 1, 2, 4][descriptor & 3] + sizeBytes;
    if (windowBytes(descriptor, rest, sizeBytes) > LIMITS.blockBytes) {
      throw new Error(`it asks for a window above the limit of ${LIMITS.blockBytes} bytes`);
    }
    const hash = descriptor & HAS_CHECKSUM ? this.xxhash.create64() : undefined;
    const decoder = new Decompress((data) => {
      if (hash) feed(hash, data);
      if (data.length > 0) this.decoded.push(Buffer.from(data.buffer, data.byteOffset, data.length));
    });
    let start = [magic, Buffer.of(descriptor), rest];
    for (let isLast = false; !isLast; start = []) {
      const header = yield 3;
      const fields = header.readUIntLE(0, 3);
      isLast = (fields & 1) === 1;
      const block = yield ((fields >> 1) & 3) === REPEATED_BYTE ? 1 : fields >> 3;
      const checksum = isLast && hash ? yield 4 : Buffer.alloc(0);
      decoder.push(Buffer.concat([...start, header, block, checksum]), isLast);
      if (isLast && hash && Number(hash.digest() & 0xffffffffn) !== checksum.readUInt32LE()) {
        throw new Error('the checksum does not match');
      }
    }
  }
}
