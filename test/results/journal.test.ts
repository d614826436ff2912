import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { asPrinted } from '../../src/results/cells.js';
import { Journal } from '../../src/results/checkpoint/journal.js';
import { RecordFile } from '../../src/results/checkpoint/record-file.js';
import { scratchFolder } from '../shared-data.js';
import { COLUMNS, HEADER, setResult } from './example-results.js';

const folder = scratchFolder();
const path = join(folder, 'out.checkpoint');
const all = [0, 1, 2, 10].flatMap((set) => [setResult(set, 0), setResult(set, 1)]);
const printed = all.map((result) => ({
  ...result,
  row: asPrinted(result.row, COLUMNS.results),
  splits: result.splits.map((row) => asPrinted(row, COLUMNS.splits)),
  variants: result.variants.map((row) => asPrinted(row, COLUMNS.variants)),
}));

function wholeCheckpoint() {
  const journal = new Journal(path, HEADER);
  for (const result of all) journal.add(result);
  journal.close();
  return readFileSync(path);
}

/** Resumes from these bytes, adds what is missing, and returns how many sets had survived. */
function finishFrom(bytes) {
  writeFileSync(path, bytes);
  const journal = Journal.resume(path, HEADER);
  const survived = journal.setsDone;
  for (const result of all) if (!journal.resumed(result.setIndex)) journal.add(result);
  journal.close();
  const again = Journal.resume(path, HEADER);
  expect([...again.results()]).toEqual(printed);
  for (const { dropped } of [journal, again])
    expect(dropped.totals()).toEqual({ height: { constant: 13 }, weight: { constant: 17 } });
  again.close();
  return survived;
}

it('gives results in definition order, whatever order they came in', () => {
  fc.assert(
    fc.property(fc.shuffledSubarray(all, { minLength: all.length }), (arrivals) => {
      const journal = new Journal(path, HEADER);
      for (const result of arrivals) journal.add(result);
      expect([...journal.results()]).toEqual(printed);
      journal.remove();
    }),
    { seed: 1, numRuns: 30 },
  );
});

it('keeps exactly the whole sets of a file that was cut anywhere', () => {
  const bytes = wholeCheckpoint();
  const ends = [...bytes.keys()].filter((at) => bytes[at] === 10);
  const cuts = [
    0,
    ...ends.flatMap((end) => [end, end + 1]),
    ...fc.sample(fc.nat(bytes.length), { seed: 2, numRuns: 60 }),
  ];
  for (const cut of cuts)
    expect(finishFrom(bytes.subarray(0, cut))).toBe(Math.max(0, ends.filter((end) => end < cut).length - 1));
});

it('computes again a set whose record is damaged, and no other', () => {
  expect(finishFrom(wholeCheckpoint().toString().replace('"gene1"', '"gene7"'))).toBe(3);
});

it('reads records that are longer than its blocks', () => {
  const long = { ...setResult(0, 0), variants: Array(20_000).fill(setResult(0, 0).variants[0]) };
  const journal = new Journal(path, HEADER);
  for (const result of [long, ...all.slice(1)]) journal.add(result);
  journal.close();
  const resumed = Journal.resume(path, HEADER);
  expect([...resumed.results()].map(({ variants }) => variants.length)).toEqual([20_000, 1, 1, 1, 1, 1, 1, 1]);
  resumed.close();
});

const [bed, bim] = HEADER.inputs;

it.each([
  [{ options: { ...HEADER.options, seed: 4 } }, '--seed is 3 there, and 4 here'],
  [{ options: { ...HEADER.options, maxMaf: 0.1 } }, '--max-maf is not given there, and 0.1 here'],
  [{ inputs: [bed, { ...bim, sha256: 'cc' }] }, 'the content of a.bim differs'],
  [{ inputs: [{ ...bed, modified: '2021' }, bim] }, 'a.bed has been modified since'],
  [{ inputs: [bed, bim, { ...bim, option: 'keep', path: 'k' }] }, '--keep is not given there, and k here'],
  [{ shard: { index: 1, count: 2 } }, '--shard is not given there, and 1/2 here'],
  [{ rules: 2 }, 'rules are edition 1 there, and 2 here'],
  [{ options: { ...HEADER.options, later: 'on' } }, '--later is not given there, and on here'],
  [{ allVariants: true }, '--variants-out is given only here'],
  [{ traits: ['weight', 'height'] }, 'its traits or columns differ'],
])('refuses another scan, and leaves the checkpoint as it was: %j', (change, reason) => {
  const bytes = wholeCheckpoint();
  expect(() => Journal.resume(path, { ...HEADER, ...change })).toThrow(reason);
  expect(readFileSync(path)).toEqual(bytes);
});

it('goes on from the checkpoint of another version, and names it', () => {
  wholeCheckpoint();
  const journal = Journal.resume(path, { ...HEADER, version: '9.0.0' });
  expect([journal.setsDone, journal.begunBy]).toEqual([4, '0.1.0']);
  journal.close();
});

it('takes inputs that were moved', () => {
  wholeCheckpoint();
  const journal = Journal.resume(path, { ...HEADER, inputs: [bed, { ...bim, path: 'elsewhere/a.bim' }] });
  expect(journal.setsDone).toBe(4);
  journal.close();
});

it('refuses a newer format and a damaged header', () => {
  const newer = new RecordFile(join(folder, 'newer'), 'wx+');
  newer.append({ format: 'cauchyflow-checkpoint', formatVersion: 3 });
  newer.close();
  expect(() => Journal.resume(newer.path, HEADER)).toThrow(/format version 3.*Upgrade/);
  writeFileSync(path, wholeCheckpoint().toString().replace('"seed":3', '"seed":4'));
  expect(() => Journal.resume(path, HEADER)).toThrow('its first line is damaged');
});

it('spares an older checkpoint until a set is finished', () => {
  const bytes = wholeCheckpoint();
  const journal = new Journal(path, HEADER);
  journal.add(all[0]);
  journal.close();
  expect(readFileSync(path)).toEqual(bytes);
  journal.remove();
  expect(existsSync(path)).toBe(false);
});

it('never passes on a repeated or half-finished set', () => {
  const journal = new Journal(path, HEADER);
  journal.add(all[0]);
  expect(() => journal.add(all[0])).toThrow('tested twice');
  expect(() => [...journal.results()]).toThrow('without a result for every trait');
});
