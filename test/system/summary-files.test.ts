import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { combine } from '../../commands/combine.ts';
import { readTsv, scratchFolder } from '../shared-data.ts';

const folder = scratchFolder();
const inFolder = (name) => join(folder, name);
const plink = (line) => execFileSync('plink2', `${line} --threads 1 --memory 640`.split(' '), { cwd: folder });
const glm = (out, modifiers) => plink(`--pfile cohort --covar covar.txt --out ${out} --glm ${modifiers}`);
let expected;

beforeAll(() => {
  plink('--dummy 200 3000 scalar-pheno --seed 1 --make-pgen --out cohort');
  const covariates = Array.from({ length: 200 }, (_, at) => `per${at} ${Math.sin(at)}\n`);
  writeFileSync(inFolder('covar.txt'), `IID age\n${covariates.join('')}`);
  glm('plain', 'hide-covar');
  const ps = readTsv(inFolder('plain.PHENO1.glm.linear')).flatMap(({ P }) => (P === 'NA' ? [] : [Number(P)]));
  const cap = 1 - 0.05 / ps.length;
  const statistic = ps.reduce((sum, p) => sum + Math.tan((0.5 - Math.min(p, cap)) * Math.PI), 0) / ps.length;
  expected = { count: ps.length, p: 0.5 - Math.atan(statistic) / Math.PI };
});

async function expectCombined(name, tolerance) {
  const [row] = (await combine({ pvalues: inFolder(name) })).rows;
  expect(row.n_variants).toBe(expected.count);
  expect(Math.abs(Math.log(row.p_cct / expected.p))).toBeLessThan(tolerance);
}

test("plink2's results with covariate rows, an intercept and zstd", async () => {
  glm('full', 'intercept zs');
  await expectCombined('full.PHENO1.glm.linear.zst', 1e-9);
});

test("plink2's logarithms, which it rounds to six digits", async () => {
  glm('logs', 'log10');
  await expectCombined('logs.PHENO1.glm.linear', 1e-3);
});

test('a file from bgzip, whole and cut between two blocks', async () => {
  execFileSync('bgzip', ['--keep', inFolder('plain.PHENO1.glm.linear')]);
  await expectCombined('plain.PHENO1.glm.linear.gz', 1e-9);
  const bytes = readFileSync(inFolder('plain.PHENO1.glm.linear.gz'));
  writeFileSync(inFolder('cut.gz'), bytes.subarray(0, bytes.readUInt16LE(16) + 1));
  await expect(combine({ pvalues: inFolder('cut.gz') })).rejects.toThrow(/cut off/);
});
