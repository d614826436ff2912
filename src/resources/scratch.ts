import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../errors.js';

const live = new Set<string>();

function removeAll(): void {
  for (const folder of live) rmSync(folder, { recursive: true, force: true });
}

/** A temporary folder, made on first use. It is removed at the latest when the process exits. */
export class ScratchFolder {
  private path: string | undefined;

  constructor(private readonly parent: string = tmpdir()) {}

  file(name: string): string {
    this.path ??= this.create();
    return join(this.path, name);
  }

  remove(): void {
    if (this.path === undefined) return;
    rmSync(this.path, { recursive: true, force: true });
    live.delete(this.path);
    if (live.size === 0) process.off('exit', removeAll);
    this.path = undefined;
  }

  private create(): string {
    let path: string;
    try {
      path = mkdtempSync(join(this.parent, 'cauchyflow-'));
    } catch (error) {
      const cause = (error as NodeJS.ErrnoException).code;
      throw new InputError(
        `${this.parent}: cannot hold temporary files (${cause}). Name a writable folder with --tmp.`,
      );
    }
    if (live.size === 0) process.on('exit', removeAll);
    live.add(path);
    return path;
  }
}
