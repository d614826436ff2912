import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { scanToFiles } from '../../commands/scan/scan-to-files.js';
import { earlyWorkers } from '../../src/engine/run/memory-plan.js';
import { createRuntime } from '../../src/engine/run/runtime.js';
import { WorkerPool } from '../../src/engine/run/worker-pool.js';
import { scratchFolder } from '../shared-data.js';
import { smallCohort, sourceOf } from './small-cohort.js';

const cohort = smallCohort({ samples: 200, variants: 10 });
const options = {
  geno: sourceOf(cohort),
  pheno: cohort.pheno,
  trait: ['gaussian'],
  threads: 2,
  out: join(scratchFolder(), 'out.tsv'),
};

let started: Set<unknown>;
const watch = (worker) => started.add(worker);
/** A worker that has exited has the thread ID −1. */
const alive = () => [...started].map((worker: { threadId: number }) => worker.threadId !== -1);
beforeEach(() => {
  started = new Set();
  process.on('worker', watch);
});
afterEach(() => {
  process.off('worker', watch);
});

test.each([
  [{ threads: 1, memory: '8G' }, 0],
  [{ threads: 2 }, 2],
  [{ threads: 2, memory: '400M' }, 0],
  [{ threads: 64 }, 0],
  [{ threads: 64, memory: '32G' }, 64],
])('with %o, %i workers start before the plan', (given, count) => {
  expect(earlyWorkers(given)).toBe(count);
});

test('the workers that start early are the ones that scan, and they end with it', async () => {
  expect((await scanToFiles(options)).tables.results.rows).toBe(1);
  expect(alive()).toEqual([false, false]);
});

test('they end when an input is refused', async () => {
  await expect(scanToFiles({ ...options, trait: ['absent'] })).rejects.toThrow(/absent/);
  expect(alive()).toEqual([false, false]);
});

test('they end when the plan has fewer threads', async () => {
  await createRuntime({ threads: 1 }).adopt(new WorkerPool(2));
  expect(alive()).toEqual([false, false]);
});
