import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, it } from 'vitest';
import { Random } from '../../src/stats/random.js';
import { COHORT, MAIN, run, start, writeCohort } from '../cli/command.js';
import { scratchFolder } from '../shared-data.js';

const SETS = 400;
const folder = writeCohort(scratchFolder(), { samples: 600, sets: SETS, perSet: 40 });
const TABLES = { out: 'out.parquet', 'splits-out': 'splits.tsv', 'variants-out': 'variants.arrow' };
const FILES = [...Object.values(TABLES), 'out.parquet.run.json'].sort();

/** Makes the folder `name`, and gives the flags that write every table into it. */
function outputsIn(name) {
  mkdirSync(join(folder, name, 'tmp'), { recursive: true });
  return Object.entries(TABLES)
    .map(([flag, file]) => `--${flag} ${name}/${file}`)
    .join(' ');
}

const scanInto = (name) => `scan ${COHORT} ${outputsIn(name)} --tmp ${name}/tmp`;
const checkpointOf = (name) => join(folder, name, 'out.parquet.checkpoint');
const listing = (name) => readdirSync(join(folder, name)).filter((file) => file !== 'tmp');

function succeed(line) {
  const { status, stderr } = run(folder, line);
  expect(status, stderr).toBe(0);
  return stderr;
}

function expectWholeScan(name) {
  expect(listing(name)).toEqual(FILES);
  for (const file of FILES)
    expect(readFileSync(join(folder, name, file)).equals(readFileSync(join(folder, 'whole', file))), file).toBe(true);
}

/** Sends `signal` as soon as `due` holds. */
async function stopWhen(line, due, signal) {
  const { child, ended } = start(folder, line);
  while (child.exitCode === null && !due()) await sleep(1);
  child.kill(signal);
  const end = await ended;
  expect(end.signal, end.stderr).toBe(signal);
  return end;
}

const holds = (name, bytes) => () => (statSync(checkpointOf(name), { throwIfNoEntry: false })?.size ?? 0) > bytes;
const setsResumed = (stderr) => Number(/Sets already finished: (\d+)/.exec(stderr)?.[1] ?? 0);

beforeAll(() => succeed(`${scanInto('whole')} --threads 1`));

it('gives the same bytes after SIGKILL at several moments', async () => {
  const random = new Random('kills');
  const line = `${scanInto('killed')} --resume`;
  const resumed = [];
  // The whole checkpoint takes about 10 kB a set.
  for (let kill = 0, bytes = 0; kill < 4; kill++) {
    bytes =
      (existsSync(checkpointOf('killed')) ? statSync(checkpointOf('killed')).size : 0) + 20_000 + random.below(400_000);
    const { stderr } = await stopWhen(`${line} --threads ${1 + (kill % 2)}`, holds('killed', bytes), 'SIGKILL');
    resumed.push(setsResumed(stderr));
    expect(listing('killed')).toEqual(['out.parquet.checkpoint']);
  }
  // The last kill comes while the tables are being written.
  await stopWhen(line, () => listing('killed').some((file) => file.endsWith('.partial')), 'SIGKILL');
  expect(resumed[0]).toBe(0);
  expect(resumed.slice(1).every((count, kill) => count > resumed[kill])).toBe(true);
  expect(setsResumed(succeed(`${line} --memory 600M`))).toBe(SETS + 1);
  expectWholeScan('killed');
});

it.each(['SIGINT', 'SIGTERM'])('keeps only the checkpoint after %s', async (signal) => {
  const line = scanInto(signal);
  const { stderr } = await stopWhen(line, holds(signal, 100_000), signal);
  expect(stderr).toContain('run the same command with --resume');
  await stopWhen(`${line} --resume`, () => listing(signal).some((file) => file.endsWith('.partial')), signal);
  expect(listing(signal)).toEqual(['out.parquet.checkpoint']);
  expect(readdirSync(join(folder, signal, 'tmp'))).toEqual([]);
  succeed(`${line} --resume`);
  expectWholeScan(signal);
});

it('leaves no journal when a scan to standard output is stopped', async () => {
  const tmp = join(folder, 'stdout-tmp');
  mkdirSync(tmp);
  const hasJournal = () => readdirSync(tmp).some((scratch) => existsSync(join(tmp, scratch, 'journal')));
  await stopWhen(`scan ${COHORT} --tmp stdout-tmp`, hasJournal, 'SIGINT');
  expect(readdirSync(tmp)).toEqual([]);
});

it('gives the same bytes as merged shards', () => {
  for (const shard of [1, 2, 3]) succeed(`${scanInto(`part${shard}`)} --shard ${shard}/3 --threads ${shard}`);
  succeed(`merge part3/out.parquet part1/out.parquet part2/out.parquet ${outputsIn('merged')}`);
  expectWholeScan('merged');
});

// A limit on the size of files fails a write halfway, as a full disk does, and needs no privileges.
it('keeps finished sets when there is no room for the checkpoint', () => {
  const line = scanInto('full');
  const limited = ['-c', 'ulimit -f 500 && exec "$@"', 'bash', process.execPath, MAIN, ...line.split(' ')];
  const { status, stderr } = spawnSync('bash', limited, { cwd: folder, encoding: 'utf8' });
  expect(stderr.match(/^error: .*/gm)).toEqual([expect.stringContaining('Cannot write full/out.parquet.checkpoint')]);
  expect(status).toBe(1);
  expect(listing('full')).toEqual(['out.parquet.checkpoint']);
  expect(setsResumed(succeed(`${line} --resume`))).toBeGreaterThan(10);
  expectWholeScan('full');
});

it.skipIf(!existsSync('/dev/full'))('keeps every set when there is no room for a table', () => {
  const line = scanInto('late');
  const { status, stderr } = run(folder, line.replace('late/splits.tsv', '/dev/full'));
  expect(stderr).toContain('error: Cannot write /dev/full: the disk is full');
  expect(status).toBe(1);
  expect(listing('late')).toEqual(['out.parquet.checkpoint']);
  expect(setsResumed(succeed(`${line} --resume`))).toBe(SETS + 1);
  expectWholeScan('late');
});
