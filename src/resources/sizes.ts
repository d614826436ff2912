import { InputError } from '../errors.js';

export const MEBIBYTE = 2 ** 20;

const UNITS = 'KMGT';

/** Reads `400M`, `1.5G` or `2GiB`. Units are powers of 1024, as in Slurm; a number alone is bytes. */
export function parseBytes(flag: string, size: number | string): number {
  const match = /^(\d+(?:\.\d+)?)\s*(?:([KMGT])I?)?B?$/i.exec(String(size).trim());
  if (!match) throw new InputError(`${flag} takes a size such as 400M or 8G, not "${size}".`);
  return Math.floor(Number(match[1]) * 1024 ** (match[2] ? UNITS.indexOf(match[2].toUpperCase()) + 1 : 0));
}

/** Rounded up, in a form that `parseBytes` reads. */
export function formatBytes(bytes: number): string {
  const mebibytes = Math.ceil(bytes / MEBIBYTE);
  return mebibytes < 10_000 ? `${mebibytes}M` : `${Math.ceil(mebibytes / 1024)}G`;
}
