import type { InputError } from '../../errors.js';
import { damaged } from '../shared/positioned-file.js';

const GROUP_SIZE = 64;

export function callAt(calls: Uint8Array, sample: number): number {
  return (calls[sample >> 2] >> (2 * (sample & 3))) & 3;
}

export function setCall(calls: Uint8Array, sample: number, call: number): void {
  const shift = 2 * (sample & 3);
  calls[sample >> 2] = (calls[sample >> 2] & ~(3 << shift)) | (call << shift);
}

/** A cursor over one record's bytes, which refuses to leave them. One serves every record of a decoding. */
export class RecordReader {
  bytes: Uint8Array = new Uint8Array(0);
  /** The samples of the last difflist, rising. */
  listed: Int32Array = new Int32Array(0);
  /** Where the last difflist's packed calls are in `bytes`. */
  private listedCallsAt = 0;
  private at = 0;
  private record = 0;
  private readonly sampleIdBytes: number;

  constructor(
    private readonly path: string,
    readonly sampleCount: number,
  ) {
    // PLINK sizes an ID to hold the count itself, so 256 samples take two bytes, whatever the draft specification says.
    this.sampleIdBytes = Math.ceil((32 - Math.clz32(sampleCount)) / 8);
  }

  start(record: number, bytes: Uint8Array): void {
    this.record = record;
    this.bytes = bytes;
    this.at = 0;
  }

  fault(cause: string): InputError {
    return damaged(this.path, `the record of variant ${this.record + 1} ${cause}`);
  }

  /** Steps over `count` bytes, and gives the place of the first. */
  skip(count: number): number {
    if (this.at + count > this.bytes.length) throw this.fault('is shorter than its content');
    this.at += count;
    return this.at - count;
  }

  take(count: number): Uint8Array {
    return this.bytes.subarray(this.skip(count), this.at);
  }

  byte(): number {
    return this.bytes[this.skip(1)];
  }

  expectEnd(): void {
    if (this.at !== this.bytes.length) throw this.fault('is longer than its content');
  }

  /** Reads a list of samples into `listed`, and gives its length. */
  difflist(hasCalls: boolean): number {
    const { bytes, sampleCount, sampleIdBytes } = this;
    const length = this.varint();
    if (length === 0) return 0;
    if (length > sampleCount) throw this.fault(`lists ${length} of ${sampleCount} samples`);
    const groups = Math.ceil(length / GROUP_SIZE);
    // Each group's first sample comes first, and then the groups' sizes, which serve only a search.
    const firstsAt = this.skip(groups * sampleIdBytes + groups - 1);
    this.listedCallsAt = this.skip(hasCalls ? Math.ceil(length / 4) : 0);
    if (this.listed.length < length) this.listed = new Int32Array(Math.min(2 * length, sampleCount));
    const { listed } = this;
    let sample = -1;
    for (let group = 0; group < groups; group++) {
      let first = 0;
      for (let byte = 0; byte < sampleIdBytes; byte++) {
        first |= bytes[firstsAt + group * sampleIdBytes + byte] << (8 * byte);
      }
      if (first <= sample) throw this.fault('lists samples out of order');
      sample = first;
      listed[group * GROUP_SIZE] = sample;
      const end = Math.min(length, (group + 1) * GROUP_SIZE);
      for (let entry = group * GROUP_SIZE + 1; entry < end; entry++) {
        const step = this.varint();
        if (step === 0) throw this.fault('lists a sample twice');
        sample += step;
        listed[entry] = sample;
      }
      if (sample >= sampleCount) throw this.fault(`lists sample ${sample + 1} of ${sampleCount}`);
    }
    return length;
  }

  /** The call of an entry of the last difflist. */
  listedCall(entry: number): number {
    return (this.bytes[this.listedCallsAt + (entry >> 2)] >> (2 * (entry & 3))) & 3;
  }

  /** Four bytes of seven bits reach well past the limit on samples. */
  private varint(): number {
    const { bytes } = this;
    let value = 0;
    for (let shift = 0; shift < 28 && this.at < bytes.length; shift += 7) {
      const byte = bytes[this.at++];
      value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
    throw this.fault('holds a number that does not end');
  }
}
