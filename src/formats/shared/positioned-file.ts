import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { explainFileError } from '../../tables/bytes.js';

const MOST_BYTES_PER_READ = 2 ** 30;

export function damaged(path: string, cause: string): InputError {
  return new InputError(`${path}: ${cause}. The file is cut off or damaged: copy or make it again.`);
}

/** A file read at given offsets. Reads are synchronous: decoding has a thread to itself, and they cost less so. */
export class PositionedFile {
  readonly size: number;
  private readonly descriptor: number;
  private closed = false;

  constructor(readonly path: string) {
    try {
      this.descriptor = openSync(path, 'r');
    } catch (error) {
      throw explainFileError(path, error);
    }
    const stats = fstatSync(this.descriptor);
    this.size = stats.size;
    if (stats.isDirectory()) {
      this.close();
      throw new InputError(`${path}: this is a folder. Name a file in it.`);
    }
  }

  /** Fills `target`, or throws an InputError. `what` names the bytes for that message. */
  readInto(target: Uint8Array, position: number, what = 'data'): Uint8Array {
    this.checkRange(position, target.length, what);
    for (let done = 0; done < target.length; ) {
      const length = Math.min(target.length - done, MOST_BYTES_PER_READ);
      const count = readSync(this.descriptor, target, done, length, position + done);
      if (count === 0) throw damaged(this.path, `it ends at byte ${position + done}, inside ${what}`);
      done += count;
    }
    return target;
  }

  /** Fresh, 8-byte aligned bytes. Nothing is allocated for a range that the file does not hold. */
  read(position: number, length: number, what = 'data'): Buffer {
    this.checkRange(position, length, what);
    if (length > LIMITS.blockBytes) {
      throw new InputError(
        `${this.path}: ${what} at byte ${position} takes ${length} bytes, past the limit of ${LIMITS.blockBytes}. ` +
          'Write the file again in smaller blocks.',
      );
    }
    const bytes = Buffer.allocUnsafeSlow(length);
    this.readInto(bytes, position, what);
    return bytes;
  }

  /** As `read`, but stops at the end of the file. */
  readUpTo(position: number, length: number): Buffer {
    const start = Math.min(position, this.size);
    return this.read(start, Math.min(length, this.size - start));
  }

  close(): void {
    if (!this.closed) closeSync(this.descriptor);
    this.closed = true;
  }

  private checkRange(position: number, length: number, what: string): void {
    if (!Number.isSafeInteger(position) || !Number.isSafeInteger(length) || position < 0 || length < 0) {
      throw damaged(this.path, `${what} has an impossible place (byte ${position}, length ${length})`);
    }
    if (position + length > this.size) {
      throw damaged(this.path, `it ends at byte ${this.size}, but ${what} runs to byte ${position + length}`);
    }
  }
}

/** Opens a file for the length of `work`. */
export async function withFile<T>(path: string, work: (file: PositionedFile) => T | Promise<T>): Promise<T> {
  const file = new PositionedFile(path);
  try {
    return await work(file);
  } finally {
    file.close();
  }
}

export function withFileSync<T>(path: string, work: (file: PositionedFile) => T): T {
  const file = new PositionedFile(path);
  try {
    return work(file);
  } finally {
    file.close();
  }
}

/** Reads rows of `size` bytes, back to back, into `target`. Rows that are neighbours in the file share one read. */
export function readRows(file: PositionedFile, offsets: Float64Array, size: number, target: Uint8Array): void {
  for (let first = 0, end = 1; first < offsets.length; first = end++) {
    while (end < offsets.length && offsets[end] === offsets[end - 1] + size) end++;
    file.readInto(target.subarray(first * size, end * size), offsets[first], "a variant's genotypes");
  }
}
