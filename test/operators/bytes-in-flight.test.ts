import { setImmediate as nextTurn } from 'node:timers/promises';
import { lastValueFrom, tap, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import * as flow from '../../index.js';
import { planMemory } from '../../src/engine/run/memory-plan.js';
import { smallCohort, sourceOf } from '../engine/small-cohort.js';

const cohort = smallCohort({ samples: 4000, variants: 80, least: 0.2 });
const source = sourceOf(cohort);
const study = await flow.loadStudy(source, { pheno: cohort.pheno, trait: ['gaussian'], splits: 1 });
const sets = await flow.loadSets({ tile: 1 });
const survey = await flow.surveySets(sets, source);
const never = () => new Promise(() => {});

const inline = { runtime: flow.createRuntime({ threads: 1 }) };
const through = (items, operator) => lastValueFrom(flow.fromPaced(() => items, inline).pipe(operator, toArray()));
const chunks = await lastValueFrom(flow.readGenotypes(source, { ...inline, chunkSize: 10 }).pipe(toArray()));
const scored = await through(chunks, flow.accumulateScores(study, inline));
const screened = await through(scored, flow.screenSets(sets, study, { ...inline, survey }));
const materialized = await through(screened, flow.materializeSelected(source, inline));

/** A runtime whose jobs never finish, with this limit on the bytes between operators. */
function stalled(queueBytes) {
  const runtime = flow.createRuntime({ threads: 1 });
  return Object.assign(runtime, { plan: { ...runtime.plan, queueBytes }, run: never });
}

/** How many items pass `counter` before the pipeline stands still. */
async function passing(pipelineWith) {
  let count = 0;
  const subscription = pipelineWith(tap(() => count++)).subscribe();
  for (let turn = 0; turn < 50; turn++) await nextTurn();
  subscription.unsubscribe();
  return count;
}

// Ten variants of 4,000 calls, at four to a byte.
const GENOTYPE_BYTES = 10_000;

test.each([
  ['filterVariants', chunks, GENOTYPE_BYTES, (runtime) => flow.filterVariants({ maf: 0.01 }, { runtime })],
  ['accumulateScores', chunks, GENOTYPE_BYTES, (runtime) => flow.accumulateScores(study, { runtime })],
  ['materializeSelected', screened, 100, (runtime) => flow.materializeSelected({ fetch: never }, { runtime })],
  ['testQuadraticForms', materialized, GENOTYPE_BYTES, (runtime) => flow.testQuadraticForms(study, { runtime })],
])('%s counts the bytes that it holds', async (_, items, bytes, operator) => {
  const taken = (runtime) =>
    passing((counter) => flow.fromPaced(() => items, { runtime }).pipe(counter, operator(runtime)));
  expect(await taken(stalled(bytes))).toBe(1);
  expect(await taken(stalled(1e9))).toBe(4);
});

test.each([
  [1e9, 3],
  [250, 3],
  [200, 2],
  [1, 1],
])('with room for %d bytes, a chunk that completes every set lets out %i', async (queueBytes, expected) => {
  const runtime = stalled(queueBytes);
  const [whole] = await lastValueFrom(
    flow.readGenotypes(source, inline).pipe(flow.accumulateScores(study, inline), toArray()),
  );
  const slow = flow.mapPaced(never, { runtime, bytes: () => 100, mostWaiting: 3 });
  const count = await passing((counter) =>
    flow.fromPaced(() => [whole], { runtime }).pipe(flow.screenSets(sets, study, { runtime, survey }), counter, slow),
  );
  expect(count).toBe(expected);
});

test('screenSets gives back as many bytes as it took', async () => {
  const runtime = stalled(250);
  const slow = flow.mapPaced(never, { runtime, bytes: () => 100, mostWaiting: 100 });
  const count = await passing((counter) =>
    flow.fromPaced(() => scored, { runtime }).pipe(counter, flow.screenSets(sets, study, { runtime, survey }), slow),
  );
  // Each chunk completes one set.
  expect(count).toBe(3);
});

test.each([1, 2, 4])('the plan for %i threads keeps the queues to a small part of the memory', (threads) => {
  const { queueBytes, workBytes, retainBytes, recentBytes } = planMemory({ threads });
  expect(queueBytes).toBeGreaterThan(2 ** 20);
  expect(queueBytes).toBeLessThan(2 ** 30 / 10);
  expect(queueBytes + threads * workBytes + retainBytes + recentBytes).toBeLessThan(2 ** 30);
});
