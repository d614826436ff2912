import { closeSync, fstatSync, openSync, utimesSync } from 'node:fs';
import { readdir, realpath, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../errors.js';
import type { Log } from '../log.js';
import { outputError } from './output-error.js';
import { ownerOf, ownerTag } from './owner.js';
import { markTemporary, removeTemporary, unmarkTemporary } from './temporary-paths.js';

const SUFFIX = '.lock';
const BEAT_MS = 1000;
/** After this long without a beat, a run on another machine is taken for dead. */
const SILENCE_MS = 60_000;
/** Clocks differ between machines, so even a lock that looks old is watched for a while. */
const LEAST_WATCH_MS = 2.5 * BEAT_MS;
const ATTEMPTS = 4;

export const busyOutput = (path: string, by: string): InputError =>
  new InputError(`Another run (${by}) is writing ${path}. Wait for it or stop it, or choose another name.`);

/** Opening the file makes a network file system ask its server. */
function lastBeat(lock: string): number | undefined {
  try {
    const descriptor = openSync(lock, 'r');
    const { mtimeMs } = fstatSync(descriptor);
    closeSync(descriptor);
    return mtimeMs;
  } catch {
    return undefined;
  }
}

async function isBeating(lock: string, log: Log): Promise<boolean> {
  const first = lastBeat(lock);
  if (first === undefined) return false;
  const watch = Math.max(LEAST_WATCH_MS, SILENCE_MS - Math.max(0, Date.now() - first));
  log.info(`${lock} is from another machine. Waiting up to ${Math.ceil(watch / 1000)} s to see if its run goes on.`);
  for (let waited = 0; waited < watch; waited += BEAT_MS / 4) {
    await sleep(BEAT_MS / 4);
    const beat = lastBeat(lock);
    if (beat !== first) return beat !== undefined;
  }
  return false;
}

/** Who else holds `file`. The locks of runs that have ended are removed on the way. */
async function findRival(file: string, own: string, log: Log): Promise<string | undefined> {
  for (const name of await readdir(dirname(file)).catch(() => [])) {
    const owner = name === basename(own) ? undefined : ownerOf(name, `${basename(file)}.`, SUFFIX);
    if (!owner) continue;
    const lock = join(dirname(file), name);
    if (owner.state === 'running') return `process ${owner.pid}`;
    if (owner.state === 'elsewhere' && (await isBeating(lock, log))) return `process ${owner.pid} of another machine`;
    await rm(lock, { force: true }).catch(() => {});
  }
  return undefined;
}

/**
 * Keeps other runs from writing the same files. A run makes a lock of its own and then looks for others, so two can
 * never both go on, and no lock is ever taken over. Node has no lock that the system would release.
 */
export class OutputClaim {
  private readonly locks = new Map<string, string>();
  private readonly timer = setInterval(() => this.beat(), BEAT_MS).unref();
  private beaten = performance.now();
  private lost: string | undefined;

  static async take(paths: readonly (string | undefined)[], log: Log): Promise<OutputClaim> {
    const claim = new OutputClaim();
    try {
      for (const path of paths) if (path !== undefined) await claim.add(path, log);
    } catch (error) {
      claim.release();
      throw error;
    }
    return claim;
  }

  /** Call it before writing. A run that was suspended for long may have been taken for dead. */
  check(): void {
    if (performance.now() - this.beaten > BEAT_MS) this.beat();
    if (this.lost === undefined) return;
    throw new InputError(`The lock on ${this.lost} was removed, so another run may be writing it. This one stops.`);
  }

  release(): void {
    clearInterval(this.timer);
    for (const lock of this.locks.values()) removeTemporary(lock);
    this.locks.clear();
  }

  private async add(path: string, log: Log): Promise<void> {
    const file = await realpath(path).catch(() => path);
    for (let attempt = 1; ; attempt++) {
      const lock = `${file}.${ownerTag()}${SUFFIX}`;
      markTemporary(lock);
      try {
        closeSync(openSync(lock, 'wx'));
      } catch (error) {
        unmarkTemporary(lock);
        throw outputError(path, error);
      }
      this.locks.set(path, lock);
      const rival = await findRival(file, lock, log);
      if (rival === undefined) return;
      this.locks.delete(path);
      removeTemporary(lock);
      if (attempt === ATTEMPTS) throw busyOutput(path, rival);
      // Two that start together see each other. Both step back, and one returns first.
      await sleep(10 + 100 * Math.random());
    }
  }

  private beat(): void {
    this.beaten = performance.now();
    for (const [path, lock] of this.locks) {
      try {
        utimesSync(lock, new Date(), new Date());
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') this.lost = path;
      }
    }
  }
}
