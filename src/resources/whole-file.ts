import { statSync } from 'node:fs';
import { type FileHandle, open, readdir, realpath, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { busyOutput } from './output-claim.js';
import { outputError } from './output-error.js';
import { ownerOf, ownerTag } from './owner.js';
import { markTemporary, removeTemporary, unmarkTemporary } from './temporary-paths.js';

const SUFFIX = '.partial';
/** As version 0.1 named them. */
const UNTAGGED = /^\.[0-9a-f]{8}\.partial$/;

/** True for a device or a pipe, such as /dev/null, which is written in place and has no files beside it. */
export function isDevice(path: string): boolean {
  try {
    const found = statSync(path);
    return /^\/dev\/(stdout|stderr|fd\/\d+)$/.test(path) || !(found.isFile() || found.isDirectory());
  } catch {
    return false;
  }
}

/** Removes what killed runs left, and refuses a file that a run on this machine is still writing. */
async function removeEarlierPartials(path: string): Promise<void> {
  const name = basename(path);
  for (const sibling of await readdir(dirname(path)).catch(() => [])) {
    const owner = ownerOf(sibling, `${name}.`, SUFFIX);
    if (owner?.state === 'running') throw busyOutput(path, `process ${owner.pid}`);
    if (owner || (sibling.startsWith(name) && UNTAGGED.test(sibling.slice(name.length))))
      await rm(join(dirname(path), sibling), { force: true });
  }
}

/**
 * A file that gets its name only when whole. Until `commit` it is `NAME.TAG.partial`, which goes when the process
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
      const from = `${to}.${ownerTag()}${SUFFIX}`;
      markTemporary(from);
      const handle = await open(from, 'wx').catch((error) => {
        unmarkTemporary(from);
        throw error;
      });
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
    if (this.move) removeTemporary(this.move.from);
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
