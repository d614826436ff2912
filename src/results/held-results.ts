import { deserialize, serialize } from 'node:v8';
import { SpillFile } from '../resources/spill-file.js';
import type { SetResult } from './scan-result.js';

/** Results that wait on disk for the other traits of their set. */
export class HeldResults {
  private file: SpillFile | undefined;
  private end = 0;
  /** By set: the start and the end of each stretch of its results. */
  private readonly stretches = new Map<number, number[]>();

  constructor(private readonly tmp: string | undefined) {}

  add(result: SetResult): void {
    const body = serialize(result);
    const bytes = Buffer.concat([Buffer.alloc(4), body]);
    bytes.writeUInt32LE(body.length);
    this.file ??= new SpillFile(this.tmp);
    this.file.write(bytes, this.end);
    const own = this.stretches.get(result.setIndex) ?? [];
    if (own.at(-1) === this.end) own[own.length - 1] += bytes.length;
    else own.push(this.end, this.end + bytes.length);
    this.stretches.set(result.setIndex, own);
    this.end += bytes.length;
  }

  /** A set's results in the order in which they came. It gives them once. */
  *take(setIndex: number): Generator<SetResult> {
    const own = this.stretches.get(setIndex) ?? [];
    this.stretches.delete(setIndex);
    for (let at = 0; at < own.length; at += 2) {
      const bytes = Buffer.alloc(own[at + 1] - own[at]);
      this.file?.read(bytes, own[at]);
      for (let start = 0; start < bytes.length; start += 4 + bytes.readUInt32LE(start))
        yield deserialize(bytes.subarray(start + 4, start + 4 + bytes.readUInt32LE(start)));
    }
  }

  close(): void {
    this.file?.remove();
    this.file = undefined;
  }
}
