import { lstatSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { ownerOf, ownerTag } from './owner.js';
import { markTemporary, removeTemporary, unmarkTemporary } from './temporary-paths.js';

const PREFIX = 'cauchyflow-';
/** A scan makes many folders, and a shared /tmp can be long to list. */
const SWEEP_EVERY_MS = 60_000;

const sweptAt = new Map<string, number>();

/** Removes this user's temporary folders whose processes, on this machine, were killed. */
export function sweepScratch(parent: string = tmpdir()): void {
  sweptAt.set(parent, performance.now());
  try {
    for (const name of readdirSync(parent)) {
      if (ownerOf(name, PREFIX)?.state !== 'ended') continue;
      const found = lstatSync(join(parent, name), { throwIfNoEntry: false });
      if (found?.isDirectory() && found.uid === (process.getuid?.() ?? found.uid))
        rmSync(join(parent, name), { recursive: true, force: true });
    }
  } catch {
    // What another run left is no reason to stop this one.
  }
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
    if (this.path !== undefined) removeTemporary(this.path);
    this.path = undefined;
  }

  private create(): string {
    if (performance.now() - (sweptAt.get(this.parent) ?? -Infinity) > SWEEP_EVERY_MS) sweepScratch(this.parent);
    const path = join(this.parent, PREFIX + ownerTag());
    markTemporary(path);
    try {
      mkdirSync(path, 0o700);
    } catch (error) {
      unmarkTemporary(path);
      const cause = (error as NodeJS.ErrnoException).code;
      throw new InputError(
        `${this.parent}: cannot hold temporary files (${cause}). Name a writable folder with --tmp.`,
      );
    }
    return path;
  }
}
