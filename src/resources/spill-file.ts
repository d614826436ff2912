import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { ScratchFolder } from './scratch.js';

/** A temporary file, read and written by position. */
export class SpillFile {
  readonly path: string;
  private readonly folder: ScratchFolder;
  private readonly descriptor: number;

  constructor(tmp: string | undefined) {
    this.folder = new ScratchFolder(tmp);
    this.path = this.folder.file('spill');
    this.descriptor = openSync(this.path, 'w+');
  }

  write(bytes: Uint8Array, position: number): void {
    try {
      for (let done = 0; done < bytes.length; )
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, position + done);
    } catch (cause) {
      const { code } = cause as NodeJS.ErrnoException;
      throw new Error(
        `${this.path}: cannot write temporary data (${code}). Free some space, or name another folder with --tmp.`,
        { cause },
      );
    }
  }

  read(target: Uint8Array, position: number): void {
    if (readSync(this.descriptor, target, 0, target.length, position) < target.length) {
      throw new Error(`${this.path}: temporary data is missing. Was the file changed during the scan?`);
    }
  }

  remove(): void {
    closeSync(this.descriptor);
    this.folder.remove();
  }
}
