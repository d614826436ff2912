import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { openGenotypes, scan, scanToFiles, writeKinship } from '../../index.js';
import { decodeGenotypes } from '../../src/formats/decode-genotypes.js';
import { variantValues } from '../../src/genotypes/matrix.js';
import { Random } from '../../src/stats/random.js';
import { logTwoSidedNormal, twoSidedNormalQuantile } from '../../src/stats/tails/normal.js';
import { hasShared, readTsv, scratchFolder, shared } from '../shared-data.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);
const ONE_THREAD = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', PYTHONDONTWRITEBYTECODE: '1' };
const run = (program, ...words) =>
  execFileSync(program, words.flat(), { cwd: folder, env: ONE_THREAD, encoding: 'utf8', stdio: 'pipe' });
const plink = (flags) => run('plink2', `${flags} --threads 1 --memory 1000 --silent`.split(' '));
const largestGap = (pairs) => Math.max(...pairs.map(([one, other]) => Math.abs(one - other)));

describe.skipIf(!hasShared)('the mice', () => {
  const mouse = shared('data', 'mouse', 'mouse');
  const study = {
    geno: at('placed.bed'),
    pheno: shared('data', 'mouse', 'pheno.tsv'),
    trait: ['CD8'],
    covarNames: ['sex'],
    threads: 1,
  };
  const COMMON = '--bfile placed --maf 0.01 --geno 0.1 --nonfounders';

  /** The heritability, and the scores of chromosome 17 by variant. */
  async function single(kinship) {
    const settings = {
      chr: ['17'],
      maf: 0.05,
      tests: ['cct'],
      collapseMac: 0,
      out: at('out.tsv'),
      variantsOut: at('variants.tsv'),
    };
    const { summary } = await scanToFiles({ ...study, ...settings, kinship: at(kinship) });
    const z = new Map(readTsv(at('variants.tsv')).map((row) => [row.variant, Number(row.z)]));
    expect(z.size).toBeGreaterThan(250);
    return { heritability: summary.traits[0].kinship.heritability, z };
  }

  beforeAll(() => {
    // Both programs take the trait from the sixth column, which is CD8.
    plink(`--bfile ${mouse} --autosome --make-bed --out placed`);
    plink(`${COMMON} --make-rel meanimpute square bin --out full`);
  });

  test("scores agree with the slow statement's, from plink2's matrix and from our own", async () => {
    plink('--bfile placed --chr 17 --export A --out some');
    const script = fileURLToPath(new URL('kinship-reference.py', import.meta.url));
    const [, ...expected] = run('/usr/bin/python3', script, shared('reference'), 'some.raw', 'full.rel.bin')
      .split(' ')
      .map(Number);
    const names = readFileSync(at('some.raw'), 'utf8').split('\n', 1)[0].split('\t').slice(6);
    await writeKinship({ geno: study.geno, out: at('own.kinship') });
    for (const kinship of ['full.rel.bin', 'own.kinship']) {
      const { z } = await single(kinship);
      const byName = new Map(names.map((name, place) => [name.slice(0, -2), expected[place]]));
      const gap = largestGap([...z].map(([name, score]) => [score, byName.get(name)].map(logTwoSidedNormal)));
      expect(gap).toBeLessThan(5e-3);
    }
  });

  test("the heritability and the score tests agree with GEMMA's, on its own matrix", async () => {
    run('gemma', '-bfile', 'placed', '-gk', '1', '-outdir', '.', '-o', 'g');
    const fam = readFileSync(at('placed.fam'), 'utf8').trim().split('\n');
    writeFileSync(at('sex.txt'), fam.map((line) => `1 ${line.split('\t')[4]}\n`).join(''));
    plink('--bfile placed --chr 17 --make-bed --out some');
    run('gemma', '-bfile', 'some', '-k', 'g.cXX.txt', '-c', 'sex.txt', '-lmm', '3', '-outdir', '.', '-o', 'g');
    const { heritability, z } = await single('g.cXX.txt');
    const pve = Number(/pve estimate in the null model = (\S+)/.exec(readFileSync(at('g.log.txt'), 'utf8'))[1]);
    expect(Math.abs(heritability - pve)).toBeLessThan(1e-3);
    // GEMMA scores at the maximum-likelihood variance, and refers the score to an F law.
    const pairs = readTsv(at('g.assoc.txt'))
      .filter(({ rs }) => z.has(rs))
      .map(({ rs, p_score }) => [Math.abs(z.get(rs)), twoSidedNormalQuantile(Math.log(p_score))]);
    expect(pairs.length).toBe(z.size);
    for (const [ours, theirs] of pairs) expect(Math.abs(ours - theirs)).toBeLessThan(0.01 + 0.015 * theirs);
  });

  test('polygenic traits leave dc and omni uninflated', async () => {
    const source = await openGenotypes(study.geno);
    const { iid } = source.samples;
    const random = new Random('polygenic mice');
    const genetic = [0, 1].map(() => new Float64Array(iid.length));
    for await (const { genotypes } of source.chunks({ chunkSize: 1000 })) {
      const matrix = await decodeGenotypes(genotypes);
      for (let row = 0; row < matrix.variantCount; row++) {
        const values = variantValues(matrix, row);
        if (values.includes(Number.NaN)) continue;
        for (const sums of genetic) {
          const effect = random.normal();
          for (let sample = 0; sample < sums.length; sample++) sums[sample] += effect * values[sample];
        }
      }
    }
    const traits = genetic.map((sums, trait) => {
      const mean = sums.reduce((sum, value) => sum + value) / sums.length;
      const spread = Math.hypot(...sums.map((value) => value - mean)) / Math.sqrt(sums.length);
      return [`y${trait}`, sums.map((value) => ((0.7 + 0.6 * trait) * value) / spread + random.normal())];
    });
    const pheno = Object.fromEntries(traits);
    const lambdas = async (kinship, trait) => {
      const settings = { tile: 5000, tests: ['dc', 'omni'], threads: 1, out: at('tiles.tsv') };
      const { inflation } = await scanToFiles({ geno: study.geno, pheno, trait, kinship, ...settings });
      return inflation.map(({ lambda }) => lambda);
    };
    const plain = await lambdas(undefined, ['y1']);
    const found = await lambdas(at('full.rel.bin'));
    expect(found).toHaveLength(4);
    expect(Math.min(...plain)).toBeGreaterThan(3);
    for (const lambda of found) expect(Math.abs(lambda - 1)).toBeLessThan(0.3);
  });
});

test.skipIf(!hasShared)(
  "SAIGE's example runs from its own files, and gives its p-values to within a fifth",
  async () => {
    const example = (name) => shared('data', 'saige-example', name);
    writeFileSync(at('masks.txt'), 'lof lof\nmissense;lof missense,lof\n');
    const { rows } = await scan({
      geno: example('genotype_100markers.vcf.gz'),
      pheno: example('pheno.txt'),
      trait: ['y_binary'],
      covarNames: ['x1', 'x2'],
      kinship: example('sparseGRM.mtx'),
      annotations: example('group_new_chrposa1a2.txt'),
      masks: at('masks.txt'),
      tests: ['skato', 'burden', 'skat'],
      threads: 1,
    });
    const theirs = readTsv(example('genotype_100markers_bgen_groupTest_out_sparseGRMforStep1.txt'));
    const pairs = theirs.flatMap(({ Region, Group, max_MAF, Pvalue, Pvalue_Burden, Pvalue_SKAT }) => {
      const row = rows.find(({ set, mask }) => set === Region && mask === `${Group}.${max_MAF}`);
      const both = row
        ? [
            [row.p_skato, Pvalue],
            [row.p_burden, Pvalue_Burden],
            [row.p_skat, Pvalue_SKAT],
          ]
        : [];
      return both.map((ps) => ps.map(Math.log));
    });
    expect(pairs).toHaveLength(24);
    expect(largestGap(pairs)).toBeLessThan(Math.log(1.2));
  },
);
