import { cpSync, existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterEach, expect, test, vi } from 'vitest';
import { merge } from '../../commands/merge.js';
import { scanToFiles } from '../../commands/scan/scan-to-files.js';
import { SetScreener } from '../../src/engine/screen/set-screener.js';
import { RecordFile } from '../../src/results/checkpoint/record-file.js';
import { writeCohort } from '../cli/command.js';
import { scratchFolder } from '../shared-data.js';

const root = scratchFolder();
const folder = writeCohort(root, { sets: 400, perSet: 2 });
const at = (name) => join(folder, name);
const text = (name) => readFileSync(at(name), 'utf8');
const scan = { geno: at('c.bed'), pheno: at('traits.tsv'), sets: at('sets.txt'), trait: ['height'], threads: 1 };
const whole = await scanToFiles({ ...scan, out: at('whole.tsv'), splitsOut: at('whole.splits.tsv') });

cpSync(fileURLToPath(new URL('../released/fixtures/0.1.0', import.meta.url)), folder, { recursive: true });
const released = {
  geno: at('cohort.parquet'),
  pheno: at('cohort.traits.tsv'),
  covar: at('cohort.covariates.tsv'),
  genes: at('cohort.genes.txt'),
  splits: 2,
  tests: ['dc', 'skat'],
  threads: 1,
};

afterEach(() => vi.restoreAllMocks());

async function stopAfter(count, options) {
  const onProgress = ({ setsDone }) => {
    if (setsDone > count) throw new Error('enough');
  };
  await expect(scanToFiles({ ...options, onProgress })).rejects.toThrow('enough');
}

/** Writes the checkpoint `from` as `to`, after `edit` has had its header and sets. */
function rewrite(from, to, edit) {
  const records = text(from)
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line.slice(9)));
  edit(...records);
  rmSync(at(to), { force: true });
  const file = new RecordFile(at(to), 'wx+');
  for (const record of records) file.append(record);
  file.close();
}

function setCells({ columns }, { results }, cells) {
  const names = columns.results.map(({ name }) => name);
  for (const [name, cell] of Object.entries(cells)) results[0][0][names.indexOf(name)] = cell;
}

test('only sets that may be among the best keep their details, and the record loses none', async () => {
  await stopAfter(390, { ...scan, out: at('small.tsv') });
  expect(statSync(at('small.tsv.checkpoint')).size / 390).toBeLessThan(700);
  cpSync(at('small.tsv.checkpoint'), at('split.tsv.checkpoint'));
  expect((await scanToFiles({ ...scan, out: at('small.tsv'), resume: true })).topSets).toEqual(whole.topSets);
  await scanToFiles({ ...scan, out: at('split.tsv'), splitsOut: at('split.splits.tsv'), resume: true });
  expect(text('split.splits.tsv')).toBe(text('whole.splits.tsv'));
});

test('a fault of ours takes back the sets of its run, and keeps those of an earlier one', async () => {
  const options = { ...scan, out: at('fault.tsv'), resume: true, chunkSize: 4 };
  await stopAfter(3, options);
  const before = text('fault.tsv.checkpoint');
  const { screen } = SetScreener.prototype;
  vi.spyOn(SetScreener.prototype, 'screen').mockImplementation(function (set) {
    if (text('fault.tsv.checkpoint') !== before) throw new Error('a fault');
    return screen.call(this, set);
  });
  await expect(scanToFiles(options)).rejects.toThrow('a fault');
  expect(text('fault.tsv.checkpoint')).toBe(before);
  expect(existsSync(options.out)).toBe(false);
});

test('a set that lacked memory is tested again', async () => {
  await stopAfter(3, { ...scan, out: at('short.tsv') });
  rewrite('short.tsv.checkpoint', 'short.tsv.checkpoint', (header, set) =>
    setCells(header, set, { p_dc: null, status: 'raise --memory' }),
  );
  await scanToFiles({ ...scan, out: at('short.tsv'), resume: true });
  expect(text('short.tsv')).toBe(text('whole.tsv'));
});

test("the first release's checkpoint keeps its rules, but no set that was closed early or has moved", async () => {
  const finish = async (name, edit) => {
    rewrite('stopped.tsv.checkpoint', `${name}.checkpoint`, edit);
    const record = await scanToFiles({ ...released, out: at(name), resume: true });
    expect(record.rules).toBe(1);
    expect(record.warnings[0]).toContain("rules of cauchyflow's first release");
    return record.topSets.map(({ row }) => [row.set, row.trait, row.n_variants, row.p_dc.toPrecision(6)]);
  };
  const mended = await finish('bad.tsv', (_, early, moved) => {
    // Cells 0 and 6 are `set` and `n_variants`.
    for (const [row] of early.results) row[6] -= 1;
    for (const [row] of moved.results) row[0] = 'another';
  });
  expect(mended).toEqual(await finish('good.tsv', () => {}));
  expect(whole.rules).toBe(2);
});

test('merge refuses shards under different rules', async () => {
  await scanToFiles({ ...released, shard: '2/2', out: at('new.tsv') });
  await expect(merge({ parts: [at('new.tsv'), at('part1.parquet')], out: at('mixed.tsv') })).rejects.toThrow(
    /part1.parquet follows the statistical rules of an earlier cauchyflow/,
  );
});

test('merge refuses shards that overlap, though their rows add up', async () => {
  const record = await scanToFiles({ ...released, shard: '1/2', out: at('first.tsv') });
  const setCount = (2 * record.tables.results.rows) / record.summary.traits.length;
  const parts = [1, 2].map((index) => {
    cpSync(at('first.tsv'), at(`twin${index}.tsv`));
    const twin = { ...record, shard: { index, count: 2 }, summary: { ...record.summary, setCount } };
    writeFileSync(at(`twin${index}.tsv.run.json`), JSON.stringify(twin));
    return at(`twin${index}.tsv`);
  });
  await expect(merge({ parts, out: at('twins.tsv') })).rejects.toThrow('is in both');
});
