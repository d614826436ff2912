import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { lastValueFrom, toArray } from 'rxjs';
import { expect, test, vi } from 'vitest';
import { merge } from '../../commands/merge.js';
import { prepareScan } from '../../commands/scan/prepare-scan.js';
import { scanToFiles } from '../../commands/scan/scan-to-files.js';
import { Random } from '../../src/stats/random.js';
import { writeCohort } from '../cli/command.js';
import { scratchFolder } from '../shared-data.js';

const [SAMPLES, VARIANTS] = [120, 96];
const folder = writeCohort(scratchFolder(), { samples: SAMPLES });
const at = (name) => join(folder, name);
const random = new Random('same rows');
const range = (count) => [...Array(count).keys()];

function write(name, lines) {
  writeFileSync(at(name), `${lines.join('\n')}\n`);
  return at(name);
}

// Every fifth variant lacks a few calls.
const bed = readFileSync(at('c.bed'));
for (let variant = 1; variant < VARIANTS; variant += 5) bed[3 + (variant * SAMPLES) / 4 + random.below(30)] = 0x55;
writeFileSync(at('c.bed'), bed);

const ids = range(SAMPLES).map((sample) => `s${sample}`);
const predictions = write('y.loco', [
  `FID_IID ${ids.map((id) => `${id}_${id}`).join(' ')}`,
  ...[1, 2].map((chromosome) => `${chromosome} ${ids.map(() => (random.normal() / 9).toFixed(3)).join(' ')}`),
]);
const overlapping = range(VARIANTS).flatMap((variant) => [
  `near${Math.floor(variant / 10)} rs${variant}`,
  `far${variant < VARIANTS / 2 ? 'A' : 'B'}${variant % 3} rs${variant}`,
]);

const some = (choices) =>
  fc.record(Object.fromEntries(Object.entries(choices).map(([name, values]) => [name, fc.constantFrom(...values)])), {
    requiredKeys: [],
  });
const sets = fc.constantFrom({ sets: at('sets.txt') }, { sets: write('overlapping.txt', overlapping) }, { tile: 11 });
const flags = some({
  loco: [write('pred.list', [`height ${predictions}`, `ill ${predictions}`])],
  covar: [write('covar.tsv', ['IID\tage', ...ids.map((id) => `${id}\t${random.below(60)}`)])],
  remove: [write('remove.txt', ids.slice(0, 9))],
  exclude: [write('exclude.txt', ['rs3', 'rs47', 'rs50', 'rs95'])],
  weights: [write('weights.tsv', ['variant\tweight', ...range(VARIANTS - 5).map((id) => `rs${id}\t${1 + (id % 4)}`)])],
  maf: [0.15, 0.3],
  maxMaf: [0.4],
  maxMissing: [0.01],
  hwe: [0.2],
  prune: [0.02],
  collapseMac: [0, 40],
  screen: ['dcsis', 'none'],
  select: [3],
  repeats: [2],
  seed: [2, 3],
  law: ['asymptotic'],
  condition: [write('condition.txt', ['rs5', 'rs60'])],
  tests: [['dc', 'skat', 'burden'], ['skato', 'cct'], ['dc', 'minp'], ['omni']],
});
const resources = some({ chunkSize: [1, 5, 13, 50], threads: [1, 1, 1, 2], memory: ['900M', '8G'] });
const piece = fc.record({ before: resources, after: resources, stopAfter: fc.nat(6) });

async function scanInTwoGoes(options, { before, after, stopAfter }) {
  const stop = new AbortController();
  const onProgress = ({ setsDone }) => setsDone > stopAfter && stop.abort();
  await scanToFiles({ ...options, ...before, signal: stop.signal, onProgress }).catch((error) => {
    if (error !== stop.signal.reason) throw error;
  });
  const stopped = existsSync(`${options.out}.checkpoint`);
  return { stopped, record: await scanToFiles({ ...options, ...after, resume: true }) };
}

test('chunk size, threads, memory, shards and resuming change no row', async () => {
  let resumed = 0;
  const property = fc.asyncProperty(sets, flags, fc.array(piece, { minLength: 1, maxLength: 3 }), async (...drawn) => {
    const [chosenSets, chosenFlags, pieces] = drawn;
    const options = { geno: at('c.bed'), pheno: at('traits.tsv'), splits: 3, maxResamples: 200, threads: 1 };
    Object.assign(options, chosenSets, chosenFlags);
    const whole = await scanToFiles({ ...options, out: at('whole.tsv') });
    const parts = pieces.map((_, place) => at(`part${place}.tsv`));
    for (const [place, out] of parts.entries()) {
      const { stopped } = await scanInTwoGoes(
        { ...options, shard: `${place + 1}/${parts.length}`, out },
        pieces[place],
      );
      if (stopped) resumed++;
    }
    const merged = await merge({ parts, out: at('merged.tsv') });
    expect(readFileSync(at('merged.tsv'), 'utf8')).toBe(readFileSync(at('whole.tsv'), 'utf8'));
    expect(merged.topSets).toEqual(whole.topSets);
    expect(merged.summary).toEqual(whole.summary);
  });
  await fc.assert(property, { seed: 12, numRuns: Number(process.env.CAUCHYFLOW_RUNS ?? 10), endOnFailure: true });
  expect(resumed).toBeGreaterThan(5);
});

test("a set too large for one thread's share of the memory is tested alone", async () => {
  const large = writeCohort(folder, { sets: 3, perSet: 80 });
  const inputs = { geno: 'c.bed', pheno: 'traits.tsv', sets: 'sets.txt' };
  const paths = Object.fromEntries(Object.entries(inputs).map(([option, name]) => [option, join(large, name)]));
  async function scanOn(threads, workBytes) {
    const prepared = await prepareScan({ ...paths, trait: ['height'], screen: 'none', splits: 2, threads });
    const { runtime } = prepared;
    const alone = vi.spyOn(runtime, 'runAlone');
    if (workBytes) runtime.plan.workBytes = workBytes;
    const results = await lastValueFrom(prepared.results().pipe(toArray()));
    await prepared.close();
    return { rows: results.map(({ row }) => row), alone: alone.mock.calls.length, most: runtime.plan.aloneWorkBytes };
  }
  const one = await scanOn(1);
  expect(one.rows.filter(({ status }) => status === 'ok')).toHaveLength(3);
  expect(await scanOn(2, 2 ** 17)).toEqual({ ...one, alone: 3 });
});
