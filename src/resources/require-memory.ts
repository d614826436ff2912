import { InputError } from '../errors.js';
import { formatBytes, MEBIBYTE, parseBytes } from './sizes.js';

/** What the scan itself needs afterwards, at the least. */
const RESERVE = 200 * MEBIBYTE;

/** It ends the scan and not just one trait, so that no result depends on the memory. */
export class TooLittleMemory extends InputError {}

/** Refuses, before the work, what would not fit under `--memory`. Without that limit the fit takes what it needs. */
export function requireMemory(memory: number | string | undefined, bytes: number, what: string, remedy = ''): void {
  if (memory === undefined) return;
  const total = parseBytes('--memory', memory);
  const needed = process.memoryUsage.rss() + bytes + Math.min(RESERVE, bytes);
  if (needed > total)
    throw new TooLittleMemory(
      `--memory ${formatBytes(total)} is too little for ${what}. Give it --memory ${formatBytes(1.1 * (needed + RESERVE))}${remedy}.`,
    );
}
