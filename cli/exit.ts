import { CommanderError } from 'commander';
import { InputError } from '../src/errors.js';
import { printableLines } from './printable.js';
import { CLEAR_LINE } from './terminal.js';

const BAD_INPUT = 2;
const FAILURE = 1;

/** Ends the process with one message. Temporary files go in the listeners of `exit`. */
export function exitOnError(error: unknown): void {
  // Commander has printed its message, or the help, which must be left to drain.
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
    return;
  }
  // The reader has what it wants, as with `| head`.
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'EPIPE') process.exit(0);
  const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
  const text = process.env.CAUCHYFLOW_DEBUG && stack ? stack : message;
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}error: ${printableLines(text)}\n`);
  // An error from a worker keeps its name but not its class.
  process.exit(error instanceof InputError || name === 'InputError' ? BAD_INPUT : FAILURE);
}

/** Cleans up, and then dies of the signal, which is how a shell knows to stop the loop or script around us. */
export function exitOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => {
      process.once('exit', () => process.kill(process.pid, signal));
      process.exit(FAILURE);
    });
  }
}
