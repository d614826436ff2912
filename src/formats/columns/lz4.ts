// LZ4 blocks and frames, from https://github.com/lz4/lz4/tree/dev/doc. Arrow's frames may link their blocks, which the
// pure JavaScript decoders on npm get wrong or lack.
import { feed, type XXHashAPI } from '../../checksums/xxhash.js';
import { ensure } from './column-file.js';

const FRAME_MAGIC = 0x184d2204;
const LEAST_MATCH = 4;
const STORED = 2 ** 31;

/** Decodes one block into `output` from `start` on, and returns where it ends. Matches may reach before `start`. */
export function decodeLz4Block(input: Uint8Array, output: Uint8Array, start = 0): number {
  let from = 0;
  let to = start;
  const readLength = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; from++) {
      length += input[from];
      more = input[from] === 255;
    }
    return length;
  };
  while (from < input.length) {
    const token = input[from++];
    const literals = readLength(token >> 4);
    ensure(from + literals <= input.length && to + literals <= output.length, 'LZ4 literals overrun their block');
    for (const end = to + literals; to < end; ) output[to++] = input[from++];
    if (from === input.length) break;
    const distance = input[from] | (input[from + 1] << 8);
    from += 2;
    const end = to + readLength(token & 15) + LEAST_MATCH;
    ensure(distance > 0 && distance <= to && end <= output.length, 'an LZ4 match overruns its block');
    for (; to < end; to++) output[to] = output[to - distance];
  }
  return to;
}

export function decodeLz4Frames(input: Buffer, output: Uint8Array, xxhash: XXHashAPI): number {
  const hashOf = (bytes: Uint8Array): number => feed(xxhash.create32(), bytes).digest() >>> 0;
  const verify = (bytes: Uint8Array, at: number): void =>
    ensure(hashOf(bytes) === input.readUInt32LE(at), 'an LZ4 checksum does not match');
  let to = 0;
  for (let at = 0; at < input.length; ) {
    ensure(input.readUInt32LE(at) === FRAME_MAGIC, 'an LZ4 frame has a wrong start');
    const flags = input[at + 4];
    const [contentSize, dictionaryId] = [flags & 0x08 ? 8 : 0, flags & 0x01 ? 4 : 0];
    const [blockChecksum, contentChecksum] = [flags & 0x10 ? 4 : 0, flags & 0x04 ? 4 : 0];
    const descriptor = input.subarray(at + 4, at + 6 + contentSize + dictionaryId);
    at += 5 + descriptor.length;
    ensure(((hashOf(descriptor) >> 8) & 255) === input[at - 1], "an LZ4 frame's header does not match its checksum");
    const start = to;
    for (let header = input.readUInt32LE(at); header !== 0; header = input.readUInt32LE(at)) {
      const block = input.subarray(at + 4, at + 4 + (header % STORED));
      if (blockChecksum) verify(block, at + 4 + block.length);
      if (header >= STORED) output.set(block, to);
      to = header >= STORED ? to + block.length : decodeLz4Block(block, output, to);
      at += 4 + block.length + blockChecksum;
    }
    if (contentChecksum) verify(output.subarray(start, to), at + 4);
    at += 4 + contentChecksum;
  }
  return to;
}

/** Parquet's old LZ4 codec: blocks that each follow their two sizes, as Hadoop writes them, or else one bare block. */
export function decodeHadoopLz4(input: Buffer, output: Uint8Array): number {
  const blocks: Buffer[] = [];
  let [at, total] = [0, 0];
  for (; at + 8 <= input.length; at += 8 + input.readUInt32BE(at + 4)) {
    total += input.readUInt32BE(at);
    blocks.push(input.subarray(at + 8, at + 8 + input.readUInt32BE(at + 4)));
  }
  const isFramed = at === input.length && total === output.length;
  return (isFramed ? blocks : [input]).reduce((to, block) => decodeLz4Block(block, output, to), 0);
}
