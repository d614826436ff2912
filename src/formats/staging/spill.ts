import { appendFileSync, rmSync } from 'node:fs';
import { outputError } from '../../resources/output-error.js';
import { ScratchFolder } from '../../resources/scratch.js';
import type { OpenOptions } from '../format.js';
import { withFileSync } from '../shared/positioned-file.js';

const DEFAULT_BUFFER_BYTES = 32 * 2 ** 20;
const FIRST_BYTES = 2 ** 12;
const WRITE_BYTES = 2 ** 20;

/** The memory and the temporary folder that a source may use while it rearranges a table. */
export class Stage {
  /** For each of the buffers that are held at once. */
  readonly shareBytes: number;
  private readonly folder: ScratchFolder;
  private fileCount = 0;

  constructor({ tmp, bufferBytes = DEFAULT_BUFFER_BYTES }: OpenOptions) {
    this.shareBytes = bufferBytes / 4;
    this.folder = new ScratchFolder(tmp);
  }

  newFile(): string {
    return this.folder.file(`rows-${++this.fileCount}`);
  }

  remove(): void {
    this.folder.remove();
  }
}

/** Bytes that stay in memory while they fit the stage's share, and go to a temporary file past it. */
export class Spill {
  size = 0;
  private path?: string;
  private buffer = new Uint8Array(0);
  private held = 0;

  constructor(private readonly stage: Stage) {}

  append(bytes: Uint8Array): void {
    const room = this.path ? Math.min(WRITE_BYTES, this.stage.shareBytes) : this.stage.shareBytes;
    if (this.held + bytes.length > room) this.flush();
    this.size += bytes.length;
    if (bytes.length > room) {
      this.write(bytes);
      return;
    }
    if (this.held + bytes.length > this.buffer.length) {
      const larger = new Uint8Array(Math.min(Math.ceil(room), Math.max(FIRST_BYTES, 2 * (this.held + bytes.length))));
      larger.set(this.buffer.subarray(0, this.held));
      this.buffer = larger;
    }
    this.buffer.set(bytes, this.held);
    this.held += bytes.length;
  }

  /** All the bytes, or the path of the file that holds them. */
  contents(): Uint8Array | string {
    if (this.path === undefined) return this.buffer.subarray(0, this.held);
    if (this.held > 0) this.flush();
    this.buffer = new Uint8Array(0);
    return this.path;
  }

  /** Moves all the bytes to a file, and gives its path. */
  toFile(): string {
    this.flush();
    return this.contents() as string;
  }

  /** The result may share the spill's memory. */
  read(start: number, length: number): Uint8Array {
    const contents = this.contents();
    if (typeof contents !== 'string') return contents.subarray(start, start + length);
    return withFileSync(contents, (file) => file.read(start, length));
  }

  remove(): void {
    if (this.path !== undefined) rmSync(this.path, { force: true });
  }

  private flush(): void {
    this.write(this.buffer.subarray(0, this.held));
    this.held = 0;
  }

  private write(bytes: Uint8Array): void {
    this.path ??= this.stage.newFile();
    try {
      appendFileSync(this.path, bytes);
    } catch (error) {
      throw outputError(this.path, error);
    }
  }
}
