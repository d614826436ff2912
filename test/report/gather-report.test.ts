import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeReport } from '../../commands/report.js';
import { InputError } from '../../src/errors.js';
import { gatherReport } from '../../src/report/gather-report.js';
import { readResults } from '../../src/results/read-results.js';
import { writeTable } from '../../src/results/table-writer.js';
import { scratchFolder } from '../shared-data.js';
import { madeUpRows, writeRecord, writeTsv } from './made-up-results.js';

const folder = scratchFolder();
const rows = madeUpRows(120, ['a', 'b'], ['dc', 'skat']);

function write(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

async function copyResults(path, name) {
  const table = await readResults(path);
  await writeTable(join(folder, name), table.columns, table.rows);
  return join(folder, name);
}

test('rows go to their traits, and the record’s top sets to their rows', async () => {
  const results = writeTsv(join(folder, 'whole.tsv'), rows);
  writeRecord(results, rows, { warnings: ['Few variants match.'] });
  const { data } = await gatherReport(results);
  expect(data).toMatchObject({ tests: ['dc', 'skat'], statistics: ['t1', 't2', 't4', 't6', 't42'] });
  expect(data.warnings).toEqual(['Few variants match.']);
  expect(data.run.find(({ heading }) => heading === 'Filters').facts).toEqual([
    ['--keep', 'unrelated.txt'],
    ['--max-missing', '0.05'],
  ]);
  const own = rows.filter(({ trait }) => trait === 'b');
  const trait = data.traits[1];
  expect(trait.set).toEqual(own.map(({ set }) => set));
  for (const [at, row] of own.entries()) expect(trait.scores.skat[at]).toBeCloseTo(row.mlog10p_skat, 5);
  expect(Object.keys(trait.details)).toHaveLength(50);
  for (const [at, { variants }] of Object.entries(trait.details)) expect(variants[0].name).toBe(own[at].lead_variant);
});

test.each(['csv', 'jsonl', 'parquet', 'arrow'])('results as %s give the same report', async (extension) => {
  // Our own TSV first, since the text formats keep ten digits.
  const plain = await copyResults(writeTsv(join(folder, 'made-up.tsv'), rows), 'plain.tsv');
  const other = await copyResults(plain, `plain.${extension}`);
  expect({ ...(await gatherReport(other)).data, title: 'plain.tsv' }).toEqual((await gatherReport(plain)).data);
});

test('chromosomes are put in order, and two spellings are one', async () => {
  const chroms = ['chrX', 'chr10', 'scaffold_2', 'chr2', 'MT', '23', null, '2'];
  const placed = chroms.map((chrom, at) => ({ set: `s${at}`, chrom, p_cct: 0.5 }));
  const { data } = await gatherReport(writeTsv(join(folder, 'places.tsv'), placed));
  expect(data.chromosomes).toEqual(['chr2', 'chr10', 'chrX', 'MT', 'scaffold_2']);
  expect(data.traits[0].chromosome).toEqual([2, 1, 4, 0, 3, 2, null, 0]);
});

test('a p below the range of a double keeps its size, and a p of 0 becomes a bound', async () => {
  const { data } = await gatherReport(write('deep.tsv', 'set\tp_cct\na\t1e-412\nb\t0\nc\tNA\n'));
  expect(data.traits[0]).toMatchObject({ scores: { cct: [412, 323.306215, null] }, atFloor: { cct: [1] } });
});

test.each([
  ['a shard', rows, { shard: { index: 2, count: 5 } }, /shard 2 of 5/],
  ['only the best rows', rows.filter((row) => row.p_dc < 0.1), {}, /scan wrote 240 rows/],
  ['a row twice', [...rows, rows[0]], {}, /repeat a set’s name: 1/],
])('%s gets a warning, since the corrections count rows', async (_, kept, changes, warning) => {
  const results = writeTsv(join(folder, 'part.tsv'), kept);
  writeRecord(results, rows, changes);
  expect((await gatherReport(results)).data.warnings[0]).toMatch(warning);
});

test('the record of another run is left out', async () => {
  const results = writeTsv(join(folder, 'stale.tsv'), rows);
  writeRecord(
    results,
    rows.map((row) => ({ ...row, mlog10p_dc: row.mlog10p_dc + 1 })),
  );
  const { data } = await gatherReport(results);
  expect(data.warnings).toEqual([expect.stringContaining('other p-values')]);
  expect(data.run).toEqual([]);
  expect(data.traits[0].details).toEqual({});
});

test.each([
  ['set\tn\na\t1\n', /p_/],
  ['set\ttrait\tsplit\tp_t1\na\ty\t1\t0.5\n', /row for each split/],
  ['set\tp_dc\na\t1.5\n', /1\.5/],
  ['set\tp_dc\na\t-0.1\n', /-0\.1/],
])('%j is refused, and leaves no report', async (text, message) => {
  const out = join(folder, 'refused.html');
  const writing = writeReport({ results: write('bad.tsv', text), out });
  await expect(writing).rejects.toThrow(message);
  await expect(writing).rejects.toThrow(InputError);
  expect(existsSync(out)).toBe(false);
});

test('a report does not replace its results', async () => {
  const results = write('kept.tsv', 'set\tp_dc\na\t0.5\n');
  await expect(writeReport({ results, out: results })).rejects.toThrow(/replace the input/);
  expect(readFileSync(results, 'utf8')).toBe('set\tp_dc\na\t0.5\n');
});
