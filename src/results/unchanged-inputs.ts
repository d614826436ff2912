import { statSync } from 'node:fs';
import { InputError } from '../errors.js';

/** Looking at the files takes at most this share of a scan's time. */
const TIME_SHARE = 0.01;

export class ChangedInputError extends InputError {}

/** A pipe has no stamp. The time of the last change of status is left out, since a new link or owner moves it too. */
function stampOf(path: string): string | undefined {
  try {
    const found = statSync(path, { bigint: true });
    return found.isFile() ? `${found.ino} ${found.size} ${found.mtimeNs}` : undefined;
  } catch {
    return undefined;
  }
}

/** Genotypes are read more than once, by their place in the file, so results from a file that changed are false. */
export class UnchangedInputs {
  private readonly stamps: readonly (readonly [path: string, stamp: string | undefined])[];
  private due = 0;

  /** Make it before opening the files. */
  constructor(paths: readonly string[]) {
    this.stamps = paths.filter((path) => path !== '-').map((path) => [path, stampOf(path)]);
  }

  check(): void {
    const began = performance.now();
    const changed = this.stamps.find(([path, stamp]) => stamp !== undefined && stampOf(path) !== stamp);
    if (changed) {
      throw new ChangedInputError(
        `${changed[0]} was changed, replaced or removed during the scan, so its results cannot be trusted. ` +
          'Run it again once nothing writes to that file.',
      );
    }
    this.due = began + (performance.now() - began) / TIME_SHARE;
  }

  /** A file that changes under a reader looks damaged to it. This gives the true cause, if there is one. */
  blame(error: unknown): unknown {
    try {
      this.check();
      return error;
    } catch (changed) {
      return changed;
    }
  }

  /** Call it as often as you like. */
  checkIfDue(): void {
    if (performance.now() >= this.due) this.check();
  }
}
