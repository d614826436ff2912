import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { merge } from '../../commands/merge.ts';
import { scan } from '../../commands/scan/scan.ts';
import { scanToFiles } from '../../commands/scan/scan-to-files.ts';
import { gatherReport } from '../../src/report/gather-report.ts';
import { Random } from '../../src/stats/random.ts';
import { logCauchyCombination } from '../../src/stats/tails/cauchy.ts';
import { logTwoSidedNormal } from '../../src/stats/tails/normal.ts';
import { logMixtureTail } from '../../src/stats/tails/quadratic-form.ts';
import { logDistance } from '../engine/small-cohort.ts';
import { hasShared, readTsv, scratchFolder, shared } from '../shared-data.ts';
import { asText, fileSaver } from '../tables/saved-files.ts';
import { gwasText, panelOf, SET_SIZE, smallGwas, sum, swapped, unit } from './small-gwas.ts';

const [save, folder] = [fileSaver(), scratchFolder()];
const { variants: nulls, sets } = smallGwas();
const units = new Map(nulls.map(({ id, calls }) => [id, unit(calls)]));
const correlation = (a, b) => sum(units.get(a.id).map((value, at) => value * units.get(b.id)[at]));
// The first variant of the second set has an effect.
const variants = nulls.map((row, j) => ({
  ...row,
  z: row.z + (j >= 12 && j < 24 ? 7 * correlation(row, nulls[12]) : 0),
}));
const TESTS = ['dc', 'omni', 'ssq', 'ridge', 'pairs', 'cct', 'skat', 'burden'];
const options = {
  sumstats: save(gwasText(variants)),
  geno: panelOf(variants),
  sets,
  tests: TESTS,
  trait: ['y'],
  threads: 1,
};
const expected = await scan(options);

/** Σ (scale z)², with the eigenvalues of a dense decomposition. */
function logSquaresP(z, C, scales) {
  const scaled = new Matrix(C.map((row, j) => row.map((r, k) => r * scales[j] * scales[k])));
  const values = new EigenvalueDecomposition(scaled, { assumeSymmetric: true }).realEigenvalues;
  return logMixtureTail(
    sum(z.map((score, j) => (score * scales[j]) ** 2)),
    values.map((value) => Math.max(0, value)),
  );
}

function plainDoubleCauchy(own, C) {
  const byId = Array.from(own[0].calls.keys()).sort((a, b) => (`${a + 1}` < `${b + 1}` ? -1 : 1));
  const logPs = Array.from({ length: 10 }, (_, split) => {
    const random = new Random('panel noise', 1, split + 1);
    const noise = unit(byId.map(() => random.normal())).map((value) => value * Math.sqrt(byId.length - 1));
    const extra = own.map(({ calls }) =>
      sum(unit(byId.map((sample) => calls[sample])).map((value, at) => value * noise[at])),
    );
    const [w, z] = [1, -1].map((sign) => own.map((row, j) => (row.z + sign * extra[j]) / Math.SQRT2));
    const spread = sum(C.flatMap((row, j) => row.map((r, k) => w[j] * r * w[k])));
    const top = Math.max(...w.map(Math.abs));
    const powers = [2, 4, 6, 42].map((gamma) =>
      logSquaresP(
        z,
        C,
        w.map((value) => Math.abs(value / top) ** (gamma / 2 - 1)),
      ),
    );
    return [logTwoSidedNormal(sum(w.map((value, j) => value * z[j])) / Math.sqrt(spread)), ...powers];
  });
  return logCauchyCombination(logPs.flat());
}

test("the tests take the GWAS's scores and the panel's correlation", () => {
  for (const [set, row] of expected.rows.slice(0, 3).entries()) {
    const own = variants.slice(set * SET_SIZE, (set + 1) * SET_SIZE);
    const [z, C] = [own.map((variant) => variant.z), own.map((a) => own.map((b) => correlation(a, b)))];
    expect(row).toMatchObject({ n: 50_000, n_variants: SET_SIZE, status: 'ok' });
    expect(Math.log(row.p_cct)).toBeCloseTo(logCauchyCombination(z.map(logTwoSidedNormal)), 4);
    expect(Math.log(row.p_ssq)).toBeCloseTo(
      logSquaresP(
        z,
        C,
        z.map(() => 1),
      ),
      4,
    );
    expect(Math.log(row.p_dc)).toBeCloseTo(plainDoubleCauchy(own, C), 4);
    const w = own.map(
      ({ frequency: f, calls }) =>
        Math.sign(0.5 - f) * Math.max(f, 1 - f) ** 24 * Math.hypot(...calls.map((g) => g - 2 * f)),
    );
    const spread = sum(C.flatMap((line, j) => line.map((r, k) => w[j] * r * w[k])));
    expect(Math.log(row.p_burden)).toBeCloseTo(
      logTwoSidedNormal(sum(w.map((value, j) => value * z[j])) / Math.sqrt(spread)),
      4,
    );
  }
  expect(expected.rows.filter((row) => row.p_omni < 1e-4).map((row) => row.set)).toEqual(['set1']);
  const [{ variant, z }] = expected.results[1].variants;
  expect(z).toBeCloseTo(variants.find(({ id }) => id === variant).z, 5);
});

test('shuffled rows, swapped alleles, threads and chunks change nothing', async () => {
  const rows = new Random(1).shuffle(variants.map((row, j) => (j % 2 ? swapped(row) : row)));
  const other = await scan({ ...options, sumstats: save(gwasText(rows)), threads: 2, chunkSize: 7 });
  expect(logDistance(other.rows, expected.rows)).toBeLessThan(1e-9);
  const turned = variants.map((row) => ({ ...swapped(row), calls: row.calls.map((count) => 2 - count) }));
  expect(logDistance((await scan({ ...options, geno: panelOf(turned) })).rows, expected.rows)).toBeLessThan(1e-6);
});

test('traits with different variants get what each gets alone', async () => {
  const sparse = save(gwasText(variants.filter((_, j) => j % 3 > 0 && j < 84)));
  for (const more of [{}, { prune: 0.8 }]) {
    const both = await scan({ ...options, ...more, sumstats: [options.sumstats, sparse], trait: ['y', 'x'] });
    for (const [trait, sumstats] of [
      ['y', options.sumstats],
      ['x', sparse],
    ]) {
      const alone = await scan({ ...options, ...more, sumstats, trait: [trait] });
      // A set's span is that of the variants of all traits.
      const placeless = (rows) => rows.map(({ chrom: _chrom, start: _start, end: _end, ...row }) => row);
      expect(placeless(both.rows.filter((row) => row.trait === trait))).toEqual(placeless(alone.rows));
    }
    expect(both.summary.droppedVariantsByTrait.x['not in --sumstats']).toBe(40);
  }
});

test('a score that its neighbours contradict is no hit', async () => {
  const lead = nulls.reduce((best, row) => (Math.abs(row.z) > Math.abs(best.z) ? row : best));
  const sumstats = save(gwasText(nulls.map((row) => (row === lead ? { ...row, z: -row.z } : row))));
  const droppedOut = join(folder, 'dropped.tsv');
  const { rows } = await scan({ ...options, sumstats, droppedOut });
  expect(Math.min(...rows.map((row) => row.p_pairs))).toBeGreaterThan(1e-3);
  expect(readTsv(droppedOut).map(({ variant, reason }) => [variant, reason])).toEqual([
    [lead.id, 'contradicted by its neighbours in LD'],
  ]);
});

test('with a panel that does not fit, pairs and ridge are refused, and omni does without', async () => {
  const { variants: many, sets: lists } = smallGwas({ sets: 10 });
  const sumstats = save(gwasText(many.map((row, j) => ({ ...row, frequency: row.frequency + (j % 2 ? 0.1 : -0.1) }))));
  const [row] = (await scan({ ...options, sumstats, geno: panelOf(many), sets: lists })).rows;
  expect(row.status).toBe('ridge: the panel does not fit the GWAS; pairs: the panel does not fit the GWAS');
  expect(Math.log(row.p_omni)).toBeCloseTo(
    logCauchyCombination([row.p_cct, row.p_burden, row.p_skat].map(Math.log)),
    9,
  );
});

test('without signs it gives cct and ssq, and says so', async () => {
  const sumstats = { SNP: variants.map(({ id }) => id), P: variants.map(({ z }) => Math.exp(logTwoSidedNormal(z))) };
  const { rows, summary } = await scan({ ...options, sumstats, tests: undefined });
  expect(summary.warnings.join()).toContain('only cct and ssq are possible');
  for (const [at, row] of rows.entries()) {
    expect([row.p_dc, row.n]).toEqual([undefined, null]);
    for (const test of ['cct', 'ssq'])
      expect(row[`mlog10p_${test}`]).toBeCloseTo(expected.rows[at][`mlog10p_${test}`], 6);
  }
  await expect(scan({ ...options, sumstats })).rejects.toThrow(/no signs.*in place of dc/);
});

test('a mask is the set of its variants', async () => {
  const annotations = save(asText(variants.slice(12, 24).map(({ id }, j) => [id, 'set1', j % 2 ? 'missense' : 'lof'])));
  const masked = { ...options, sets: undefined, tests: undefined, annotations, masks: save('M1 lof\n') };
  const { rows, summary } = await scan({ ...masked, maskMaf: [0.5] });
  const [plain] = (await scan({ ...options, sets: { set1: sets.set1.filter((_, j) => j % 2 === 0) } })).rows;
  expect(rows.find(({ mask }) => mask === 'M1.0.5')).toMatchObject({ n: 50_000, n_variants: 6 });
  expect(rows.find(({ mask }) => mask === 'combined').mlog10p_omni).toBeCloseTo(plain.mlog10p_omni, 6);
  expect(summary.warnings.join()).toContain('masks of singletons are empty');
  await expect(scan(masked)).rejects.toThrow(/and at 0.001, 0.01 are empty. Use a larger panel/);
});

test.each([
  [{ pheno: 'traits.tsv' }, '--pheno'],
  [{ covar: 'covar.tsv' }, '--covar'],
  [{ kinship: 'genotypes' }, '--kinship'],
  [{ condition: ['rs1'] }, '--condition'],
  [{ followUp: 0.01 }, '--follow-up'],
  [{ collapseMac: 5 }, '--collapse-mac'],
  [{ tests: ['aspu'] }, 'The test aspu'],
  [{ tests: ['carriers'] }, 'The test carriers'],
  [{ screen: 'enet' }, '--screen enet'],
  [{ law: 'exact' }, '--law exact'],
  [{ writeSplits: 'splits.tsv' }, '--write-splits'],
  [{ gwasOut: 'single.tsv' }, '--gwas-out'],
])('%j is refused by name', async (more, name) => {
  await expect(scanToFiles({ ...options, ...more })).rejects.toThrow(`${name} does not go with --sumstats`);
});

test('a panel that is a VCF gives the same, in shards and after a stop, with a report', async () => {
  const header = ['#CHROM', 'POS', 'ID', 'REF', 'ALT', 'QUAL', 'FILTER', 'INFO', 'FORMAT', ...options.geno.samples.iid];
  const records = variants.map((row) => [
    row.chrom,
    row.pos,
    row.id,
    row.ref,
    row.alt,
    '.',
    '.',
    '.',
    'GT',
    ...row.calls.map((g) => ['0/0', '0/1', '1/1'][g]),
  ]);
  const files = {
    ...options,
    geno: save(`##fileformat=VCFv4.2\n${asText([header, ...records])}`, 'panel.vcf'),
    sets: undefined,
    tile: 12,
    tests: ['dc', 'omni'],
  };
  const [whole, merged, resumed, ...parts] = ['whole', 'merged', 'resumed', 'a', 'b'].map((name) =>
    join(folder, `${name}.tsv`),
  );
  await scanToFiles({ ...files, out: whole });
  expect(Number(readTsv(whole)[1].mlog10p_dc)).toBeCloseTo(expected.rows[1].mlog10p_dc, 6);
  for (const [at, out] of parts.entries()) await scanToFiles({ ...files, shard: `${at + 1}/2`, out });
  await merge({ parts, out: merged });
  const stop = new AbortController();
  const onProgress = ({ setsDone }) => setsDone === 3 && stop.abort();
  await expect(scanToFiles({ ...files, out: resumed, signal: stop.signal, onProgress })).rejects.toThrow();
  const again = { ...files, out: resumed, resume: true };
  await expect(scanToFiles({ ...again, sumstats: save(gwasText(nulls)) })).rejects.toThrow('--sumstats');
  await scanToFiles(again);
  for (const path of [merged, resumed]) expect(readFileSync(path, 'utf8')).toBe(readFileSync(whole, 'utf8'));
  const { facts } = (await gatherReport(merged)).data.run.find(({ heading }) => heading === 'Trait y');
  expect(facts).toEqual(
    expect.arrayContaining([
      ['Samples in the GWAS', '50,000'],
      ['GWAS: matched by ID', '96'],
    ]),
  );
});

test.skipIf(!hasShared)('the height GWAS runs from its files, and fits its panel', async () => {
  const [sumstats, geno] = ['ukb_height_chr22.fastGWA.gz', '1000G_eur_chr22.bed'].map((name) =>
    shared('data', 'height', name),
  );
  const genes = shared('data', 'eur', 'genes.hg19.txt');
  const { rows, summary } = await scan({ sumstats, geno, genes, chr: ['22'], tests: ['ssq'], threads: 1 });
  expect(summary.warnings).toEqual([]);
  expect(Object.keys(summary.droppedVariantsByTrait.ukb_height).sort()).toEqual(['below --panel-mac']);
  expect(rows.toSorted((a, b) => b.mlog10p_ssq - a.mlog10p_ssq)[0].set).toBe('FAM118A');
});
