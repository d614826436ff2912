import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

// A temporary file's name says which process made it, so that a later run can tell whether it is still in use.

/** The machine, the process, when that started, and a random part. */
const TAG = /^([0-9a-f]{8})-(\d+)-(\d+)-[0-9a-f]{8}$/;

export interface Owner {
  readonly pid: number;
  /** Nothing is known here of a process on another machine, or in another container. */
  readonly state: 'running' | 'ended' | 'elsewhere';
}

function attempt(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** Process IDs are used again, but not with the same start. Undefined where the system does not tell. */
function processStatus(pid: number): { started: string; isZombie: boolean } | undefined {
  const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return stat ? { started: fields[19], isZombie: fields[0] === 'Z' } : undefined;
}

function machine(): string {
  const namespace = attempt(() => readlinkSync('/proc/self/ns/pid'));
  return createHash('sha256').update(`${hostname()} ${namespace}`).digest('hex').slice(0, 8);
}

function isRunning(pid: number, started: string): boolean {
  const status = processStatus(pid);
  if (status) return status.started === started && !status.isZombie;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Part of a file's name, different at every call. */
export const ownerTag = (): string =>
  [machine(), process.pid, processStatus(process.pid)?.started ?? 0, randomBytes(4).toString('hex')].join('-');

/** Who made the file `name`, if that is a tag between `prefix` and `suffix`. */
export function ownerOf(name: string, prefix: string, suffix = ''): Owner | undefined {
  if (!name.startsWith(prefix) || !name.endsWith(suffix)) return undefined;
  const [, place, id, started] = TAG.exec(name.slice(prefix.length, name.length - suffix.length)) ?? [];
  if (place === undefined) return undefined;
  const pid = Number(id);
  return { pid, state: place !== machine() ? 'elsewhere' : isRunning(pid, started) ? 'running' : 'ended' };
}
