import { execFile, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratchFolder } from '../shared-data.js';
import { writeCohort } from '../workflow/small-cohort.js';

const folder = scratchFolder();
// If any shell or pattern read these names, the run would fail or a file named "ran" would appear.
const AWKWARD = `it's "a" {shard} $(touch ran) \`touch ran\` %j`;
const home = join(folder, AWKWARD);
const hasSnakemake = spawnSync('snakemake', ['--version']).status === 0;

// With CI=true, Snakemake asks after its jobs every second and not every ten.
const run = (program, args, cwd = home) =>
  promisify(execFile)(program, args, { cwd, env: { ...process.env, CI: 'true' } });
const main = resolve('dist/cli/main.js');
const cauchyflow = (...args) => run(process.execPath, [main, ...args]);
const bytes = (name) => readFileSync(join(home, name));

function shardFiles(dir) {
  const shards = join(dir, 'shards');
  return existsSync(shards) ? readdirSync(shards, { recursive: true }).map((name) => join(shards, name)) : [];
}

const outputs = (name) => [
  `--out=${name}.parquet`,
  `--splits-out=${name}.splits.tsv`,
  `--variants-out=${name}.variants.csv`,
];

function expectSameTables(name, reference) {
  for (const ending of ['.parquet', '.splits.tsv', '.variants.csv'])
    expect(bytes(name + ending).equals(bytes(reference + ending)), ending).toBe(true);
}

beforeAll(() => mkdirSync(home));

describe.skipIf(!hasSnakemake && !process.env.CI)('the workflow on this machine', () => {
  const dir = join(folder, 'local job');
  const trait = '-{y}$HOME';
  const scan = ['--geno', `${AWKWARD}.vcf`, '--pheno', `${AWKWARD}.tsv`, `--trait=${trait}`, '--tile', '20'];
  const snakemake = () => run('snakemake', ['--cores', '2'], dir);
  const shardTimes = () => shardFiles(dir).map((path) => statSync(path).mtimeMs);

  test('converts, scans and merges to the bytes of one scan, whatever the names', async () => {
    writeCohort(join(home, AWKWARD), { samples: 200, variants: 400, trait });
    await cauchyflow('scan', ...scan, ...outputs('whole'));
    await cauchyflow('workflow', '--dir', dir, '--shards', '3', ...scan, ...outputs(AWKWARD), '--report=report.html');
    await snakemake();
    expectSameTables(AWKWARD, 'whole');
    expect(readdirSync(join(dir, 'converted'))).toHaveLength(1);
    expect(bytes('report.html').toString()).toContain('<title>cauchyflow report');
    expect(readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('ran'))).toEqual([]);
  });

  test('keeps finished shards when only the resources change, and restores a deleted result', async () => {
    const before = shardTimes();
    rmSync(join(home, `${AWKWARD}.parquet`));
    await cauchyflow(
      'workflow',
      '--dir',
      dir,
      '--shards=3',
      '--memory=2G',
      '--threads=2',
      ...scan,
      ...outputs(AWKWARD),
    );
    await snakemake();
    expect(shardTimes()).toEqual(before);
    expectSameTables(AWKWARD, 'whole');
  });

  test('scans anew when an input has changed', async () => {
    const before = bytes('whole.parquet');
    writeFileSync(
      join(home, `${AWKWARD}.tsv`),
      bytes(`${AWKWARD}.tsv`)
        .toString()
        .replace(/\ns0\t.*/, '\ns0\t2.5'),
    );
    await Promise.all([cauchyflow('scan', ...scan, ...outputs('whole')), snakemake()]);
    expect(bytes('whole.parquet').equals(before)).toBe(false);
    expectSameTables(AWKWARD, 'whole');
  });
});

describe.skipIf(!process.env.SLURM_CONF && !process.env.CI)('the workflow on Slurm (see .ci/slurm)', () => {
  const dir = join(folder, 'slurm job');
  const scan = ['--geno', 'cohort.bed', '--pheno', 'cohort.tsv', '--tile', '100', '--splits', '50', '--threads', '1'];

  /** The checkpoint's first line is its header, and each later one a finished set. */
  function firstShardHasFinishedSets() {
    const checkpoint = shardFiles(dir).find((path) => path.endsWith('/1.out.tsv.checkpoint'));
    return checkpoint !== undefined && readFileSync(checkpoint, 'latin1').split('\n').length > 3;
  }

  test('gives the bytes of one scan, though a job is killed', async () => {
    expect(process.env.SLURM_CONF, 'SLURM_CONF, from `.ci/slurm start`').toBeTruthy();
    writeCohort(join(home, 'cohort'), { samples: 400, variants: 20_000, trait: 'y' });
    await run('plink2', ['--vcf', 'cohort.vcf', '--make-bed', '--memory', '640', '--out', 'cohort']);
    await cauchyflow('workflow', '--dir', dir, '--shards', '2', ...scan, ...outputs('cluster'));

    const workflow = run('snakemake', ['--profile', 'slurm'], dir);
    const isRunning = () => workflow.child.exitCode === null;
    const killFirstShard = async () => {
      while (isRunning() && !firstShardHasFinishedSets()) await sleep(20);
      const { stdout } = await run('squeue', ['--noheader', '--name=cauchyflow-scan-shard=1', '--format=%i %Z']);
      const job = stdout.split('\n').find((line) => line.endsWith(dir));
      if (job) await run('scancel', ['--full', '--signal=KILL', job.split(' ')[0]]);
      return job;
    };
    const [{ stderr }, killed] = await Promise.all([workflow, killFirstShard()]);
    expect(killed, 'the job to kill, while it still ran').toBeDefined();
    expect(stderr).toContain('Trying to restart job');
    expect(readFileSync(join(dir, 'logs/scan-1.log'), 'utf8')).toMatch(/Sets already finished: [1-9]/);

    await cauchyflow('scan', ...scan, ...outputs('single'));
    expectSameTables('cluster', 'single');
    const record = (name) => bytes(`${name}.parquet.run.json`).toString().replaceAll(`"${name}.`, '".');
    expect(record('cluster')).toBe(record('single'));
  });
});
