import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { merge } from '../../commands/merge.js';
import { scan } from '../../commands/scan/scan.js';
import { scanToFiles } from '../../commands/scan/scan-to-files.js';
import { Random } from '../../src/stats/random.js';
import { hasShared, readTsv, scratchFolder, shared } from '../shared-data.js';
import { logDistance, sourceOf } from './small-cohort.js';

const TIED = 'missing calls tied to the trait';
const WARNING = /Missing calls are tied to the trait .*covariate.*--max-missing/;
const folder = scratchFolder();
const random = new Random('missing calls', 1);
const SAMPLES = 1000;
const bySample = (draw) => Array.from({ length: SAMPLES }, (_, sample) => draw(sample));
const IID = bySample((sample) => `s${String(sample).padStart(4, '0')}`);
const batch = bySample((sample) => sample % 2);

/** Null variants that a sample lacks with the chance `lacks(sample)`. */
function variants(count, frequency, lacks) {
  const allele = () => Number(random.uniform() < frequency);
  return Array.from({ length: count }, () =>
    bySample((sample) => (random.uniform() < lacks(sample) ? Number.NaN : allele() + allele())),
  );
}

const scanOf = (genotypes, traits, options = {}) => ({
  geno: sourceOf({ genotypes, IID, countsAlleles: true }),
  pheno: { IID, ...traits },
  sets: { gene: genotypes.map((_, at) => `v${at}`) },
  tests: ['dc', 'skat', 'burden'],
  threads: 1,
  ...options,
});

/** With the guard and without it. */
const both = async (options) => [await scan(options), await scan({ ...options, missingGuard: 'off' })];

const shifted = bySample((sample) => 1.5 * batch[sample] + random.normal());
const plain = bySample(() => random.normal());
const uncalledBatch = variants(6, 0.3, (sample) => batch[sample]);
const complete = variants(4, 0.3, () => 0);

describe('a variant is left out, counted and warned of', () => {
  const cases = bySample((sample) => Number(random.uniform() < (batch[sample] ? 0.05 : 0.5)));
  const wider = bySample((sample) => (batch[sample] ? 1 : 2) * random.normal());
  const counts = bySample((sample) => random.poisson(batch[sample] ? 0.5 : 2));
  const sizes = bySample((sample) => random.gamma(2) * (batch[sample] ? 1 : 3));
  const rareCases = bySample((sample) => Number(sample % 40 === 0));
  const dosages = uncalledBatch.map((row) => row.map((value) => 0.05 + 0.9 * value));
  const fewCalls = variants(6, 0.3, (sample) => 0.9 * batch[sample]);
  const pairs = join(folder, 'pairs.tsv');
  const siblings = IID.slice(0, 100).map((id, at) => `${id}\t${IID[at + 100]}\t0.25`);
  writeFileSync(pairs, ['ID1\tID2\tKinship', ...siblings].join('\n'));

  test.each([
    ['where a quantitative trait differs by batch', uncalledBatch, shifted, {}],
    ['where the batch has a few calls', fewCalls, shifted, {}],
    ['in dosages', dosages, shifted, {}],
    ['for a binary trait', uncalledBatch, cases, { tests: ['omni'] }],
    ['for counts', uncalledBatch, counts, { family: 'poisson' }],
    ['for a gamma trait', uncalledBatch, sizes, { family: 'gamma' }],
    ['under a mixed model', uncalledBatch, shifted, { kinship: pairs }],
    ['where no case is called', variants(6, 0.3, (sample) => rareCases[sample]), rareCases, {}],
    ['where the called vary more, with the batch a covariate', uncalledBatch, wider, { covar: { IID, batch } }],
  ])('%s', async (_, tied, y, options) => {
    const { rows, summary } = await scan(scanOf([...complete, ...tied], { y }, options));
    const without = await scan(scanOf(complete, { y }, options));
    // The span is the set's, whatever one trait leaves out.
    const counted = { ...without.rows[0], n_filtered: 6, end: 1000 };
    expect(logDistance(rows, [counted])).toBeLessThan(1e-9);
    expect(summary.droppedVariantsByTrait).toEqual({ y: { [TIED]: 6 } });
    expect(summary.warnings.join()).toMatch(WARNING);
  });

  test('for the tied trait alone, and of the single variants too', async () => {
    const options = scanOf([...complete, ...uncalledBatch], { shifted, plain });
    const [{ rows }, off] = await both(options);
    expect(rows.map((row) => row.n_variants)).toEqual([4, 10]);
    expect(rows[1]).toEqual(off.rows[1]);

    const [out, gwasOut] = ['sets.tsv', 'singles.tsv'].map((name) => join(folder, name));
    const record = await scanToFiles({ ...options, pheno: { IID, cases, plain }, out, gwasOut });
    expect(readTsv(gwasOut).filter(({ trait }) => trait === 'cases')).toHaveLength(4);
    expect(readTsv(gwasOut).filter(({ trait }) => trait === 'plain')).toHaveLength(10);
    expect(record.warnings.join()).toContain('--gwas-out has no row for 6');
  });
});

describe('no result changes', () => {
  const outliers = bySample(() => Math.exp(2 * random.normal()));
  const fewCases = bySample((sample) => Number(sample % 97 === 0));
  const mixed = (lacks) => [...variants(15, 0.2, lacks), ...variants(25, 0.004, lacks)];

  test.each([
    ['with calls missing at random', mixed(() => 0.3), { shifted, outliers, fewCases }, {}],
    ['with nearly all missing at random', mixed(() => 0.95), { outliers, fewCases }, {}],
    ['with an uncalled batch that is like the other', mixed((at) => batch[at]), { plain, outliers }, {}],
    ['with the batch as a covariate', mixed((at) => batch[at]), { shifted }, { covar: { IID, batch } }],
  ])('%s', async (_, genotypes, traits, options) => {
    const [on, off] = await both(scanOf(genotypes, traits, options));
    expect(on.results).toEqual(off.results);
    expect(on.summary.warnings.join()).not.toMatch(WARNING);
  });

  test('under the first rules', async () => {
    const { rows } = await scan(scanOf(uncalledBatch, { shifted }, { rules: 1 }));
    expect(rows[0]).toMatchObject({ status: 'ok', n_variants: 6 });
  });
});

describe('merged variants are filled in', () => {
  const tests = ['burden', 'carriers'];

  test('to the score of the called samples, whatever the other traits', async () => {
    const genotypes = variants(40, 0.004, (sample) => batch[sample]);
    const [on, off] = await both(scanOf(genotypes, { shifted, plain }, { tests, spa: 'off', law: 'asymptotic' }));
    const called = [...IID.keys()].filter((sample) => !batch[sample]);
    const centred = (values) => values.map((value) => value - values.reduce((a, b) => a + b) / values.length);
    const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
    const merged = centred(called.map((sample) => Math.max(...genotypes.map((row) => row[sample]))));
    const residuals = centred(shifted);
    const score = dot(
      merged,
      called.map((sample) => residuals[sample]),
    );
    const z = score / Math.sqrt((dot(merged, merged) * dot(residuals, residuals)) / (SAMPLES - 1));
    // Simpson's rule for the normal density from 0 to |z|.
    const density = (x) => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
    const step = Math.abs(z) / 100;
    const area = Array.from({ length: 101 }, (_, at) => (at % 100 === 0 ? 1 : 2 + 2 * (at % 2)) * density(at * step));
    const p = 1 - (2 * step * area.reduce((a, b) => a + b)) / 3;
    expect(off.rows[0].p_burden).toBeLessThan(1e-6);
    expect(Math.log(on.rows[0].p_burden)).toBeCloseTo(Math.log(p), 5);
    expect(Math.log(on.rows[0].p_carriers)).toBeCloseTo(Math.log(p), 5);
    expect(on.rows[1]).toEqual(off.rows[1]);
    expect(on.summary.warnings.join()).toMatch(WARNING);
    expect(on.summary.droppedVariantsByTrait.shifted[TIED]).toBeUndefined();
  });

  test('where slight ties add up, in masks too, and a true effect is still found', async () => {
    const y = bySample((sample) => 4 * batch[sample] + random.normal());
    const genotypes = variants(400, 0.003, (sample) => 0.1 * batch[sample]);
    const annotations = join(folder, 'annotations');
    writeFileSync(annotations, genotypes.map((_, at) => `v${at} gene LoF`).join('\n'));
    const options = { tests: ['carriers'], sets: undefined, annotations, maskMaf: [0.05], maskRule: 'sum' };
    const signal = y.map((value, sample) => value + 0.5 * genotypes.filter((row) => row[sample] > 0).length);
    const [on, off] = await both(scanOf(genotypes, { y, signal }, options));
    const of = ({ rows }, trait) => rows.find((row) => row.trait === trait && row.mask.endsWith('.0.05'));
    expect(of(off, 'y').beta_carriers - of(on, 'y').beta_carriers).toBeLessThan(-0.07);
    expect(of(on, 'y').p_carriers).toBeGreaterThan(0.01);
    expect(of(on, 'signal').p_carriers).toBeLessThan(1e-10);
    expect(on.summary.warnings.join()).toMatch(WARNING);
  });
});

test('a set whose variants prove a tie only together has no p, in any shard', async () => {
  const y = bySample((sample) => Number(sample % 5 === 0));
  const genotypes = [...variants(20, 0.3, (sample) => (y[sample] ? 0.1 : 0.17)), ...complete];
  const names = genotypes.map((_, at) => `v${at}`);
  const options = scanOf(genotypes, { y, plain }, { sets: { tied: names.slice(0, 20), clean: names.slice(20) } });
  const [on, off] = await both(options);
  expect(on.rows[0]).toMatchObject({ status: TIED, p_dc: null, p_skat: null, n_filtered: 0 });
  expect(on.rows.slice(1)).toEqual(off.rows.slice(1));
  expect(on.summary.droppedVariantsByTrait).toEqual({ y: {}, plain: {} });

  const parts = [1, 2].map((shard) => join(folder, `shard${shard}.tsv`));
  for (const [at, out] of parts.entries()) await scanToFiles({ ...options, shard: `${at + 1}/2`, out });
  const out = join(folder, 'merged.tsv');
  const record = await merge({ parts, out });
  expect(readTsv(out).map(({ status }) => status)).toEqual([TIED, 'ok', 'ok', 'ok']);
  expect(record.warnings.filter((warning) => WARNING.test(warning))).toHaveLength(1);
});

test('the saddlepoint step does not multiply in the p of a harmless tie', async () => {
  const y = bySample((sample) => Number(sample < 100));
  // Both carriers are cases, which happens once in 100. So are 15 of the 25 uncalled.
  const row = bySample((at) => (at < 2 ? 1 : at >= 85 && at < 110 ? Number.NaN : 0));
  const [on, off] = await both(scanOf([row], { y }, { tests: ['cct', 'burden'], collapseMac: 0, minMac: 1 }));
  expect(off.rows[0].p_burden).toBeLessThan(1e-3);
  for (const p of [on.rows[0].p_cct, on.rows[0].p_burden]) expect(Math.abs(Math.log(p / 0.01))).toBeLessThan(0.05);
});

test.skipIf(!hasShared).each([
  ['missing-calls-break-dc', 'common.txt', 10],
  ['missing-calls-break-dc', 'rare.txt', 0],
  ['missing-calls-collapsed-as-reference', 'genes.txt', 10],
])('%s with %s has no hit, and a warning', async (name, genes, collapseMac) => {
  const [geno, pheno, ranges] = ['g.bed', 'p.tsv', genes].map((file) => shared('cases', name, file));
  const { rows, summary } = await scan({ geno, pheno, genes: ranges, collapseMac, threads: 1 });
  expect(new Set(rows.map(({ status }) => status))).toEqual(new Set([TIED]));
  expect(summary.warnings.join()).toMatch(WARNING);
});
