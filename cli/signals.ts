import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { watchTemporaryPaths } from '../src/resources/temporary-paths.js';

// A handler in JavaScript would wait for a null fit or a large set to finish. So signals end the process at once, as
// they do by default, and a small shell that outlives it cleans up.

export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** It reads until its pipe closes. A line that was cut off is never used, and none is ever run. */
const CLEANER = `trap '' INT TERM HUP PIPE
file= note=
while IFS= read -r line; do
  case $line in
    r*) set -- "$@" "\${line#r}" ;;
    f*) file=\${line#f} ;;
    n*) note=\${line#n} ;;
    q) exit ;;
  esac
done
[ -e "$file" ] && printf '%s\\n' "$note" >&2
rm -rf -- "$@"`;

let cleaner: ChildProcess | null | undefined;

/** Cleans up in the listeners of `exit`, and then dies of the signal, which stops a shell's loop around us too. */
function handleSignals(): null {
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      process.once('exit', () => process.kill(process.pid, signal));
      process.exit(1);
    });
  }
  return null;
}

function startCleaner(): ChildProcess | null {
  const shell = spawn('/bin/sh', ['-c', CLEANER, 'cauchyflow-cleaner'], {
    stdio: ['pipe', 'ignore', 'inherit'],
    detached: true,
  });
  shell.on('error', () => {});
  if (shell.pid === undefined) return handleSignals();
  shell.stdin?.on('error', () => {});
  shell.unref();
  process.on('exit', () => shell.stdin?.write('q\n'));
  return shell;
}

function tell(kind: 'r' | 'f' | 'n', text: string): void {
  if (cleaner === undefined) cleaner = startCleaner();
  // Half of a path is another path. The next run removes this one.
  if (!text.includes('\n')) cleaner?.stdin?.write(`${kind}${text}\n`);
}

export function cleanUpAfterSignals(): void {
  // Windows has no such shell, and a container's first process gets only the signals that it handles.
  if (process.platform === 'win32' || process.pid === 1) cleaner = handleSignals();
  watchTemporaryPaths((path) => tell('r', path));
}

/** Prints `note` when the process ends, however that comes about, if `file` then exists. */
export function noteAtEnd(file: string, note: string): void {
  tell('n', note);
  tell('f', file);
  process.once('exit', () => existsSync(file) && process.stderr.write(`${note}\n`));
}
