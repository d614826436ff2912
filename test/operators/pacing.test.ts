import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  concat,
  concatMap,
  defer,
  from,
  identity,
  lastValueFrom,
  merge,
  mergeMap,
  NEVER,
  of,
  startWith,
  toArray,
} from 'rxjs';
import { expect, test } from 'vitest';
import { createRuntime, fromPaced, mapPaced } from '../../index.js';

const runtime = createRuntime({ threads: 1 });
const { queueBytes } = runtime.plan;
const all = (observable) => lastValueFrom(observable.pipe(toArray()));

async function settle() {
  for (let turn = 0; turn < 20; turn++) await nextTurn();
}

/** A source of 1,000 items, which counts those that were asked for. */
function counted() {
  const seen = { count: 0 };
  function* items() {
    while (seen.count < 1000) yield seen.count++;
  }
  return Object.assign(seen, { items: fromPaced(items, { runtime }) });
}

/** A step that finishes one call for each `letOneGo`. */
function gate(options = {}) {
  const calls = [];
  const step = mapPaced(() => new Promise((resolve) => calls.push(resolve)), { runtime, ...options });
  return { step, letOneGo: () => calls.shift()() };
}

test.each([
  [0.11, 10],
  [0.4, 3],
  [5, 1],
])('items of %d of the limit on bytes stop the reader at %i, and each that leaves lets one in', async (share, most) => {
  const source = counted();
  const { step, letOneGo } = gate({ concurrency: 100, bytes: () => share * queueBytes });
  const subscription = source.items.pipe(step).subscribe();
  await settle();
  expect(source.count).toBe(most);
  letOneGo();
  await settle();
  expect(source.count).toBe(most + 1);
  subscription.unsubscribe();
});

test('the bytes of every later step count together', async () => {
  const source = counted();
  const options = { concurrency: 100, bytes: () => 0.11 * queueBytes };
  const [first, second] = [gate(options), gate(options)];
  const subscription = source.items.pipe(first.step, second.step).subscribe();
  await settle();
  for (let moved = 0; moved < 6; moved++) first.letOneGo();
  await settle();
  expect(source.count).toBe(10);
  second.letOneGo();
  await settle();
  expect(source.count).toBe(11);
  subscription.unsubscribe();
});

test.each([
  ['straight', identity],
  ['through an asynchronous operator', concatMap(async (item) => item)],
  [
    'merged',
    (items) =>
      merge(
        fromPaced(() => [], { runtime }),
        items,
      ),
  ],
  [
    'after another source',
    (items) =>
      concat(
        fromPaced(() => [], { runtime }),
        items,
      ).pipe(concatMap(async (item) => item)),
  ],
  ['subscribed later', (items) => defer(async () => items).pipe(mergeMap(identity))],
])('a full queue stops a reader that is joined to it %s', async (_, join) => {
  const source = counted();
  const subscription = source.items.pipe(join, gate().step).subscribe();
  await settle();
  expect(source.count).toBeGreaterThanOrEqual(4);
  expect(source.count).toBeLessThan(10);
  subscription.unsubscribe();
});

test('a full queue with a source of another kind holds up no other pipeline', async () => {
  const stuck = NEVER.pipe(startWith(1, 2, 3, 4, 5, 6), gate().step).subscribe();
  const source = counted();
  source.items.subscribe();
  await settle();
  expect(source.count).toBe(1000);
  stuck.unsubscribe();
});

test('a step may run a pipeline of its own while its queue is full', async () => {
  const inner = async () => (await all(counted().items.pipe(mapPaced(identity, { runtime })))).length;
  expect(await all(from(Array(6)).pipe(mapPaced(inner, { runtime })))).toEqual(Array(6).fill(1000));
});

test('a concurrency that could never start a call is refused', () => {
  expect(() => of(1).pipe(mapPaced(identity, { concurrency: 0 }))).toThrow(/concurrency/);
});
