import { constants } from 'node:fs';
import { access, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../errors.js';
import { outputError } from './output-error.js';
import { isDevice } from './whole-file.js';

/** The same for every name of one file, whether or not it exists yet. */
async function identity(path: string): Promise<string> {
  const found = await stat(path, { bigint: true }).catch(() => undefined);
  if (found) return `${found.dev}:${found.ino}`;
  return join(await realpath(dirname(path)).catch(() => dirname(path)), basename(path));
}

async function checkWritable(path: string): Promise<void> {
  if (path === '') throw new InputError('The name of an output file is empty. Give a name.');
  const found = await stat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (found?.isDirectory() || path.endsWith('/')) throw Object.assign(new Error(), { code: 'EISDIR' });
  await access(dirname(found ? await realpath(path) : path), constants.W_OK);
}

/** Refuses, before any long work, an output that cannot be written, is named twice or would replace an input. */
export async function checkOutputs(
  outputs: readonly (string | undefined)[],
  inputs: readonly (string | undefined)[] = [],
): Promise<void> {
  const read = new Map<string, string>();
  for (const path of inputs) if (path !== undefined) read.set(await identity(path), path);
  const written = new Set<string>();
  for (const path of outputs) {
    if (path === undefined || isDevice(path)) continue;
    await checkWritable(path).catch((error) => Promise.reject(outputError(path, error)));
    const file = await identity(path);
    if (read.has(file))
      throw new InputError(
        `Cannot write ${path}: that would replace the input ${read.get(file)}. Choose another name.`,
      );
    if (written.has(file)) throw new InputError(`${path} is named for two outputs. Give each its own name.`);
    written.add(file);
  }
}
