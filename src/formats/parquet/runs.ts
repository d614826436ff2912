import { ensure } from '../columns/column-file.js';

/** Streams Parquet's hybrid of repeated and bit-packed runs, in which levels and dictionary indexes are kept. */
export class RunReader {
  private at = 0;
  private left = 0;
  private repeated = 0;
  /** The next bit of a bit-packed run, or -1 in a repeated one. */
  private bit = -1;
  private packedStart = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly width: number,
  ) {
    ensure(width <= 25, `indexes of ${width} bits are past the limit of 25`);
  }

  read(target: Int32Array): Int32Array {
    for (let done = 0; done < target.length; ) {
      while (this.left === 0) this.startRun();
      const count = Math.min(this.left, target.length - done);
      if (this.bit < 0) target.fill(this.repeated, done, done + count);
      else this.unpack(target, done, done + count);
      done += count;
      this.left -= count;
    }
    return target;
  }

  private nextByte(): number {
    ensure(this.at < this.bytes.length, 'a page has too few values');
    return this.bytes[this.at++];
  }

  private startRun(): void {
    let header = 0;
    for (let shift = 0, byte = 128; byte >= 128; shift += 7) {
      byte = this.nextByte();
      header |= (byte & 127) << shift;
    }
    const length = header >>> 1;
    if (header & 1) {
      [this.left, this.bit, this.packedStart] = [8 * length, 0, this.at];
      this.at += length * this.width;
    } else {
      [this.left, this.bit, this.repeated] = [length, -1, 0];
      for (let shift = 0; shift < this.width; shift += 8) this.repeated |= this.nextByte() << shift;
    }
  }

  private unpack(target: Int32Array, start: number, end: number): void {
    const { bytes, width } = this;
    const mask = (1 << width) - 1;
    let at = this.packedStart + Math.floor(this.bit / 8);
    const skipped = this.bit % 8;
    this.bit += (end - start) * width;
    ensure(this.packedStart + this.bit / 8 <= bytes.length, 'a page has too few values');
    let held = skipped > 0 ? bytes[at++] >> skipped : 0;
    let heldBits = skipped > 0 ? 8 - skipped : 0;
    for (let index = start; index < end; index++) {
      for (; heldBits < width; heldBits += 8) held |= bytes[at++] << heldBits;
      target[index] = held & mask;
      held >>>= width;
      heldBits -= width;
    }
  }
}
