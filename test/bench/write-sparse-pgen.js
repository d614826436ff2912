import { closeSync, openSync, writeSync } from 'node:fs';

const BLOCK_RECORDS = 2 ** 16;
const GROUP = 64;
const PLAIN = 0;
const MOSTLY_REF = 4;

function pushVarint(bytes, value) {
  let left = value;
  for (; left > 127; left >>= 7) bytes.push((left & 127) | 128);
  bytes.push(left);
}

function difflist(samples, calls, sampleCount) {
  const idBytes = Math.ceil((32 - Math.clz32(sampleCount)) / 8);
  const [length, firsts, sizes, steps] = [[], [], [], []];
  const packed = new Uint8Array(Math.ceil(samples.length / 4));
  pushVarint(length, samples.length);
  let groupStart = 0;
  for (const [at, sample] of samples.entries()) {
    packed[at >> 2] |= calls[sample] << (2 * (at & 3));
    if (at % GROUP > 0) {
      pushVarint(steps, sample - samples[at - 1]);
      continue;
    }
    for (let byte = 0; byte < idBytes; byte++) firsts.push((sample >> (8 * byte)) & 255);
    if (at > 0) sizes.push(steps.length - groupStart - (GROUP - 1));
    groupStart = steps.length;
  }
  return Buffer.concat([length, firsts, sizes, packed, steps].map((part) => Buffer.from(part)));
}

function plain(samples, calls, sampleCount) {
  const row = Buffer.alloc(Math.ceil(sampleCount / 4));
  for (const sample of samples) row[sample >> 2] |= calls[sample] << (2 * (sample & 3));
  return row;
}

/** Writes a PGEN a variant at a time: as a list up to an eighth of the samples, as PLINK 2 does, and as a row beyond. */
export class SparsePgenWriter {
  constructor(path, sampleCount, variantCount) {
    this.sampleCount = sampleCount;
    this.variantCount = variantCount;
    this.tableAt = 12 + 8 * Math.ceil(variantCount / BLOCK_RECORDS);
    // A byte for each record's type, and four for its length.
    this.header = Buffer.alloc(this.tableAt + 5 * variantCount);
    this.header.set([0x6c, 0x1b, 0x10]);
    this.header.writeUInt32LE(variantCount, 3);
    this.header.writeUInt32LE(sampleCount, 7);
    this.header[11] = 0x47;
    this.file = openSync(path, 'w');
    this.end = this.header.length;
    this.record = 0;
  }

  /** `samples` rise, and are those whose entry of `calls` is not 0. A call of 3 is missing. */
  add(samples, calls) {
    const { header, sampleCount } = this;
    const isList = samples.length <= sampleCount / 8;
    const bytes = (isList ? difflist : plain)(samples, calls, sampleCount);
    const row = this.record % BLOCK_RECORDS;
    const first = this.record++ - row;
    const typesAt = this.tableAt + 5 * first;
    if (row === 0) header.writeBigUInt64LE(BigInt(this.end), 12 + (8 * first) / BLOCK_RECORDS);
    header[typesAt + row] = isList ? MOSTLY_REF : PLAIN;
    header.writeUInt32LE(bytes.length, typesAt + Math.min(BLOCK_RECORDS, this.variantCount - first) + 4 * row);
    this.end += writeSync(this.file, bytes, 0, bytes.length, this.end);
  }

  close() {
    writeSync(this.file, this.header, 0, this.header.length, 0);
    closeSync(this.file);
  }
}
