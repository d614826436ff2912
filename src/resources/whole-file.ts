import { randomBytes } from 'node:crypto';
import { rmSync, statSync } from 'node:fs';
import { type FileHandle, open, readdir, realpath, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { outputError } from './output-error.js';

const PARTIAL_SUFFIX = /^\.[0-9a-f]{8}\.partial$/;

const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

/** True for a device or a pipe, such as /dev/null, which is written in place and has no files beside it. */
export function isDevice(path: string): boolean {
  try {
    const found = statSync(path);
    return /^\/dev\/(stdout|stderr|fd\/\d+)$/.test(path) || !(found.isFile() || found.isDirectory());
  } catch {
    return false;
  }
}

/** Only a killed process leaves these behind. */
async function removeEarlierPartials(path: string): Promise<void> {
  const name = basename(path);
  for (const sibling of await readdir(dirname(path)).catch(() => [])) {
    if (sibling.startsWith(name) && PARTIAL_SUFFIX.test(sibling.slice(name.length)))
      await rm(join(dirname(path), sibling), { force: true });
  }
}

/**
 * A file that gets its name only when whole. Until `commit` it is `NAME.xxxxxxxx.partial`, which goes when the process
 * exits, and an older file of that name stays as it was.
 */
export class WholeFile {
  private constructor(
    readonly path: string,
    private readonly handle: FileHandle,
    private readonly move?: { readonly from: string; readonly to: string },
  ) {}

  static async open(path: string): Promise<WholeFile> {
    try {
      if (isDevice(path)) return new WholeFile(path, await open(path, 'a'));
      // Renaming onto a symbolic link would replace the link and not its file.
      const to = await realpath(path).catch(() => path);
      if (statSync(to, { throwIfNoEntry: false })?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
      await removeEarlierPartials(to);
      const from = `${to}.${randomBytes(4).toString('hex')}.partial`;
      const handle = await open(from, 'wx');
      if (unfinished.size === 0) process.on('exit', removeUnfinished);
      unfinished.add(from);
      return new WholeFile(path, handle, { from, to });
    } catch (error) {
      throw outputError(path, error);
    }
  }

  /** Appends. Wait for one call before the next. */
  async write(data: string | Uint8Array): Promise<void> {
    try {
      await this.handle.writeFile(data);
    } catch (error) {
      throw outputError(this.path, error);
    }
  }

  async commit(): Promise<void> {
    try {
      if (this.move) await this.handle.datasync();
      await this.handle.close();
      if (this.move) await rename(this.move.from, this.move.to);
    } catch (error) {
      throw outputError(this.path, error);
    } finally {
      await this.discard();
    }
  }

  /** Does nothing after `commit`, so it suits a `finally`. */
  async discard(): Promise<void> {
    await this.handle.close().catch(() => {});
    if (!this.move) return;
    await rm(this.move.from, { force: true });
    if (unfinished.delete(this.move.from) && unfinished.size === 0) process.off('exit', removeUnfinished);
  }
}

/** Writes `content`, or whatever a function writes, and leaves nothing behind if that fails. */
export async function writeWholeFile(
  path: string,
  content: string | Uint8Array | ((file: WholeFile) => Promise<void>),
): Promise<void> {
  const file = await WholeFile.open(path);
  try {
    await (typeof content === 'function' ? content(file) : file.write(content));
    await file.commit();
  } finally {
    await file.discard();
  }
}
