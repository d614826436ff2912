import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { scan } from '../../commands/scan/scan.js';
import { hasShared, scratchFolder, shared } from '../shared-data.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);
const run = (program, ...args) =>
  execFileSync(program, args, { cwd: folder, env: { ...process.env, PYTHONDONTWRITEBYTECODE: '1' }, stdio: 'pipe' });
const plant = (prefix, ...more) =>
  run('/usr/bin/python3', shared('reference/planted.py'), prefix, shared('data/eur/eur'), ...more);
const TRAITS = ['one', 'three', 'ten', 'all', 'masked'];

async function discoveries(test, options) {
  const planted = new Set(readFileSync(at('planted.truth.tsv'), 'utf8').split('\n'));
  const { rows } = await scan({ ...options, sets: at('planted.setid'), tests: [test], threads: 1 });
  const hits = rows.filter((row) => row.status === 'ok' && row[`p_${test}`] < 2.5e-6);
  const found = hits.filter(({ trait, set }) => planted.has(`${trait}\t${set}`)).length;
  return { found, mistaken: hits.length - found };
}

describe.skipIf(!hasShared)('600 genes planted in real LD', () => {
  const study = { geno: at('planted.bed'), pheno: at('planted.pheno.tsv') };
  let omni;

  beforeAll(async () => {
    plant('planted');
    omni = await discoveries('omni', study);
  });

  test('omni finds 1.7 times as many as the dc of release 0.1.0', async () => {
    const dc = await discoveries('dc', { ...study, law: 'asymptotic', spa: 'single' });
    expect(dc.found).toBe(177);
    expect(omni.found).toBeGreaterThanOrEqual(1.7 * dc.found);
    expect(omni.mistaken).toBeLessThanOrEqual(1);
  });

  test("plink2's results and a panel of 1,000 other people give 85% of those", async () => {
    plant('panel', '1000', '77');
    const glm = '--bfile planted --pheno planted.pheno.tsv --glm allow-no-covars --out gwas --threads 1 --memory 640';
    run('plink2', ...glm.split(' '));
    const sumstats = TRAITS.map((trait) => at(`gwas.${trait}.glm.linear`));
    const { found, mistaken } = await discoveries('omni', { geno: at('panel.bed'), sumstats });
    expect(found).toBeGreaterThanOrEqual(0.85 * omni.found);
    expect(mistaken).toBeLessThanOrEqual(1);
  });
});
