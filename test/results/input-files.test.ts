import { createHash } from 'node:crypto';
import { appendFileSync, mkdirSync, truncateSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { describeInput, genotypeInputs, predictionInputs } from '../../src/results/input-files.js';
import { scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);

mkdirSync(at('parts/chrom=1'), { recursive: true });
const NAMES = 'a.bed a.bim a.fam a.pgen a.pvar.zst a.psam a.bgen a.sample a.vcf.gz b.bed b.bim b.fam';
for (const name of [...NAMES.split(' '), 'parts/chrom=1/0.parquet', 'parts/0.parquet']) writeFileSync(at(name), name);

it.each([
  ['a.bed', 'a.bed a.bim a.fam'],
  ['a.pgen', 'a.pgen a.pvar.zst a.psam'],
  ['a.bgen', 'a.bgen a.sample'],
  ['a.vcf.gz', 'a.vcf.gz'],
  ['b', 'b.bed b.bim b.fam'],
  ['b.fam', 'b.bed b.bim b.fam'],
  ['parts', 'parts/0.parquet parts/chrom=1/0.parquet'],
])('--geno %s reads %s', async (name, files) => {
  expect((await genotypeInputs(at(name))).map(({ path }) => relative(folder, path)).join(' ')).toBe(files);
});

it('lists the predictions behind --loco', async () => {
  writeFileSync(at('pred.list'), '# note\nHeight /moved/a.bed\n\nweight b.bed\n');
  const paths = async (traits) => (await predictionInputs(at('pred.list'), traits)).map(({ path }) => path);
  expect(await paths(undefined)).toEqual([at('a.bed'), at('b.bed')]);
  expect(await paths(['height'])).toEqual([at('a.bed')]);
});

it('digests a table whole', async () => {
  const text = 'abc'.repeat(50_000);
  writeFileSync(at('table'), text);
  const input = { option: 'pheno', path: at('table') };
  const sha256 = createHash('sha256').update(text).digest('hex');
  expect(await describeInput(input)).toEqual({ ...input, bytes: 150_000, sha256 });
});

it('samples a large genotype file to its last byte, and notes its time', async () => {
  const endingIn = (last) => {
    writeFileSync(at('large'), '');
    truncateSync(at('large'), 2 ** 26);
    appendFileSync(at('large'), last);
    return describeInput({ option: 'geno', path: at('large'), holdsGenotypes: true });
  };
  const first = await endingIn('a');
  expect(first.modified).toMatch(/^\d{4}-/);
  expect((await endingIn('a')).sha256).toBe(first.sha256);
  expect((await endingIn('b')).sha256).not.toBe(first.sha256);
});

it('gives standard input no digest', async () => {
  expect(await describeInput({ option: 'geno', path: '-' })).toEqual({ option: 'geno', path: '-' });
});
