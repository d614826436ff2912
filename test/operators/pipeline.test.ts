import { readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { filter, firstValueFrom, lastValueFrom, map, of, toArray } from 'rxjs';
import { describe, expect, test } from 'vitest';
import * as flow from '../../index.js';
import { writeBed } from '../../src/formats/bed/write-bed.js';
import { smallCohort, sourceOf } from '../engine/small-cohort.js';
import { scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const cohort = smallCohort({ samples: 80, variants: 3000, least: 0.2 });
const traits = { pheno: cohort.pheno, trait: ['gaussian'], collapseMac: 0 };
const BATCH = 10;

/** A source that keeps its variants in batches, and notes what is asked of it. */
function countingSource() {
  const inner = sourceOf(cohort);
  const seen = { chunks: 0, ended: false, batches: new Set(), decoded: [] };
  const source = {
    ...inner,
    async *chunks() {
      try {
        for await (const chunk of inner.chunks({ chunkSize: BATCH })) {
          seen.chunks++;
          yield chunk;
        }
      } finally {
        seen.ended = true;
      }
    },
    fetch(keys) {
      for (const index of keys.index) seen.batches.add(Math.floor(index / BATCH));
      seen.decoded.push(...keys.index);
      return inner.fetch(keys);
    },
  };
  return { source, seen };
}

async function compose(source, { runtime, between = map((set) => set), chunks = map((chunk) => chunk), ...options }) {
  const study = await flow.loadStudy(source, { ...traits, ...options });
  const sets = await flow.loadSets(options);
  const survey = await flow.surveySets(sets, source);
  return flow
    .readGenotypes(source, { runtime })
    .pipe(
      chunks,
      flow.accumulateScores(study, { runtime }),
      flow.screenSets(sets, study, { runtime, survey }),
      between,
      flow.materializeSelected(source, { runtime }),
      flow.testQuadraticForms(study, { runtime }),
      flow.combineCauchy(study, { allVariants: true }),
    );
}

const all = (observable) => lastValueFrom(observable.pipe(toArray()));
const inline = () => flow.createRuntime({ threads: 1 });

test('the operators, composed by hand on the default runtime, give what scan gives', async () => {
  const source = sourceOf(cohort);
  const results = await all(await compose(source, { tile: 70 }));
  expect(results.length).toBe(5);
  expect(results.map(({ row }) => row)).toEqual(
    (await flow.scan({ geno: source, ...traits, tile: 70, threads: 1 })).rows,
  );
});

test('the second read touches only the selected variants and their batches', async () => {
  const { source, seen } = countingSource();
  const [{ row, variants }] = await all(await compose(source, { runtime: inline(), select: 4 }));
  const selected = variants.map(({ variant }) => Number(variant.slice(1))).sort((a, b) => a - b);
  expect(row).toMatchObject({ n_variants: 3000, n_selected: 4, status: 'ok' });
  expect(selected.length).toBeLessThanOrEqual(40);
  expect(seen.decoded).toEqual(selected);
  expect(seen.batches).toEqual(new Set(selected.map((index) => Math.floor(index / BATCH))));
  expect(seen.chunks).toBe(300);
});

async function untilStill(count) {
  for (let before = -1; before !== count(); ) {
    before = count();
    for (let turn = 0; turn < 200; turn++) await nextTurn();
  }
}

test('a slow consumer slows the reader', async () => {
  const { source, seen } = countingSource();
  const runtime = inline();
  let letGo;
  const gate = new Promise((resolve) => {
    letGo = resolve;
  });
  const results = all((await compose(source, { runtime, tile: 1 })).pipe(flow.mapPaced(() => gate, { runtime })));
  await untilStill(() => seen.chunks);
  expect(seen.chunks).toBeGreaterThan(0);
  expect(seen.chunks).toBeLessThan(25);
  letGo();
  expect((await results).length).toBeGreaterThanOrEqual(300);
  expect(seen.chunks).toBe(300);
});

test('so does a slow loop, which does not hold up another pipeline on its runtime', async () => {
  const { source, seen } = countingSource();
  const runtime = inline();
  const iterator = flow.toAsyncIterable(await compose(source, { runtime, tile: 1 }), { runtime });
  await iterator.next();
  await untilStill(() => seen.chunks);
  expect(seen.chunks).toBeLessThan(100);
  expect(await all(await compose(sourceOf(cohort), { runtime, select: 2 }))).toHaveLength(1);
  await iterator.return();
  await untilStill(() => seen.chunks);
  expect(seen).toMatchObject({ ended: true, chunks: expect.toSatisfy((chunks) => chunks < 100) });
});

test('chunks and sets dropped by a plain filter stall nothing', async () => {
  const results = await all(
    await compose(countingSource().source, {
      runtime: inline(),
      tile: 50,
      select: 3,
      chunks: filter(({ variants }) => variants.index[0] % 100 === 0),
      between: filter(({ setIndex }) => setIndex !== 1),
    }),
  );
  expect(results.map(({ row }) => row.n_variants)).toEqual([50, 50, 50, 50, 50]);
});

test('mapPaced keeps the order, limits its calls and passes an error on', async () => {
  let running = 0;
  let most = 0;
  const slowly = async (delay) => {
    most = Math.max(most, ++running);
    await sleep(delay);
    running--;
    return delay;
  };
  expect(await all(of(20, 1, 10, 0, 5).pipe(flow.mapPaced(slowly, { concurrency: 2 })))).toEqual([20, 1, 10, 0, 5]);
  expect(most).toBe(2);
  await expect(all(of(1).pipe(flow.mapPaced(() => Promise.reject(new Error('no')))))).rejects.toThrow('no');
});

test("a source's error reaches the caller", async () => {
  const geno = { ...sourceOf(cohort), fetch: () => Promise.reject(new Error('gone')) };
  await expect(flow.scan({ geno, ...traits, threads: 2 })).rejects.toThrow('gone');
});

describe.skipIf(process.platform !== 'linux')('ending early', () => {
  const workers = new Set();
  process.on('worker', (worker) => workers.add(worker.once('exit', () => workers.delete(worker))));
  const openFiles = () =>
    readdirSync('/proc/self/fd').filter((descriptor) => {
      try {
        return readlinkSync(`/proc/self/fd/${descriptor}`).startsWith(folder);
      } catch {
        return false;
      }
    });
  const bed = join(folder, 'cohort.bed');
  const written = writeBed(sourceOf(cohort), bed);

  test('unsubscribing closes files, workers and temporary folders', async () => {
    await written;
    const source = { ...(await flow.openGenotypes(bed)), fetch: undefined };
    const prepared = await flow.prepareScan({
      geno: source,
      ...traits,
      tile: 1,
      threads: 2,
      chunkSize: 10,
      tmp: folder,
    });
    const during = await firstValueFrom(
      prepared
        .results()
        .pipe(map(() => ({ files: openFiles().length, names: readdirSync(folder), workers: workers.size }))),
    );
    expect(during.files).toBeGreaterThan(0);
    expect(during.names.some((name) => name.startsWith('cauchyflow-'))).toBe(true);
    expect(during.workers).toBe(2);
    await prepared.close();
    expect(workers.size).toBe(0);
    await expect.poll(openFiles).toEqual([]);
    expect(readdirSync(folder).sort()).toEqual(['cohort.bed', 'cohort.bim', 'cohort.fam']);
  });

  test('so does an AbortSignal', async () => {
    await written;
    const controller = new AbortController();
    const onProgress = ({ setsDone }) => setsDone > 3 && controller.abort();
    const scanned = flow.scan({
      geno: bed,
      ...traits,
      tile: 1,
      threads: 2,
      chunkSize: 10,
      signal: controller.signal,
      onProgress,
    });
    await expect(scanned).rejects.toMatchObject({ name: 'AbortError' });
    expect(workers.size).toBe(0);
    await expect.poll(openFiles).toEqual([]);
  });
});
