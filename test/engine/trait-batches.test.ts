import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom, toArray } from 'rxjs';
import { expect, test, vi } from 'vitest';
import { convert } from '../../commands/convert.js';
import { merge } from '../../commands/merge.js';
import { openScan } from '../../commands/scan/open-scan.js';
import { prepareScan } from '../../commands/scan/prepare-scan.js';
import { scan } from '../../commands/scan/scan.js';
import { scanToFiles } from '../../commands/scan/scan-to-files.js';
import { scratchFolder } from '../shared-data.js';
import { smallCohort, sourceOf } from './small-cohort.js';

// The plan sees this much spare memory, so that a small study goes in batches.
const spare = vi.hoisted(() => ({ bytes: Number.POSITIVE_INFINITY }));
vi.mock('../../src/engine/run/memory-plan.js', async (original) => ({
  ...(await original<object>()),
  spareBytes: () => spare.bytes,
  fitsMemory: () => spare.bytes === Number.POSITIVE_INFINITY,
}));
vi.mock('../../src/resources/garbage.js', () => ({ collectGarbage: () => {} }));
const [NONE, SOME, ALL] = [0, 2 ** 20, Number.POSITIVE_INFINITY];

const folder = scratchFolder();
const save = (name, lines) => {
  writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  return join(folder, name);
};
const cohort = smallCohort({ samples: 160, variants: 36 });
const { IID, random } = cohort;
const ids = cohort.genotypes.map((_, j) => `v${j}`);
const holed = (values) => values.map((value) => (random.uniform() < 0.25 ? Number.NaN : value));
const normal = () => IID.map(() => random.normal());
const constant = IID.map(() => 1);
const traits = {
  lost: constant,
  a: normal(),
  b: holed(normal()),
  c: holed(cohort.pheno.binomial),
  d: normal(),
  gone: constant,
  e: holed(normal()),
  f: cohort.pheno.binomial,
};
const names = Object.keys(traits);
const table = (name, columns) =>
  save(name, [
    Object.keys(columns).join('\t'),
    ...IID.map((_, at) =>
      Object.values(columns)
        .map((values) => values[at])
        .join('\t'),
    ),
  ]);
const source = sourceOf(
  cohort,
  ids.map((_, j) => (j < 18 ? '1' : '2')),
);
const geno = join(folder, 'cohort.bed');
await convert({ geno: source, out: geno });
const base = {
  geno,
  pheno: table('traits.tsv', { IID, ...traits }),
  covar: table('covariates.tsv', cohort.covar),
  trait: names,
  splits: 2,
  threads: 1,
};
const setOf = (j) => `g${5 - Math.floor(j / 6)}`;
const plain = { ...base, sets: save('sets.txt', ids.map((id, j) => `${setOf(j)}\t${id}`).sort()) };
for (const name of names) {
  const rows = [1, 2].map((chrom) => [chrom, ...IID.map(() => 0.3 * random.normal())].join(' '));
  save(`${name}.loco`, [['FID_IID', ...IID.map((id) => `${id}_${id}`)].join(' '), ...rows]);
}
const loco = save(
  'pred.list',
  names.map((name) => `${name} ${name}.loco`),
);
const annotations = save(
  'annotations',
  ids.map((id, j) => `${id} G${Math.floor(j / 18)} ${j % 2 ? 'LoF' : 'missense'}`),
);
const pairs = IID.flatMap((id, at) => (at % 2 ? [`${IID[at - 1]}\t${id}\t0.25`] : []));

async function within(bytes, run, options) {
  spare.bytes = bytes;
  const lines = [];
  const note = (line) => lines.push(line);
  const outcome = await run({ ...options, log: { info: note, warn: note } });
  const batches = Number(/go in (\d+) batches/.exec(lines.join())?.[1] ?? 1);
  return { outcome, batches, lines: lines.filter((line) => !/batches/.test(line)) };
}

test.each([
  ['dc', plain],
  ['filters', { ...plain, tests: ['omni', 'skat'], maf: 0.06, prune: 0.3 }],
  ['masks', { ...base, annotations, maf: 0.02, maskMaf: [0.1, 0.5], tests: ['burden', 'carriers'], followUp: 0.1 }],
  ['--loco', { ...plain, loco, tests: ['ssq'] }],
  ['--kinship', { ...plain, kinship: save('pairs.kin0', ['IID1\tIID2\tKINSHIP', ...pairs]) }],
])(
  'with %s, batches change no result, count or log line, and each trait has the rows of its own scan',
  async (_, options) => {
    const whole = await within(ALL, scan, options);
    const divided = await within(NONE, scan, options);
    expect([whole.batches, divided.batches]).toEqual([1, 6]);
    expect(whole.outcome.rows.filter(({ status }) => status === 'ok').length).toBeGreaterThan(20);
    expect(divided.outcome).toEqual(whole.outcome);
    expect(divided.lines).toEqual(whole.lines);
    const alone = await within(ALL, scan, { ...options, trait: ['e'] });
    expect(whole.outcome.rows.filter(({ trait }) => trait === 'e')).toEqual(alone.outcome.rows);
  },
);

test("the stream keeps each set's traits together, and its progress rises to the end", async () => {
  const streamed = async (options) => {
    const seen = [];
    const prepared = await prepareScan({ ...options, onProgress: (progress) => seen.push(progress) });
    const results = await lastValueFrom(prepared.results({ skip: (set) => set === 2 }).pipe(toArray()));
    await prepared.close();
    return { results, seen };
  };
  const { outcome, batches } = await within(SOME, streamed, plain);
  expect(batches).toBeGreaterThan(1);
  expect(outcome.results).toEqual((await within(ALL, streamed, plain)).outcome.results);
  const fractions = outcome.seen.map(({ fraction }) => fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(outcome.seen.at(-1)).toEqual({ fraction: expect.closeTo(1, 9), setsDone: 5, variantsRead: 36 });
});

const OUTPUTS = ['out', 'splitsOut', 'variantsOut', 'gwasOut', 'writeSplits'];
const filesOf = (name, keys = OUTPUTS) =>
  Object.fromEntries(keys.map((key) => [key, join(folder, `${name}-${key}.tsv`)]));
const contents = (files) => Object.values(files).map((path) => readFileSync(path, 'utf8'));
const whole = filesOf('whole');
const { outcome: record } = await within(ALL, scanToFiles, { ...plain, ...whole });

test('every file is that of one batch', async () => {
  const files = filesOf('divided');
  const report = join(folder, 'report.html');
  const { outcome, batches } = await within(SOME, scanToFiles, { ...plain, ...files, report });
  expect(batches).toBeGreaterThan(1);
  expect(contents(files)).toEqual(contents(whole));
  expect(outcome.topSets).toEqual(record.topSets);
  expect(existsSync(report)).toBe(true);
});

test.each([
  [NONE, SOME],
  [SOME, NONE],
  [NONE, ALL],
  [ALL, NONE],
])('a scan that is stopped with %d bytes to spare resumes with %d', async (before, after) => {
  const files = filesOf(`resumed-${before}-${after}`, OUTPUTS.slice(0, 3));
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0.7 && controller.abort();
  await expect(
    within(before, scanToFiles, { ...plain, ...files, signal: controller.signal, onProgress }),
  ).rejects.toThrow();
  const { outcome, lines } = await within(after, scanToFiles, { ...plain, ...files, resume: true });
  expect(lines.join()).toMatch(/Sets already finished.*: [1-6]/);
  expect(contents(files)).toEqual(contents(whole).slice(0, 3));
  expect(outcome.droppedVariantsByTrait).toEqual(record.droppedVariantsByTrait);
});

test('shards that had different batches merge into the whole', async () => {
  const shards = [NONE, ALL].map((_, at) => join(folder, `shard${at}.tsv`));
  for (const [at, bytes] of [NONE, ALL].entries())
    await within(bytes, scanToFiles, { ...plain, shard: `${at + 1}/2`, out: shards[at] });
  const out = join(folder, 'merged.tsv');
  await merge({ parts: shards, out });
  expect(readFileSync(out, 'utf8')).toBe(readFileSync(whole.out, 'utf8'));
});

test('what cannot go in batches is refused by name', async () => {
  const stream = { ...source, name: 'my stream', chunks: (request) => source.chunks(request), fetch: undefined };
  await expect(within(NONE, scan, { ...plain, geno: stream })).rejects.toThrow(
    /8 traits at once.*my stream can be read only once/,
  );
  await expect(within(NONE, openScan, plain)).rejects.toThrow(/openScan has one study/);
  expect((await within(ALL, scan, { ...plain, geno: stream })).batches).toBe(1);
});

test('a trait table that cannot fit is refused before it is read', async () => {
  const iid = Array.from({ length: 5000 }, (_, sample) => `s${sample}`);
  const pheno = save('wide.tsv', [
    ['IID', ...iid.slice(0, 1000)].join('\t'),
    ['s1', ...Array(1000).fill(1)].join('\t'),
  ]);
  const geno = sourceOf({ IID: iid, genotypes: [iid.map((_, sample) => sample % 3)], countsAlleles: true });
  await expect(scan({ geno, pheno, memory: '60M' })).rejects.toThrow(
    /1000 traits and covariates of 5000 samples.*--trait/,
  );
});
