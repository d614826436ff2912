import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { merge, scan, scanToFiles, writeKinship, writeWorkflow } from '../../index.js';
import { writeBed } from '../../src/formats/bed/write-bed.js';
import { Random } from '../../src/stats/random.js';
import { logTwoSidedNormal } from '../../src/stats/tails/normal.js';
import { logMixtureTail } from '../../src/stats/tails/quadratic-form.js';
import { logDistance, smallCohort, sourceOf } from '../engine/small-cohort.js';
import { scratchFolder } from '../shared-data.js';
import { denseMatrix, makePedigree, pairTable, polygenicTrait } from './pedigrees.js';

const folder = scratchFolder();

function familyStudy(sizes, values = 'calls') {
  const random = new Random('families', sizes.length);
  const cohort = smallCohort({ samples: sizes.reduce((sum, size) => sum + size), variants: 37, values });
  const pedigree = { ...makePedigree(sizes, random), ids: cohort.IID };
  const y = polygenicTrait(pedigree, 0.7, random);
  const pheno = { IID: cohort.IID, y, sick: y.map((value) => Number(value > 0.7)) };
  const kinship = join(folder, `${sizes.length}.kin0`);
  writeFileSync(kinship, pairTable(pedigree));
  const options = { geno: sourceOf(cohort), pheno, covar: cohort.covar, kinship, threads: 1 };
  return { cohort, pedigree, options };
}

const spectrumOf = (matrix) =>
  new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues.filter((value) => value > 1e-12);

const SMALL_FAMILIES = [1, 9, 4, 1, 1, 30, 3, 12, 1, 25, 5, 1, 20, 7];

test.each([
  ['small families', SMALL_FAMILIES, 'calls'],
  ['dosages', SMALL_FAMILIES, 'dosages'],
  ['several tiles, and a family of several strips', [1, 4, 190, 9, 3], 'calls'],
])('scores, their correlation and the synthetic splits agree with dense algebra: %s', async (_, sizes, values) => {
  const { cohort, pedigree, options } = familyStudy(sizes, values);
  const settings = {
    trait: ['y'],
    tests: ['dc', 'ssq'],
    splits: 2,
    gammas: [1],
    select: 6,
    collapseMac: 0,
    spa: 'off',
  };
  const { results, summary } = await scan({ ...options, ...settings });
  const { heritability } = summary.traits[0].kinship;
  expect(heritability).toBeGreaterThan(0.2);

  const count = pedigree.count;
  const X = new Matrix(cohort.design);
  const sigma = new Matrix(denseMatrix(pedigree)).mul(heritability / (1 - heritability)).add(Matrix.eye(count));
  const root = inverse(new CholeskyDecomposition(sigma).lowerTriangularMatrix).transpose();
  const solved = root.mmul(root.transpose().mmul(X));
  const R = Matrix.sub(root, solved.mmul(inverse(X.transpose().mmul(solved))).mmul(X.transpose().mmul(root)));
  const imputed = cohort.genotypes.flatMap((row) => {
    const observed = row.filter((value) => !Number.isNaN(value));
    const mean = observed.reduce((sum, value) => sum + value) / observed.length;
    return new Set(observed).size > 1 ? [row.map((value) => (Number.isNaN(value) ? mean : value))] : [];
  });
  const A = new Matrix(imputed).mmul(R);
  for (let row = 0; row < A.rows; row++) A.mulRow(row, 1 / A.getRowVector(row).norm());
  const whitened = R.transpose().mmul(Matrix.columnVector(options.pheno.y));
  const z = A.mmul(whitened)
    .mul(Math.sqrt(count - 3) / whitened.norm())
    .to1DArray();
  const C = A.mmul(A.transpose());

  const [{ row, splits }] = results;
  expect(Math.log(row.p_ssq)).toBeCloseTo(logMixtureTail(Math.hypot(...z) ** 2, spectrumOf(C)), 3);
  const lead = z.map(Math.abs).indexOf(Math.max(...z.map(Math.abs)));
  const others = [...z.keys()].filter((at) => at !== lead && C.get(at, lead) ** 2 < 1 - 1e-9);
  const left = (one, other) => C.get(one, other) - C.get(one, lead) * C.get(other, lead);
  const given = new Matrix(
    others.map((one) => others.map((other) => left(one, other) / Math.sqrt(left(one, one) * left(other, other)))),
  );
  const squares = others.reduce((sum, at) => sum + (z[at] - C.get(at, lead) * z[lead]) ** 2 / left(at, at), 0);
  const [followed] = (await scan({ ...options, ...settings, tests: ['ssq'], followUp: 1 })).rows;
  expect(Math.log(followed.p_given_lead)).toBeCloseTo(logMixtureTail(squares, spectrumOf(given)), 3);
  for (const split of [0, 1]) {
    const random = new Random('synthetic split', 1, split);
    const noise = A.mmul(Matrix.columnVector(cohort.IID.map(() => random.normal()))).to1DArray();
    const training = z.map((score, at) => score + noise[at]);
    const least = training.map(Math.abs).sort((a, b) => b - a)[5];
    const weights = Matrix.columnVector(training.map((score) => (Math.abs(score) >= least ? score : 0)));
    const tested =
      weights.dot(z.map((score, at) => (score - noise[at]) / Math.SQRT2)) / Math.sqrt(weights.dot(C.mmul(weights)));
    expect(Math.log(splits[split].p_t1)).toBeCloseTo(logTwoSidedNormal(tested), 3);
  }
});

test('the saddlepoint step never makes a few related cases more significant than the normal law does', async () => {
  const random = new Random('related cases');
  const pedigree = makePedigree(new Array(50).fill(30), random);
  const sick = polygenicTrait(pedigree, 0.9, random).map((value) => Number(value > 1.6));
  // Each variant is carried by the cases of one family, so its score is the greatest that it can be.
  const byVariant = pedigree.blocks
    .map(({ first }) => sick.map((isCase, at) => Number(isCase && at >= first && at < first + 30)))
    .filter((row) => row.filter(Boolean).length > 2);
  const kinship = join(folder, 'cases.kin0');
  writeFileSync(kinship, pairTable(pedigree));
  const geno = sourceOf({ genotypes: byVariant, IID: pedigree.ids, countsAlleles: true });
  const options = { geno, pheno: { sick }, kinship, tile: 0.1, tests: ['cct'], threads: 1 };
  const [{ rows: stepped }, { rows: normal }] = [await scan(options), await scan({ ...options, spa: 'off' })];
  expect(stepped.length).toBeGreaterThan(2);
  for (const [at, row] of stepped.entries()) expect(row.mlog10p_cct).toBeLessThan(normal[at].mlog10p_cct);
});

describe('with small families', () => {
  const { cohort, options } = familyStudy(SMALL_FAMILIES);
  const common = { ...options, tile: 2, tests: ['dc', 'omni'], splits: 3, followUp: 1 };
  const rowsOf = async (changes) => (await scan({ ...common, ...changes })).rows;

  test('no result depends on the order of the samples, the chunks, the threads or the other traits', async () => {
    const rows = await rowsOf({});
    expect(rows.map(({ status }) => status)).toEqual(['ok', 'ok', 'ok', 'ok']);
    const geno = sourceOf({
      ...cohort,
      IID: cohort.IID.toReversed(),
      genotypes: cohort.genotypes.map((row) => row.toReversed()),
    });
    expect(await rowsOf({ geno, chunkSize: 5, threads: 2 })).toEqual(rows);
    expect(await rowsOf({ trait: ['sick'] })).toEqual(rows.filter(({ trait }) => trait === 'sick'));
  });

  test('conditioning on a variant is making it a covariate', async () => {
    const variant = cohort.genotypes.findIndex((row) => row.filter((value) => value === 1).length > 30);
    const filled = cohort.genotypes.map((row, at) => (at === variant ? row.map((value) => value || 0) : row));
    const conditioned = await rowsOf({ geno: sourceOf({ ...cohort, genotypes: filled }), condition: [`v${variant}`] });
    const geno = sourceOf({
      ...cohort,
      genotypes: filled.with(
        variant,
        filled[0].map(() => 0),
      ),
    });
    const adjusted = await rowsOf({ geno, covar: { ...cohort.covar, lead: filled[variant] } });
    const ps = (rows) => rows.map(({ p_dc, p_omni }) => ({ p_dc, p_omni }));
    expect(logDistance(ps(conditioned), ps(adjusted))).toBeLessThan(1e-6);
  });

  test('samples that a matrix lacks are left out, a bound is said, and other traits finish', async () => {
    const kinship = join(folder, 'part.grm.sp');
    const ids = cohort.IID.slice(0, 100);
    writeFileSync(join(folder, 'part.grm.id'), ids.map((id) => `0 ${id}\n`).join(''));
    writeFileSync(kinship, ids.map((_, at) => `${at} ${at} 1\n${at % 2 ? `${at} ${at - 1} 0.5\n` : ''}`).join(''));
    const pheno = {
      IID: cohort.IID,
      unlike: cohort.IID.map((_, at) => (at % 2) + Math.sin(at) / 9),
      absent: cohort.IID.map((_, at) => (at < 100 ? null : at)),
    };
    const { rows, summary } = await scan({ ...common, kinship, pheno });
    expect(summary.traits[0]).toMatchObject({
      samples: 100,
      droppedSamples: { 'not in the kinship matrix': 20 },
      kinship: { heritability: 0, bound: 'lower', families: 50 },
    });
    expect(summary.warnings.join()).toMatch(/lacks 20 samples.*unlike is at its lower bound/);
    expect(rows.slice(0, 2).map(({ status }) => status)).toEqual([
      'ok',
      expect.stringMatching(/20 not in the kinship matrix/),
    ]);
  });

  test.each([
    [{ tests: ['omni', 'aspu', 'minp'] }, /--tests aspu,minp/],
    [{ family: 'poisson' }, /not the family poisson/],
    [{ loco: 'x_pred.list' }, /--kinship and --loco/],
    [{ splitFile: 'splits.tsv' }, /--split-file needs independent halves/],
    [{ screen: 'enet' }, /--screen enet needs/],
    [{ writeKinship: 'x.kinship' }, /saves the matrix of --kinship genotypes/],
    [{ kinship: undefined, kinshipCutoff: 0.1 }, /needs a matrix/],
    [{ kinship: 'genotypes', geno: '-' }, /standard input/],
    [{ memory: '1M' }, /too little for the mixed model of y/],
  ])('refuses %o', async (changes, message) => {
    await expect(rowsOf(changes)).rejects.toThrow(message);
  });

  test('shards and a workflow share a saved kinship, which gives what the genotypes do', async () => {
    const at = (name) => join(folder, name);
    await writeBed(options.geno, at('g.bed'));
    writeFileSync(
      at('y.tsv'),
      ['IID y', ...cohort.IID.map((id, sample) => `${id} ${options.pheno.y[sample]}`)].join('\n'),
    );
    const files = { geno: at('g.bed'), pheno: at('y.tsv'), tile: 1, threads: 1 };
    const record = await scanToFiles({
      ...files,
      kinship: 'genotypes',
      writeKinship: at('a.kinship'),
      out: at('whole.tsv'),
    });
    expect(record.options.kinship).toBe('genotypes');
    await writeKinship({ geno: files.geno, out: at('b.kinship') });
    await writeWorkflow({ ...files, kinship: 'genotypes', dir: at('job'), out: at('job.tsv') });
    const saved = at('job/genotypes.kinship');
    expect(JSON.parse(readFileSync(at('job/config.json'), 'utf8')).scan).toContain(`--kinship=${saved}`);
    for (const path of [at('b.kinship'), saved])
      expect(readFileSync(path).equals(readFileSync(at('a.kinship')))).toBe(true);

    const parts = [at('1.tsv'), at('2.tsv')];
    for (const [part, out] of parts.entries())
      await scanToFiles({ ...files, kinship: saved, shard: `${part + 1}/2`, out });
    await merge({ parts, out: at('merged.tsv') });
    expect(readFileSync(at('merged.tsv'), 'utf8')).toBe(readFileSync(at('whole.tsv'), 'utf8'));
    await scanToFiles({ ...files, kinship: options.kinship, shard: '2/2', out: parts[1] });
    await expect(merge({ parts, out: at('mixed.tsv') })).rejects.toThrow(/kinship/);
  });
});
