import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { merge } from '../../commands/merge.js';
import { Journal } from '../../src/results/checkpoint/journal.js';
import { readRunRecord } from '../../src/results/run-record.js';
import { scratchFolder } from '../shared-data.js';
import { FORMATS, HEADER, readRows, setResult } from './example-results.js';

// Users keep such files, so these must always open. Never write them again: a new version gets a new folder.
const fixture = (name) => fileURLToPath(new URL(`fixtures/version-1/${name}`, import.meta.url));
const folder = scratchFolder();
const resultsOf = (sets) => sets.flatMap((set) => [setResult(set, 0), setResult(set, 1)]);

it('resumes from a checkpoint of version 1', () => {
  copyFileSync(fixture('results.checkpoint'), join(folder, 'copy'));
  const journal = Journal.resume(join(folder, 'copy'), HEADER);
  expect([...journal.results()]).toEqual(resultsOf([0, 1, 2]));
  journal.close();
});

it('merges shards of version 1, one in each format', async () => {
  const out = join(folder, 'merged.tsv');
  const record = await merge({ parts: FORMATS.map((format) => fixture(`shard.${format}`)), out });
  const rows = await readRows(out);
  const expected = resultsOf([0, 1, 2, 3, 4]).map(({ row }) => row);
  const near = (value) => (typeof value === 'number' ? expect.closeTo(value, 9) : value);
  expect(rows).toEqual(
    expected.map((row) => Object.fromEntries(Object.entries(row).map(([name, cell]) => [name, near(cell)]))),
  );
  expect(record.summary.droppedVariantsByTrait).toEqual({ height: { constant: 10 }, weight: { constant: 15 } });
  expect(record.topSets[0]).toMatchObject({ set: 'gene4', trait: 'height', splits: [{ set: 'gene4', split: 1 }] });
  expect(await readRunRecord(out)).toEqual(record);
});

it.each([
  [{ formatVersion: 3 }, /format version 3.*Upgrade/],
  [{ format: 'other' }, /"format" is not "cauchyflow-run"/],
  [{ tables: {} }, /some of its fields are missing/],
])('refuses a run record with %j', async (change, message) => {
  const record = JSON.parse(readFileSync(fixture('shard.tsv.run.json'), 'utf8'));
  writeFileSync(join(folder, 'changed.run.json'), JSON.stringify({ ...record, ...change }));
  await expect(readRunRecord(join(folder, 'changed'))).rejects.toThrow(message);
});
