import { SpillFile } from './spill-file.js';

const PAGE_BYTES = 256 * 1024;

/** Bytes appended and read back by offset. The newest stay in memory; past `memoryBytes` the oldest go to disk. */
export class SpillLog {
  length = 0;
  private readonly pages = new Map<number, Uint8Array>();
  private readonly free: Uint8Array[] = [];
  private file: SpillFile | undefined;

  constructor(
    private readonly memoryBytes: number,
    private readonly tmp: string | undefined,
  ) {}

  append(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      const within = this.length % PAGE_BYTES;
      const piece = bytes.subarray(done, done + PAGE_BYTES - within);
      this.pageToWrite(Math.floor(this.length / PAGE_BYTES)).set(piece, within);
      this.length += piece.length;
      done += piece.length;
    }
  }

  read(offset: number, target: Uint8Array): void {
    for (let done = 0; done < target.length; ) {
      const within = (offset + done) % PAGE_BYTES;
      const size = Math.min(target.length - done, PAGE_BYTES - within);
      const page = this.pages.get(Math.floor((offset + done) / PAGE_BYTES));
      if (page) target.set(page.subarray(within, within + size), done);
      else (this.file as SpillFile).read(target.subarray(done, done + size), offset + done);
      done += size;
    }
  }

  /** Nothing before `offset` will be read again, so it need never reach the disk. */
  discardBefore(offset: number): void {
    for (const [number, page] of this.pages) {
      if ((number + 1) * PAGE_BYTES > offset) return;
      this.pages.delete(number);
      this.free.push(page);
    }
  }

  close(): void {
    this.file?.remove();
    this.file = undefined;
    this.pages.clear();
  }

  private pageToWrite(number: number): Uint8Array {
    let page = this.pages.get(number);
    if (page) return page;
    if (this.pages.size > 0 && (this.pages.size + 1) * PAGE_BYTES > this.memoryBytes) {
      const [[oldest, full]] = this.pages;
      this.file ??= new SpillFile(this.tmp);
      this.file.write(full, oldest * PAGE_BYTES);
      this.pages.delete(oldest);
      this.free.push(full);
    }
    page = this.free.pop() ?? new Uint8Array(PAGE_BYTES);
    this.pages.set(number, page);
    return page;
  }
}
