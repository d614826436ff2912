import { existsSync } from 'node:fs';
import { InputError } from '../../errors.js';

/** The file beside `path` with one of these extensions in place of its own, plain or compressed. */
export function findCompanion(path: string, ...extensions: string[]): string | undefined {
  const prefix = path.replace(/\.[^./\\]*$/, '');
  return [prefix, path]
    .flatMap((stem) => extensions.flatMap((extension) => [stem + extension, stem + extension.toUpperCase()]))
    .flatMap((name) => [name, `${name}.zst`, `${name}.gz`])
    .find((name) => existsSync(name));
}

export function requireCompanion(path: string, ...extensions: string[]): string {
  const found = findCompanion(path, ...extensions);
  if (found !== undefined) return found;
  throw new InputError(
    `${path}: there is no ${extensions.join(' or ')} file of the same name beside it. Keep the three PLINK files together.`,
  );
}
