import { CommanderError } from 'commander';
import { InputError } from '../src/errors.js';
import { addressLimit, isOutOfMemory, ulimitOf } from '../src/resources/address-space.js';
import { formatBytes } from '../src/resources/sizes.js';
import { printableLines } from './printable.js';
import { CLEAR_LINE } from './terminal.js';

const BAD_INPUT = 2;
const FAILURE = 1;

function addressAdvice(error: unknown): string {
  const limit = isOutOfMemory(error) ? addressLimit() : undefined;
  if (limit === undefined) return '';
  return `\nVirtual memory is limited to ${formatBytes(limit)}. Try ${ulimitOf(Math.max(2 * limit, 2 ** 32))}.`;
}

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
  const text = process.env.CAUCHYFLOW_DEBUG && stack ? stack : message + addressAdvice(error);
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}error: ${printableLines(text)}\n`);
  // An error from a worker keeps its name but not its class.
  process.exit(error instanceof InputError || name === 'InputError' ? BAD_INPUT : FAILURE);
}
