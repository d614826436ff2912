import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';

export interface Host {
  readonly env: Readonly<Record<string, string | undefined>>;
  /** The cores of the process's CPU affinity. */
  readonly affinity: number;
  /** A system file's text, or nothing. */
  read(path: string): string;
}

export function readSystemFile(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** The CPU quota of our control group and of each one above it, in cores. Where there is none it is NaN or negative. */
function quotas({ read }: Host): number[] {
  return [...read('/proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(.*)$/gm)].flatMap(([, controllers, group]) => {
    if (controllers !== '' && !controllers.split(',').includes('cpu')) return [];
    const steps = group.split('/').filter((step) => step !== '');
    return Array.from({ length: steps.length + 1 }, (_, depth) => {
      const folder = ['/sys/fs/cgroup', ...(controllers === '' ? [] : ['cpu']), ...steps.slice(0, depth)].join('/');
      const [quota, period] =
        controllers === ''
          ? read(`${folder}/cpu.max`).split(' ')
          : [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)];
      return Number(quota) / Number(period);
    });
  });
}

/** The cores that this process was given, which on a shared node are fewer than those that it can see. */
export function allowedCores(
  host: Host = { env: process.env, affinity: availableParallelism(), read: readSystemFile },
): number {
  // Slurm sets the first only for a job that asked with --cpus-per-task.
  const slurm = Number(host.env.SLURM_CPUS_PER_TASK ?? host.env.SLURM_CPUS_ON_NODE);
  return Math.ceil(Math.min(host.affinity, ...[slurm, ...quotas(host)].filter((cores) => cores > 0)));
}
