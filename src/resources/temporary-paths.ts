import { rmSync } from 'node:fs';
import { resolve } from 'node:path';

const live = new Set<string>();
let watcher: ((path: string) => void) | undefined;

function removeAll(): void {
  for (const path of live) rmSync(path, { recursive: true, force: true });
}

/** Call it before making the file or folder, which then goes at the latest when the process exits. */
export function markTemporary(path: string): void {
  if (live.size === 0) process.on('exit', removeAll);
  live.add(path);
  watcher?.(resolve(path));
}

export function unmarkTemporary(path: string): void {
  if (live.delete(path) && live.size === 0) process.off('exit', removeAll);
}

export function removeTemporary(path: string): void {
  rmSync(path, { recursive: true, force: true });
  unmarkTemporary(path);
}

/** For the command, which cleans up after a signal too. */
export function watchTemporaryPaths(watch: (path: string) => void): void {
  watcher = watch;
}
