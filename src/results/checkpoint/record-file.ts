import crypto from 'node:crypto';
import { closeSync, ftruncateSync, openSync, readSync, writeSync } from 'node:fs';
import { outputError } from '../../resources/output-error.js';

const CHECKSUM_LENGTH = 8;
const LINE_FEED = 10;
const BLOCK_BYTES = 2 ** 18;

export interface Extent {
  readonly offset: number;
  readonly length: number;
}

/** `crypto.hash`, from Node 20.12, is quicker on a short line. */
const checksum = (json: string | Buffer): string =>
  (crypto.hash?.('sha256', json) ?? crypto.createHash('sha256').update(json).digest('hex')).slice(0, CHECKSUM_LENGTH);

/** The record in a line without its line feed, or undefined if the line is damaged. */
function decode(line: Buffer): unknown {
  const json = line.subarray(CHECKSUM_LENGTH + 1);
  const sound = json.length > 0 && line.toString('latin1', 0, CHECKSUM_LENGTH) === checksum(json);
  return sound ? JSON.parse(json.toString()) : undefined;
}

/**
 * Records that are only ever appended, a line each: a checksum, a space and JSON. Writing is synchronous, so a record
 * is the system's by the time the call returns and outlives the process.
 */
export class RecordFile {
  private readonly descriptor: number;
  private end = 0;

  constructor(
    readonly path: string,
    flags: 'wx+' | 'r+',
  ) {
    try {
      this.descriptor = openSync(path, flags);
    } catch (error) {
      throw outputError(path, error);
    }
  }

  /** Every sound record. A damaged line is passed over, and appending goes on after the last sound one. */
  *records(): Generator<Extent & { readonly record: unknown }> {
    let pieces: Buffer[] = [];
    let offset = 0;
    for (let position = 0; ; ) {
      const block = this.readBytes({ offset: position, length: BLOCK_BYTES });
      if (block.length === 0) return;
      let start = 0;
      for (let stop = block.indexOf(LINE_FEED); stop >= 0; stop = block.indexOf(LINE_FEED, start)) {
        const line = Buffer.concat([...pieces, block.subarray(start, stop)]);
        const record = decode(line);
        if (record !== undefined) {
          this.end = offset + line.length + 1;
          yield { offset, length: line.length, record };
        }
        pieces = [];
        offset += line.length + 1;
        start = stop + 1;
      }
      pieces.push(block.subarray(start));
      position += block.length;
    }
  }

  /** After `records`: drops a torn last line, or all after `end`. Returns the file's size. */
  trim(end = this.end): number {
    ftruncateSync(this.descriptor, end);
    this.end = end;
    return end;
  }

  append(record: unknown): Extent {
    const json = JSON.stringify(record);
    const line = Buffer.from(`${checksum(json)} ${json}\n`);
    const offset = this.end;
    try {
      for (let done = 0; done < line.length; )
        done += writeSync(this.descriptor, line, done, line.length - done, offset + done);
    } catch (error) {
      throw outputError(this.path, error);
    }
    this.end += line.length;
    return { offset, length: line.length - 1 };
  }

  /** Undefined if the bytes there are no longer a record. */
  read(extent: Extent): unknown {
    return decode(this.readBytes(extent));
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private readBytes({ offset, length }: Extent): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(this.descriptor, bytes, 0, length, offset));
  }
}
