import type { PositionedFile } from './positioned-file.js';

/** Serves many small reads from few large ones, through one reused buffer. */
export class FileWindow {
  private buffer: Buffer = Buffer.alloc(0);
  private start = 0;
  private end = 0;

  constructor(readonly file: PositionedFile) {}

  holds(position: number, length: number): boolean {
    return position >= this.start && position + length <= this.end;
  }

  /** A view that is good until the next call. If the file has to be read, up to `ahead` further bytes come along. */
  view(position: number, length: number, ahead: number, what: string): Buffer {
    if (!this.holds(position, length)) {
      const wanted = Math.max(length, Math.min(length + ahead, this.file.size - position));
      if (wanted > this.buffer.length) this.buffer = this.file.read(position, wanted, what);
      else this.file.readInto(this.buffer.subarray(0, wanted), position, what);
      this.start = position;
      this.end = position + wanted;
    }
    return this.buffer.subarray(position - this.start, position - this.start + length);
  }
}
