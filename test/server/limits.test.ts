import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readFam } from '../../src/formats/shared/fam.js';
import { readSampleList } from '../../src/formats/shared/sample-list.js';
import { allowedCores } from '../../src/resources/cores.js';
import { COHORT, MAIN, run, writeCohort } from '../cli/command.js';
import { scratchFolder } from '../shared-data.js';

const folder = writeCohort(scratchFolder());

describe.runIf(process.platform === 'linux')('under ulimit -v', () => {
  const limited = (kibibytes, flags) =>
    spawnSync('bash', ['-c', `ulimit -v ${kibibytes} && exec "$0" "$1" scan ${flags}`, process.execPath, MAIN], {
      cwd: folder,
      encoding: 'utf8',
    });
  const unlimited = run(folder, `scan ${COHORT} --threads 1`).stdout;

  test.each([
    [8, `${COHORT} --threads 2`],
    [4, COHORT.replace('traits.tsv', '<(cat traits.tsv)')],
  ])('%i GB is enough for %s', (gibibytes, flags) => {
    const { status, stdout, stderr } = limited(gibibytes * 2 ** 20, flags);
    expect(status, stderr).toBe(0);
    expect(stdout).toContain('gene11');
    expect(stdout).toBe(unlimited);
  });

  test('too low a limit is refused with one that works', () => {
    const { status, stderr } = limited(2 * 2 ** 20, `${COHORT} --threads 3`);
    expect(status, stderr).toBe(2);
    expect(limited(/ulimit -v (\d+)/.exec(stderr)[1], `${COHORT} --threads 3`).stdout).toBe(unlimited);
  });
});

const V2 = { '/proc/self/cgroup': '0::/slurm/job\n', '/sys/fs/cgroup/slurm/job/cpu.max': 'max 100000\n' };
const v1 = (quota) => ({
  '/proc/self/cgroup': '5:memory:/other\n4:cpu,cpuacct:/job\n',
  '/sys/fs/cgroup/cpu/job/cpu.cfs_quota_us': `${quota}\n`,
  '/sys/fs/cgroup/cpu/job/cpu.cfs_period_us': '100000\n',
});

test.each([
  [{}, {}, 64],
  [{ SLURM_CPUS_PER_TASK: '4', SLURM_CPUS_ON_NODE: '16' }, {}, 4],
  [{ SLURM_CPUS_ON_NODE: '1' }, {}, 1],
  [{ SLURM_CPUS_PER_TASK: '128' }, {}, 64],
  [{ SLURM_CPUS_PER_TASK: '' }, V2, 64],
  [{}, { ...V2, '/sys/fs/cgroup/slurm/cpu.max': '250000 100000\n' }, 3],
  [{}, v1(50_000), 1],
  [{}, v1(-1), 64],
])('of 64 cores, %j and %j allow %i', (env, files, cores) => {
  expect(allowedCores({ env, affinity: 64, read: (path) => files[path] ?? '' })).toBe(cores);
});

test('too many samples are refused before their lines are parsed', async () => {
  // Parsing would stop at the line with one field, with another message.
  const path = join(folder, 'many.fam');
  writeFileSync(path, gzipSync(`${'a b\n'.repeat(200_000)}a\n\n${'a b\n'.repeat(9_800_000)}`, { level: 1 }));
  const message = '10000001 samples are past the limit';
  await expect(readFam(path)).rejects.toThrow(message);
  await expect(readSampleList(path, () => ({ idColumns: 2, isHeader: false }))).rejects.toThrow(message);
});
