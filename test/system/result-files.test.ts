import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import pl from 'nodejs-polars';
import { afterAll, expect, it } from 'vitest';
import { asPrinted } from '../../src/results/cells.js';
import { writeTable } from '../../src/results/table-writer.js';
import { COLUMNS, readRows, resultRow } from '../results/example-results.js';
import { scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const instance = await DuckDBInstance.create();
const duckdb = await instance.connect();
afterAll(() => instance.closeSync());

// More than one batch, with missing cells and p-values on both sides of the range of a double.
const rows = Array.from({ length: 9000 }, (_, place) =>
  asPrinted(resultRow(`gène "${place}",\t`, place % 10 === 0 ? undefined : -place / 5), COLUMNS.results),
);

async function written(format) {
  const path = join(folder, `results.${format}`);
  await writeTable(path, COLUMNS.results, rows);
  return path;
}

const plain = (row) =>
  Object.fromEntries(Object.entries(row).map(([name, cell]) => [name, typeof cell === 'bigint' ? Number(cell) : cell]));
const query = async (sql) => (await duckdb.runAndReadAll(sql)).getRowObjects().map(plain);

it('DuckDB reads every cell of our Parquet, and its version', async () => {
  const path = await written('parquet');
  expect(await query(`FROM '${path}'`)).toEqual(rows);
  expect(await query(`SELECT decode(key) AS key, decode(value) AS value FROM parquet_kv_metadata('${path}')`)).toEqual([
    { key: 'cauchyflow.results.version', value: '1' },
  ]);
  // A filter goes by the statistics of the row groups.
  const deep = rows.filter((row) => row.mlog10p_dc > 750);
  expect(await query(`FROM '${path}' WHERE mlog10p_dc > 750`)).toEqual(deep);
});

it.each([
  ['tsv', (path) => `read_csv('${path}', nullstr = 'NA')`],
  ['csv.gz', (path) => `read_csv('${path}', nullstr = 'NA')`],
  ['jsonl', (path) => `read_json('${path}')`],
])('DuckDB reads the names and p-values of our %s', async (format, source) => {
  const found = await query(`SELECT "set", p_dc FROM ${source(await written(format))}`);
  expect(found).toEqual(rows.map(({ set, p_dc }) => ({ set, p_dc })));
});

it('Polars reads every cell of our Arrow', async () => {
  expect(
    pl
      .readIPC(readFileSync(await written('arrow')))
      .toRecords()
      .map(plain),
  ).toEqual(rows);
});

it('we read results that DuckDB saved again', async () => {
  const again = join(folder, 'again.parquet');
  await duckdb.run(`COPY (FROM '${await written('parquet')}') TO '${again}' (COMPRESSION zstd)`);
  expect(await readRows(again)).toEqual(rows);
});

it('we read results that Polars saved again, compressed', async () => {
  const again = join(folder, 'again.arrow');
  pl.readIPC(readFileSync(await written('arrow'))).writeIPC(again, { compression: 'lz4' });
  expect(await readRows(again)).toEqual(rows);
});
