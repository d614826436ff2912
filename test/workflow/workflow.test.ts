import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { writeWorkflow } from '../../commands/workflow.js';
import { InputError } from '../../src/errors.js';
import { scratchFolder } from '../shared-data.js';
import { writeCohort } from './small-cohort.js';

const folder = scratchFolder();
const at = (...names) => join(folder, ...names);
writeCohort(at('cohort'), { samples: 40, variants: 20, trait: 'y' });
const scan = { geno: at('cohort.vcf'), pheno: at('cohort.tsv'), out: at('genes.tsv') };
const configOf = (dir) => JSON.parse(readFileSync(join(dir, 'config.json'), 'utf8'));

test('options become the flags of scan, and a VCF is converted unless that is turned off', async () => {
  const dir = at('deep', 'job');
  await writeWorkflow({ ...scan, dir, maxMaf: 0.4, tests: ['dc', 'skat'], rint: true, memory: '1.5G' });
  expect(configOf(dir)).toMatchObject({
    scan: [`--pheno=${scan.pheno}`, '--max-maf=0.4', '--tests=dc,skat', '--rint'],
    convert: [scan.geno],
    inputs: [scan.geno, scan.pheno],
    memoryMb: 1536,
  });
  await writeWorkflow({ ...scan, dir, convert: false });
  expect(configOf(dir).convert).toEqual([]);
});

test('writing again keeps the edits to the profile', async () => {
  await writeWorkflow({ ...scan, dir: at('edited') });
  writeFileSync(at('edited', 'slurm', 'config.yaml'), 'jobs: 5\n');
  await writeWorkflow({ ...scan, dir: at('edited'), shards: 4 });
  expect(readFileSync(at('edited', 'slurm', 'config.yaml'), 'utf8')).toBe('jobs: 5\n');
  expect(configOf(at('edited')).shards).toBe(4);
});

test.each([
  ['Snakefile', 'rule all:', /not from cauchyflow/],
  ['config.json', '{"mine": 1}', /not from cauchyflow/],
  ['config.json', '{"format": "cauchyflow-workflow", "formatVersion": 2}', /Upgrade/],
])('a %s that holds %s is left alone', async (name, text, message) => {
  const dir = at(`taken ${text.length}`);
  mkdirSync(dir);
  writeFileSync(join(dir, name), text);
  await expect(writeWorkflow({ ...scan, dir })).rejects.toThrow(message);
  expect(readFileSync(join(dir, name), 'utf8')).toBe(text);
});

test.each([
  [{ geno: '-' }, /must be a file/],
  [{ trait: ['height'] }, /height/],
  [{ pheno: at('absent.tsv') }, /absent\.tsv/],
  [{ out: undefined }, /--out/],
  [{ out: scan.pheno }, /replace the input/],
  [{ screen: () => [0] }, /in memory/],
  [{ covarNames: ['a,b'] }, /comma/],
  [{ shards: 0 }, /--shards/],
  [{ dir: at('$(x)') }, /character \$/],
])('%o is refused before anything is written', async (change, message) => {
  const options = { ...scan, dir: at('refused'), ...change };
  const writing = writeWorkflow(options);
  await expect(writing).rejects.toThrow(message);
  await expect(writing).rejects.toThrow(InputError);
  expect(existsSync(options.dir)).toBe(false);
});

const FORGOTTEN = 'echo "slurm_load_jobs error: Invalid job id specified" >&2; exit 1';

test.skipIf(process.platform === 'win32').each([
  ['echo PENDING', 'exit 1', 'running'],
  ['echo COMPLETING', 'exit 1', 'running'],
  ['echo COMPLETED', 'exit 1', 'success'],
  ['echo OUT_OF_MEMORY', 'exit 1', 'failed'],
  ['echo "Socket timed out" >&2; exit 1', 'exit 1', 'running'],
  [FORGOTTEN, 'echo COMPLETED', 'success'],
  [FORGOTTEN, 'echo "CANCELLED by 1000"', 'failed'],
  [FORGOTTEN, 'exit 1', 'failed'],
])('when squeue does `%s` and sacct `%s`, the job is %s', (squeue, sacct, status) => {
  mkdirSync(at('bin'), { recursive: true });
  for (const [name, body] of Object.entries({ squeue, sacct }))
    writeFileSync(at('bin', name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  const env = { PATH: at('bin') + delimiter + process.env.PATH };
  expect(execFileSync('sh', ['workflow/slurm/status.sh', '7'], { env, encoding: 'utf8' })).toBe(`${status}\n`);
});

test.skipIf(process.platform === 'win32')('a job on another cluster is followed and cancelled there', async () => {
  const dir = at('clusters');
  await writeWorkflow({ ...scan, dir });
  mkdirSync(at('far'));
  const answer = (there) => `case "$*" in *--clusters=far*--jobs=7\\ *) ${there} ;; *) echo FAILED ;; esac`;
  const programs = { squeue: answer('echo "CLUSTER: far"'), sacct: answer('echo COMPLETED'), scancel: 'echo "$*"' };
  for (const [name, body] of Object.entries(programs))
    writeFileSync(at('far', name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  const options = { cwd: dir, env: { PATH: at('far') + delimiter + process.env.PATH }, encoding: 'utf8' };
  expect(execFileSync('sh', ['slurm/status.sh', '7;far'], options)).toBe('success\n');
  const cancelled = execFileSync(join(dir, 'slurm/cancel.sh'), ['7;far', '8'], options);
  expect(cancelled.trim().split('\n').sort()).toEqual(['--clusters=far 7', '8']);
});

test('the profile of Snakemake 8 is that of 7, under the names of the cluster-generic executor', async () => {
  await writeWorkflow({ ...scan, dir: at('both') });
  const settings = (name) => readFileSync(at('both', 'slurm', name), 'utf8').replace(/^#.*\n/gm, '');
  const renamed = settings('config.yaml')
    .replace(/^cluster:/m, 'cluster-submit:')
    .replace(/^cluster-(\w+):/gm, 'cluster-generic-$1-cmd:');
  expect(settings('config.v8+.yaml')).toBe(`executor: cluster-generic\n${renamed}`);
});
