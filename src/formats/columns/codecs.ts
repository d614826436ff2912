import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { decompress as unzstd } from 'fzstd';
import { snappyUncompress } from 'hyparquet/src/snappy.js';
import { loadXxhash, type XXHashAPI } from '../../checksums/xxhash.js';
import { hasChecksum, ZstdFrames } from '../../checksums/zstd-frames.js';
import { LIMITS } from '../../limits.js';
import { ensure, ensureSupported } from './column-file.js';
import { decodeHadoopLz4, decodeLz4Block, decodeLz4Frames } from './lz4.js';

type Codec = (input: Buffer, size: number) => Uint8Array;

const into =
  (decode: (input: Buffer, output: Uint8Array) => number): Codec =>
  (input, size) => {
    const output = new Uint8Array(size);
    return output.subarray(0, decode(input, output));
  };

let xxhash: XXHashAPI;

/** Comes before `decompress`, which cannot wait. */
export async function loadCodecs(codecs: Iterable<string | undefined>): Promise<void> {
  for (const codec of codecs) if (codec === 'ZSTD' || codec === 'LZ4_FRAME') xxhash ??= await loadXxhash();
}

function decodeCheckedZstd(input: Buffer, output: Uint8Array): number {
  const frames = new ZstdFrames(xxhash);
  let end = 0;
  for (const piece of frames.push(input)) {
    output.set(piece, end);
    end += piece.length;
  }
  frames.end();
  return end;
}

/** Each makes at most `size` bytes, whatever its input claims. */
const CODECS: Readonly<Record<string, Codec>> = {
  UNCOMPRESSED: (input) => input,
  SNAPPY: into((input, output) => {
    snappyUncompress(input, output);
    return output.length;
  }),
  GZIP: (input, size) => gunzipSync(input, { maxOutputLength: size }),
  BROTLI: (input, size) => brotliDecompressSync(input, { maxOutputLength: size }),
  ZSTD: (input, size) =>
    hasChecksum(input) ? into(decodeCheckedZstd)(input, size) : unzstd(input, new Uint8Array(size)),
  LZ4: into(decodeHadoopLz4),
  LZ4_RAW: into(decodeLz4Block),
  LZ4_FRAME: into((input, output) => decodeLz4Frames(input, output, xxhash)),
};

/** The most that a byte can become, for the codecs whose output is allocated before it is made. */
const MOST_GROWTH: Readonly<Record<string, number>> = {
  SNAPPY: 32,
  LZ4: 256,
  LZ4_RAW: 256,
  LZ4_FRAME: 256,
  ZSTD: 2 ** 15,
};

export function decompress(codec: string, input: Buffer, size: number): Buffer {
  ensureSupported(Object.hasOwn(CODECS, codec), `its codec is ${codec}, and not snappy, gzip, zstd, brotli or LZ4`);
  ensure(size >= 0 && size <= LIMITS.blockBytes, `a block of ${size} bytes is past the limit of ${LIMITS.blockBytes}`);
  ensure(size <= input.length * (MOST_GROWTH[codec] ?? size), `${input.length} bytes cannot hold ${size}`);
  const output = size === 0 ? new Uint8Array(0) : CODECS[codec](input, size);
  ensure(output.length === size, `a block has ${output.length} bytes, not ${size}`);
  return Buffer.from(output.buffer, output.byteOffset, size);
}
