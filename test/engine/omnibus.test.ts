import { describe, expect, test } from 'vitest';
import { scan } from '../../commands/scan/scan.js';
import { cutIntoWindows } from '../../src/stats/run-tests.js';
import { dc } from '../../src/stats/tests/dc.js';
import { SET_TESTS } from '../../src/stats/tests/registry.js';
import { plainSetData, SETTINGS } from '../stats/plain-set-data.js';
import { plainCauchy } from './plain-method.js';
import { smallCohort, sourceOf } from './small-cohort.js';

const names = (first, end) => Array.from({ length: end - first }, (_, at) => `v${first + at}`);
const scanOf = (cohort, y, options) =>
  scan({ geno: sourceOf(cohort), pheno: { IID: cohort.IID, y }, threads: 1, collapseMac: 0, ...options });
const centred = (values) => values.map((value) => (Number.isNaN(value) ? 0 : value - 1));

describe('omni', () => {
  const cohort = smallCohort({ samples: 1500, variants: 20, least: 0.2 });
  const { genotypes, pheno, random } = cohort;

  test('names the pair whose effects cancel through LD, which no single variant shows', async () => {
    const partner = genotypes[4].map((value) => (random.uniform() < 0.2 ? genotypes[4][random.below(1500)] : value));
    const y = centred(partner).map((value, at) => 0.5 * (value - centred([genotypes[4][at]])[0]) + random.normal());
    const { rows } = await scanOf({ ...cohort, genotypes: [...genotypes, partner] }, y, {
      tests: ['omni', 'cct', 'pairs'],
    });
    expect(rows[0]).toMatchObject({ omni_part: 'pairs', omni_variants: 'v4,v20', pairs_variants: 'v4,v20' });
    expect(rows[0].mlog10p_omni).toBeGreaterThan(rows[0].mlog10p_cct + 5);
  });

  test('names one strong variant, and is the same beside other tests', async () => {
    const y = centred(genotypes[7]).map((value, at) => 0.4 * value + pheno.gaussian[at]);
    const [alone] = (await scanOf(cohort, y, { tests: ['omni'] })).rows;
    expect(alone).toMatchObject({ omni_part: 'cct', omni_variants: 'v7', n_splits: null });
    const [beside] = (await scanOf(cohort, y, { tests: ['dc', 'skato', 'omni'] })).rows;
    expect(Math.log(beside.p_omni)).toBeCloseTo(Math.log(alone.p_omni), 8);
  });
});

describe('a set of over 1,000 variants', () => {
  const cohort = smallCohort({ samples: 121, variants: 1001, least: 0.2 });
  const y = cohort.pheno.gaussian;
  // At a frequency of exactly ½, either allele may count as the minor one.
  for (const values of cohort.genotypes)
    if (centred(values).reduce((sum, value) => sum + value) === 0) values[values.indexOf(2)] = 0;

  test('is cut into the fewest near-equal windows', () => {
    const sizes = (count) => cutIntoWindows(names(0, count)).map((window) => window.length);
    expect([1000, 1001, 2001].map(sizes)).toEqual([[1000], [501, 500], [667, 667, 667]]);
  });

  test("gets its windows' combination, and in omni that of dc too", async () => {
    const sets = { all: names(0, 1001), first: names(0, 501), second: names(501, 1001) };
    const options = { sets, select: 20, splits: 3 };
    const [all, ...windows] = (await scanOf(cohort, y, { ...options, tests: ['dc', 'omni', 'ssq'] })).rows;
    const combined = (name) => plainCauchy(windows.map((row) => row[`p_${name}`]));
    expect(Math.log(all.p_ssq)).toBeCloseTo(Math.log(combined('ssq')), 7);
    expect(Math.log(all.p_omni)).toBeCloseTo(Math.log(plainCauchy([combined('omni'), all.p_dc])), 7);
    const [alone] = (await scanOf(cohort, y, { ...options, sets: { all: sets.all }, tests: ['omni'] })).rows;
    expect(alone.p_omni).toBe(all.p_omni);
  });

  test('gets skat and burden from tiles and sums, as from the whole matrix', async () => {
    const [row] = (await scanOf(cohort, y, { tests: ['skat', 'burden'], law: 'asymptotic', spa: 'off' })).rows;
    const data = plainSetData({ genotypes: cohort.genotypes, trait: y });
    for (const name of ['skat', 'burden'])
      expect(Math.log(row[`p_${name}`])).toBeCloseTo((await SET_TESTS.get(name).run(data, SETTINGS)).logP[0], 7);
  });
});

test.each([
  [[1e-7, 0.02, 0.1], 1],
  [[1e-7, 1e-5, 0.1], 0],
  [[1e-40, 1e-30, 1e-25], 0],
  [[1e-3, 0.5, 0.5], 0],
  [[1e-7], 1],
])('splits with the p-values %j rest on one: %i', (ps, marked) => {
  const outcome = dc.conclude(
    ps.map((p) => [Math.log(p)]),
    { gammas: [2], repeats: 1 },
  );
  expect(outcome.details).toEqual({ dc_one_split: marked });
});

describe('the variants of a result', () => {
  const cohort = smallCohort({ samples: 200, variants: 5, least: 0.2 });
  const y = cohort.pheno.gaussian;
  const highest = y.toSorted((a, b) => b - a)[5];
  // Its minor allele is the reference, and its carriers have the highest values.
  const withRare = { ...cohort, genotypes: [...cohort.genotypes, y.map((value) => (value >= highest ? 1 : 2))] };

  test.each([['dc'], ['skat']])('name the one member of a merged variant, with the sign of alt: %s', async (name) => {
    const [merged] = (await scanOf(withRare, y, { tests: [name], collapseMac: 10 })).results;
    const [apart] = (await scanOf(withRare, y, { tests: [name] })).results;
    expect(merged.row).toMatchObject({ n_collapsed: 1, lead_variant: 'v5' });
    expect(merged.variants).toHaveLength(6);
    expect(merged.variants[0]).toMatchObject({ variant: 'v5', pos: 600 });
    expect(merged.variants[0].z).toBeLessThan(-4);
    for (const [at, { z, mean_weight }] of apart.variants.entries()) {
      expect(merged.variants[at].z).toBeCloseTo(z, 8);
      expect(merged.variants[at].mean_weight ?? 0).toBeCloseTo(mean_weight ?? 0, 8);
    }
  });

  test("warn of Rothman's estimate only where a test uses it", async () => {
    const warns = async (tests) =>
      (await scanOf(cohort, y, { tests, correlation: 'pdsoft:0.1' })).summary.warnings.some((text) =>
        /Rothman/.test(text),
      );
    expect([await warns(['dc']), await warns(['skat'])]).toEqual([true, false]);
  });
});
