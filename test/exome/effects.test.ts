import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { scan } from '../../commands/scan/scan.js';
import { scanToFiles } from '../../commands/scan/scan-to-files.js';
import { memorySource } from '../../src/formats/memory/memory-source.js';
import { smallCohort, sourceOf } from '../engine/small-cohort.js';
import { readTsv, scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const bySample = (count, value) => Array.from({ length: count }, (_, sample) => value(sample));
const oneVariant = (values) =>
  memorySource({ byVariant: [values] }, { samples: bySample(values.length, (s) => `s${s}`), countsAlleles: true });

describe('carriers', () => {
  it.each([
    [6, 6],
    [1, 1],
    [20, 0],
    [20, 5],
  ])("gives Firth's estimate for %i carriers of whom %i are cases", async (carriers, cases) => {
    const y = bySample(2000, (sample) => Number(sample < cases || sample >= 1960));
    const geno = oneVariant(bySample(2000, (sample) => Number(sample < carriers)));
    const [row] = (await scan({ geno, pheno: { y }, tests: ['carriers'], threads: 1 })).rows;
    // In a two-by-two table it adds a half to each cell.
    const beta = Math.log((cases + 0.5) / (carriers - cases + 0.5)) - Math.log(40.5 / (1960 - carriers + 0.5));
    expect(Math.abs(row.beta_carriers - beta)).toBeLessThan((row.p_carriers < 1e-3 ? 1e-3 : 0.03) * row.se_carriers);
    expect([row.n_carriers, row.n_case_carriers, row.mac]).toEqual([carriers, cases, carriers]);
  });

  it('takes the saddlepoint step', async () => {
    const y = bySample(2000, (sample) => Number(sample < 3 || sample >= 1963));
    const options = { geno: oneVariant(bySample(2000, (sample) => Number(sample < 10))), pheno: { y }, threads: 1 };
    const mlog10p = async (spa) => (await scan({ ...options, tests: ['carriers'], spa })).rows[0].mlog10p_carriers;
    // At least three cases among ten, at a risk of 2%, has the chance 8.6e-4, and more than three 3.1e-5.
    expect(await mlog10p('auto')).toBeGreaterThan(-Math.log10(8.6e-4));
    expect(await mlog10p('auto')).toBeLessThan(-Math.log10(3.1e-5));
    expect(await mlog10p('off')).toBeGreaterThan(9);
  });

  it('sums common variants as least squares would', async () => {
    const cohort = smallCohort({ variants: 8, least: 0.2 });
    const genotypes = cohort.genotypes.map((counts) => counts.map((count) => count || 0));
    const sums = bySample(150, (sample) => genotypes.reduce((sum, counts) => sum + counts[sample], 0));
    const options = { trait: ['gaussian'], tests: ['carriers'], maskRule: 'sum', maskAllele: 'alt', threads: 1 };
    const [row] = (await scan({ geno: sourceOf({ ...cohort, genotypes }), pheno: cohort.pheno, ...options })).rows;
    expect(row.beta_carriers).toBeCloseTo(slopeOf(sums, cohort.pheno.gaussian), 10);
  });
});

function slopeOf(x, y) {
  const mean = x.reduce((sum, value) => sum + value, 0) / x.length;
  return x.reduce((sum, value, at) => sum + (value - mean) * y[at], 0) / x.reduce((sum, v) => sum + (v - mean) ** 2, 0);
}

it('gives no p to a fifth of one allele', async () => {
  const y = bySample(700, (sample) => (sample === 0 ? 6 : Math.sin(sample)));
  const options = { geno: oneVariant(bySample(700, (sample) => (sample ? 0 : 0.2))), pheno: { y }, threads: 1 };
  const run = async (minMac) => (await scan({ ...options, tests: ['dc', 'skat', 'burden'], minMac })).rows[0];
  expect(await run()).toMatchObject({ p_skat: null, p_burden: null, status: 'fewer alleles than --min-mac 1' });
  expect((await run(0)).p_burden).toBeLessThan(0.01);
});

describe.each([
  ['gaussian', 'gaussian', 'dc'],
  ['binomial', 'binomial', 'omni'],
  ['poisson', 'quasipoisson', 'carriers'],
])('a %s trait (%s) under %s', (trait, family, test) => {
  const cohort = smallCohort({ samples: 300, variants: 12, seed: 3 });
  const { pheno, covar, genotypes } = cohort;
  const options = {
    geno: sourceOf(cohort),
    pheno,
    covar,
    trait: [trait],
    family,
    tests: [test],
    splits: 3,
    threads: 1,
  };
  const mlog10p = async (more) => (await scan({ ...options, ...more })).rows[0][`mlog10p_${test}`];
  const excluding = (name) => {
    writeFileSync(join(folder, name), `${name}\n`);
    return join(folder, name);
  };

  it('is conditioned as by a covariate with missing calls at the mean', async () => {
    const called = genotypes[4].filter((count) => !Number.isNaN(count));
    const mean = called.reduce((sum, count) => sum + count, 0) / called.length;
    const v4 = genotypes[4].map((count) => (Number.isNaN(count) ? mean : count));
    expect(await mlog10p({ condition: ['v4'] })).toBeCloseTo(
      await mlog10p({ covar: { ...covar, v4 }, exclude: excluding('v4') }),
      8,
    );
    await expect(mlog10p({ condition: ['v4', 'v99'] })).rejects.toThrow('has no variant v99');
  });

  it('is followed up as by scanning again', async () => {
    const [{ row, variants }] = (await scan({ ...options, followUp: 1 })).results;
    expect(row.follow_up_test).toBe(test);
    expect(row.mlog10p_given_lead).toBeCloseTo(await mlog10p({ condition: [row.lead_variant] }), 6);
    const members = variants.filter(({ pos }) => pos !== null);
    expect(members).toHaveLength(row.n_variants);
    for (const { variant, mlog10p_without } of [members[0], members.at(-1)])
      expect(mlog10p_without).toBeCloseTo(await mlog10p({ exclude: excluding(variant) }), 8);
    expect((await scan({ ...options, followUp: 1e-9 })).rows[0].p_given_lead).toBeNull();
  });
});

it("writes each variant's own result for the allele alt, in a set or not", async () => {
  const cohort = smallCohort({ variants: 10, least: 0.05 });
  const gwasOut = join(folder, 'gwas.tsv');
  const inputs = {
    geno: sourceOf(cohort, Array(10).fill('chrX')),
    pheno: cohort.pheno,
    trait: ['gaussian'],
    threads: 1,
  };
  await scanToFiles({ ...inputs, sets: { one: ['v0'] }, tests: ['cct'], out: join(folder, 'sets.tsv'), gwasOut });
  const rows = readTsv(gwasOut);
  expect(Object.keys(rows[0]).slice(0, 8).join(' ')).toBe(
    'chromosome base_pair_location effect_allele other_allele beta standard_error effect_allele_frequency p_value',
  );
  const alone = await scan({
    ...inputs,
    sets: Object.fromEntries(rows.map(({ variant }) => [variant, [variant]])),
    tests: ['cct'],
    collapseMac: 0,
  });
  expect(rows).toHaveLength(10);
  for (const [j, row] of rows.entries()) {
    const called = cohort.genotypes[j].filter((count) => !Number.isNaN(count));
    const mean = called.reduce((sum, count) => sum + count, 0) / called.length;
    const filled = cohort.genotypes[j].map((count) => (Number.isNaN(count) ? mean : count));
    expect([row.chromosome, Number(row.n)]).toEqual(['23', called.length]);
    expect(Number(row.effect_allele_frequency)).toBeCloseTo(mean / 2, 8);
    expect(Number(row.beta)).toBeCloseTo(slopeOf(filled, cohort.pheno.gaussian), 8);
    expect(-Math.log10(row.p_value)).toBeCloseTo(alone.rows[j].mlog10p_cct, 6);
  }
});

it('finds the planted genes of the sample exome from its VCF alone, and unmasks the shadow', async () => {
  const file = (name) => fileURLToPath(new URL(`../../data-samples/exome/${name}`, import.meta.url));
  const geno = file('exome.vcf.gz');
  const options = { geno, annotations: geno, pheno: file('traits.tsv'), covarNames: ['age', 'sex'], threads: 1 };
  const hits = async (more) =>
    (await scan({ ...options, ...more })).rows
      .filter(({ mask, p_omni }) => mask === 'combined' && p_omni < 1e-3)
      .map(({ set, trait }) => `${set} ${trait}`);
  expect(await hits({})).toEqual(['GENE4 ldl', 'GENE17 disease', 'GENE25 ldl']);
  expect(await hits({ trait: ['ldl'], condition: ['common25'] })).toEqual(['GENE4 ldl']);
});
