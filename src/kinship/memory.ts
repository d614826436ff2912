import { InputError } from '../errors.js';
import { formatBytes, MEBIBYTE, parseBytes } from '../resources/sizes.js';

/** What the scan itself needs afterwards, at the least. */
const RESERVE = 200 * MEBIBYTE;

/** Refuses, before the work, what would not fit under `--memory`. Without that limit the fit takes what it needs. */
export function requireMemory(memory: number | string | undefined, bytes: number, what: string, remedy = ''): void {
  if (memory === undefined) return;
  const total = parseBytes('--memory', memory);
  const needed = process.memoryUsage.rss() + bytes + Math.min(RESERVE, bytes);
  if (needed > total)
    throw new InputError(
      `--memory ${formatBytes(total)} is too little for ${what}. Give it --memory ${formatBytes(1.1 * (needed + RESERVE))}${remedy}.`,
    );
}
