import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { scanToFiles } from '../../commands/scan/scan-to-files.js';
import { SILENT } from '../../src/log.js';
import { OutputClaim } from '../../src/resources/output-claim.js';
import { ownerTag } from '../../src/resources/owner.js';
import { COHORT, MAIN, run, writeCohort } from '../cli/command.js';
import { scratchFolder } from '../shared-data.js';

const root = scratchFolder();
const optionsIn = (folder) => ({
  geno: join(folder, 'c.bed'),
  pheno: join(folder, 'traits.tsv'),
  sets: join(folder, 'sets.txt'),
  out: join(folder, 'out.tsv'),
  threads: 1,
  chunkSize: 8,
});
const outputsIn = (folder) => readdirSync(folder).filter((name) => name.startsWith('out'));

/** Node's arguments for a scan that first runs `code`. */
function scanAfter(folder, code, flags) {
  const first = join(folder, 'first.mjs');
  writeFileSync(first, code);
  return ['--import', pathToFileURL(first).href, MAIN, 'scan', ...`${COHORT} --out out.tsv ${flags}`.split(' ')];
}

describe('two runs on one --out', () => {
  test('the second is refused, and the first is unharmed', async () => {
    const folder = writeCohort(root);
    let second;
    const onProgress = () => {
      if (existsSync(join(folder, 'out.tsv.checkpoint'))) second ??= run(folder, `scan ${COHORT} --out out.tsv`);
    };
    const record = await scanToFiles({ ...optionsIn(folder), onProgress });
    expect(second.status).toBe(2);
    expect(second.stderr).toContain(`Another run (process ${process.pid}) is writing out.tsv`);
    expect(record.tables.results.rows).toBe(26);
    expect(outputsIn(folder)).toEqual(['out.tsv', 'out.tsv.run.json']);
  });

  test('of two that start together, one goes on', async () => {
    const claims = await Promise.allSettled([1, 2].map(() => OutputClaim.take([join(root, 'both')], SILENT)));
    expect(claims.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    for (const { value } of claims) value?.release();
  });

  test("another machine's lock holds only while it is renewed", async () => {
    const out = join(root, 'far');
    const lock = `${out}.00000000-1-1-00000000.lock`;
    writeFileSync(lock, '');
    const beat = setInterval(() => utimesSync(lock, new Date(), new Date()), 50);
    await expect(OutputClaim.take([out], SILENT)).rejects.toThrow('of another machine');
    clearInterval(beat);
    utimesSync(lock, 0, 0);
    (await OutputClaim.take([out], SILENT)).release();
    expect(existsSync(lock)).toBe(false);
  });
});

test.each([
  ['rewritten', (path) => writeFileSync(path, readFileSync(path).fill(0, 100, 200))],
  ['cut off', (path) => truncateSync(path, 100)],
])('genotypes that are %s during a scan are an error, and leave no result', async (_, change) => {
  const folder = writeCohort(root);
  const options = optionsIn(folder);
  const onProgress = () => existsSync(`${options.out}.checkpoint`) && change(options.geno);
  await expect(scanToFiles({ ...options, onProgress })).rejects.toThrow(/c\.bed was changed, replaced or removed/);
  expect(outputsIn(folder)).toEqual([]);
});

test('a worker that dies is reported as that', () => {
  const folder = writeCohort(root);
  const endsAWorker = `import { Worker } from 'node:worker_threads';
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (...values) {
      this.once('online', () => this.terminate());
      return post.apply(this, values);
    };`;
  const { status, stderr } = spawnSync(process.execPath, scanAfter(folder, endsAWorker, '--threads 2'), {
    cwd: folder,
    encoding: 'utf8',
  });
  expect(stderr).toMatch(/^error: A worker thread died/m);
  expect(status).toBe(1);
  expect(existsSync(join(folder, 'out.tsv'))).toBe(false);
});

test.skipIf(process.platform === 'win32')('Ctrl-C ends a null fit that never would, and leaves nothing', async () => {
  const folder = writeCohort(root);
  const neverFits = `import { writeSync } from 'node:fs';
    const exp = Math.exp;
    Math.exp = (x) => {
      if (!new Error().stack.includes('fitNullModel')) return exp(x);
      writeSync(1, 'fitting');
      for (;;);
    };`;
  const child = spawn(process.execPath, scanAfter(folder, neverFits, '--threads 1'), { cwd: folder });
  await once(child.stdout, 'readable');
  expect(String(child.stdout.read())).toBe('fitting');
  child.stdout.resume();
  expect(outputsIn(folder)).toEqual([expect.stringMatching(/\.lock$/)]);
  child.kill('SIGINT');
  expect(await once(child, 'close')).toEqual([null, 'SIGINT']);
  expect(outputsIn(folder)).toEqual([]);
});

test("a later run removes a killed run's temporary files, and no others", async () => {
  const folder = writeCohort(root);
  const tmp = join(folder, 'tmp');
  const [machine] = ownerTag().split('-');
  const killed = `${machine}-${spawnSync(process.execPath, ['-v']).pid}-1-00000000`;
  const others = [`cauchyflow-${ownerTag()}`, 'cauchyflow-00000000-1-1-00000000', 'cauchyflow-mine'];
  for (const name of [`cauchyflow-${killed}`, ...others]) mkdirSync(join(tmp, name, 'spill'), { recursive: true });
  for (const kind of ['lock', 'partial']) writeFileSync(join(folder, `out.tsv.${killed}.${kind}`), '');
  await scanToFiles({ ...optionsIn(folder), tmp });
  expect(readdirSync(tmp).sort()).toEqual(others.sort());
  expect(outputsIn(folder)).toEqual(['out.tsv', 'out.tsv.run.json']);
});
