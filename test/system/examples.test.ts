import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { decodeGenotypes, memorySource, openGenotypes, readResults, scan, variantValues } from '../../index.js';
import { scratchFolder } from '../shared-data.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const folder = scratchFolder();
const run = (name, ...args) =>
  execFileSync(process.execPath, [join('examples', name), ...args], { cwd: root, encoding: 'utf8' }).trim();
const sample = (name) => join(root, 'data-samples', name);
const reference = scan({
  geno: sample('cohort.parquet'),
  pheno: sample('traits.tsv'),
  covar: sample('covariates.tsv'),
  genes: sample('genes.txt'),
});
const hits = async () => (await reference).rows.filter((row) => row.trait === 'height' && row.p_dc < 1e-6);

test('a DuckDB query as the source gives the p-values of the file', async () => {
  const expected = (await hits()).filter(({ chrom }) => chrom === '2');
  expect(expected.length).toBeGreaterThan(0);
  expect(run('duckdb-source.js').split('\n')).toEqual(expected.map((row) => `${row.set} ${row.p_dc.toPrecision(3)}`));
});

test("a user's operator narrows the selections, and the planted genes are still found", async () => {
  const lines = run('own-operator.js')
    .split('\n')
    .map((line) => line.split(' '));
  expect(lines.map(([set]) => set)).toEqual((await hits()).map(({ set }) => set));
  expect(lines.some(([, , selected, , variants]) => Number(selected) < Number(variants))).toBe(true);
});

test('the dominant model gives the p-values of a scan of genotypes recoded beforehand', async () => {
  const source = await openGenotypes(sample('cohort.parquet'));
  const byVariant = [];
  const variants = { chrom: [], pos: [], id: [] };
  for await (const chunk of source.chunks({ chunkSize: 1000 })) {
    const matrix = await decodeGenotypes(chunk.genotypes);
    chunk.variants.pos.forEach((pos, row) => {
      if (pos <= 1e5) return;
      byVariant.push(variantValues(matrix, row).map((dosage) => Math.min(dosage, 1)));
      for (const field of Object.keys(variants)) variants[field].push(chunk.variants[field][row]);
    });
  }
  const { rows } = await scan({
    geno: memorySource({ byVariant }, { samples: source.samples, variants }),
    pheno: sample('traits.tsv'),
    covar: sample('covariates.tsv'),
    genes: sample('genes.txt'),
  });
  const expected = rows.filter((row) => row.status === 'ok' && row.p_dc < 1e-6);
  expect(expected.length).toBeGreaterThan(0);
  expect(run('dominant-model.js').split('\n')).toEqual(
    expected.map((row) => `${row.set} ${row.trait} ${row.p_dc.toPrecision(3)}`),
  );
});

test('results streamed to Parquet are those of a scan', async () => {
  const out = join(folder, 'results.parquet');
  run('stream-to-parquet.js', out);
  const { rows } = await reference;
  let at = 0;
  for await (const row of (await readResults(out)).rows) {
    expect([row.set, row.trait]).toEqual([rows[at].set, rows[at].trait]);
    expect(row.mlog10p_dc).toBeCloseTo(rows[at++].mlog10p_dc, 7);
  }
  expect(at).toBe(600);
});

test('genotypes from parquetjs-lite give the p-values of the file, and it reads them back', async () => {
  const expected = (await hits()).filter(({ chrom }) => chrom === '2');
  const lines = run('parquetjs-lite.js', folder).split('\n');
  expect(lines).toEqual(expected.map((row) => `${row.set} ${row.p_dc.toPrecision(3)}`));
});
