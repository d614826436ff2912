import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DROP_REASONS } from '../../src/engine/model/variant-state.ts';
import { inIdOrder } from '../../src/genotypes/unit-row.ts';
import { Random } from '../../src/stats/random.ts';
import { groupGwasFiles } from '../../src/sumstats/gwas-traits.ts';
import { loadGwas } from '../../src/sumstats/load-gwas.ts';
import { indexPanel } from '../../src/sumstats/read-panel.ts';
import { fileSaver, recordingLog } from '../tables/saved-files.ts';
import { gwasText, mlog10p, onOtherStrand, panelOf, smallGwas, swapped } from './small-gwas.ts';

const save = fileSaver();
const { variants } = smallGwas({ sets: 10 });
const changed = (changes) => variants.map((row, j) => (changes[j] ? { ...row, ...changes[j] } : row));
const isPalindrome = ({ ref, alt }) => ['AT', 'CG'].includes(ref + alt);

const usualPanel = panelOf(variants);

async function read(text, { panel = variants, ...options } = {}) {
  const [source, log] = [panel === variants ? usualPanel : panelOf(panel), recordingLog()];
  const whole = { source, samples: inIdOrder(source.samples), rules: { onChromosome: () => true } };
  const files = groupGwasFiles(save(text), options.trait);
  const [trait] = (await loadGwas(files, whole, options, log)).traits;
  const left = [...trait.states].flatMap((state, j) => (state === 0 ? [] : [[j, DROP_REASONS[state]]]));
  return { ...trait, left: Object.fromEntries(left), warnings: log.warnings.join('\n'), infos: log.infos.join('\n') };
}

function expectScores({ z, left }, expected = variants, expectedLeft = {}) {
  expect(left).toEqual(expectedLeft);
  const errors = expected.map((row, j) => (j in left ? 0 : Math.abs(z[j] - row.z) / (1 + Math.abs(row.z))));
  expect(Math.max(...errors)).toBeLessThan(1e-6);
}

const half = variants.map((row, j) => (j % 3 === 0 ? swapped(row) : row));

test.each([
  ['fastGWA', 'CHR SNP POS A1 A2 N AF1 BETA SE P', 'chrom id pos alt ref n frequency beta se p'],
  [
    'regenie',
    'CHROM GENPOS ID ALLELE0 ALLELE1 A1FREQ N TEST BETA SE CHISQ LOG10P',
    'chrom pos id ref alt frequency n ADD beta se chisq lp',
    ' ',
  ],
  [
    'SAIGE',
    'CHR POS MarkerID Allele1 Allele2 AF_Allele2 BETA SE Tstat var p.value N',
    'chrom pos id ref alt frequency beta se 7 9 p n',
  ],
  [
    'BOLT-LMM',
    'SNP CHR BP GENPOS ALLELE1 ALLELE0 A1FREQ BETA SE P_BOLT_LMM',
    'id chrom pos 0.5 alt ref frequency beta se p',
  ],
  ['METAL', 'MarkerName Allele1 Allele2 Freq1 Effect StdErr P-value Direction', 'id alt ref frequency beta se p +-'],
  ['METAL by sample size', 'MarkerName Allele1 Allele2 Weight Zscore P-value', 'id alt ref n z p'],
  ['GCTA', 'SNP A1 A2 freq b se p N', 'id alt ref frequency beta se p n', ' '],
  ['LDSC', 'SNP A1 A2 Z N', 'id alt ref z n'],
  [
    'GWAS-SSF',
    'chromosome base_pair_location effect_allele other_allele odds_ratio standard_error effect_allele_frequency neg_log_10_p_value',
    'chrom pos alt ref or se frequency lp',
  ],
  ['GEMMA', 'chr rs ps n_miss allele1 allele0 af beta se p_wald', 'chrom id pos pos alt ref frequency beta se p'],
  ['FinnGen', '#chrom pos ref alt rsids pval beta sebeta af_alt', 'chrom pos ref alt id p beta se frequency'],
  ['an odds ratio with its interval', 'SNP,EA,NEA,OR,L95,U95'.replaceAll(',', ' '), 'id alt ref or lower upper', ','],
  ['a beta without a p', 'SNP A1 A2 BETA SE', 'id alt ref beta se'],
])('%s gives the scores', async (_, names, fields, separator) => {
  const result = await read(gzipSync(gwasText(half, names, fields, separator)));
  expectScores(result);
  expect(result.warnings).toBe('');
});

test("PLINK 2's rows count A1, and those of covariates are left out", async () => {
  const rows = variants.flatMap((row, j) => {
    const own = { ...(j % 2 ? swapped(row) : row), first: row.ref, second: row.alt };
    return [
      { ...own, test: 'age', z: 9 },
      { ...own, test: 'ADD' },
    ];
  });
  const result = await read(
    gwasText(
      rows,
      '#CHROM POS ID REF ALT A1 TEST OBS_CT BETA SE T_STAT P',
      'chrom pos id first second alt test n beta se z p',
    ),
  );
  expectScores(result);
  expect(result.outcomes).toMatchObject({ 'of another test or trait': 120, 'alleles swapped': 60 });
});

test('a GWAS-VCF, one trait of several, and unusual names are read', async () => {
  const cells = half.map((row) => ({ ...row, study: `${row.z / 10}:0.1:${mlog10p(row.z)}:${row.frequency}` }));
  const vcf = gwasText(
    cells,
    '#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT ieu-a',
    'chrom pos id ref alt . PASS . ES:SE:LP:AF study',
  );
  expectScores(await read(`##fileformat=VCFv4.2\n${vcf}`));
  const both = gwasText(
    variants.flatMap((row) => [
      { ...row, t: 'a', z: 1 },
      { ...row, t: 'b' },
    ]),
    'SNP A1 A2 Z trait',
    'id alt ref z t',
  );
  expectScores(await read(both, { trait: ['b'] }));
  await expect(read(both)).rejects.toThrow(/different traits.*--trait/);
  const sumstatsColumns = ['id=name', 'effect-allele=coded,other-allele=base', 'z=score'];
  expectScores(await read(gwasText(half, 'name coded base score', 'id alt ref z'), { sumstatsColumns }));
});

test('a sample size may have grouped digits, or decimals', async () => {
  for (const [n, samples] of [
    ['455,332', 455_332],
    ['1,455,332', 1_455_332],
    ['455.332', 455],
  ])
    expect((await read(gwasText(variants.map((row) => ({ ...row, n }))))).samples).toBe(samples);
});

test('a score is right at any depth of p', async () => {
  const deep = variants
    .slice(0, 60)
    .filter((_, j) => j % 12 === 0)
    .map((row, j) => ({ ...row, z: 40 + 10 * j }));
  const panel = deep;
  for (const [names, fields] of [
    ['P', 'p'],
    ['LOG10P', 'lp'],
    ['P SE', '0 se'],
    ['P SE', '2.2e-308 se'],
    ['LOG10P SE', 'Inf se'],
  ])
    expectScores(await read(gwasText(deep, `SNP A1 A2 BETA ${names}`, `id alt ref beta ${fields}`), { panel }), deep);
  const zero = await read(gwasText(deep, 'SNP A1 A2 BETA P', 'id alt ref beta 0'), { panel });
  expect(zero.z[0]).toBeCloseTo(38.485, 2);
  expect(zero.warnings).toContain('5 p-values are exactly 0');
});

test('the order of rows, the counted allele, the strand and repeats change nothing', async () => {
  const property = fc.asyncProperty(fc.nat(), fc.boolean(), async (seed, byPosition) => {
    const random = new Random(seed);
    const told = (row) => [swapped, onOtherStrand].reduce((own, change) => (random.below(2) ? change(own) : own), row);
    const rows = random.shuffle([...variants, ...variants.slice(0, 5)].map(told));
    const named = byPosition ? rows.map((row) => ({ ...row, id: '.', chrom: `chr${row.chrom}` })) : rows;
    expectScores(await read(gwasText(named)));
  });
  await fc.assert(property, { numRuns: 10, seed: 1 });
});

test('A/T and C/G follow the strand of the other variants, and without one need a telling frequency', async () => {
  const plain = (rows) => read(gwasText(rows, 'SNP A1 A2 Z', 'id alt ref z'));
  expectScores(await plain(half.map(onOtherStrand)));
  const mixed = await plain(variants.map((row, j) => (j % 2 ? row : onOtherStrand(row))));
  const ambiguous = variants.flatMap((row, j) => (isPalindrome(row) ? [[j, 'ambiguous strand']] : []));
  expectScores(mixed, variants, Object.fromEntries(ambiguous));
  expect(mixed.outcomes['on the other strand']).toBe(60);
});

test('indels match by their alleles or as I and D, and never by a guess', async () => {
  const panel = changed({
    0: { ref: 'A', alt: 'AT' },
    1: { ref: 'CGG', alt: 'C' },
    12: { ref: 'G', alt: 'GA' },
    13: { pos: 13_000, ref: 'GA', alt: 'G' },
  });
  const rows = panel.map((row, j) => ({
    ...(j === 0 ? swapped(row) : row),
    id: '.',
    ...(j === 1 && { ref: 'I', alt: 'D' }),
  }));
  const result = await read(gwasText(rows), { panel });
  expectScores(result, variants, { 12: 'not in --sumstats', 13: 'not in --sumstats' });
  expect(result.outcomes['fit several variants']).toBe(2);
});

test('each row that gives no score is counted', async () => {
  const rows = changed({
    0: { alt: 'C' },
    1: { beta: 'NA', se: 'NA', p: 'NA' },
    2: { id: 'rs999', pos: 7 },
    3: { beta: 0, p: 0.2 },
  });
  const result = await read(gwasText([...rows, { ...rows[4], z: rows[4].z + 0.1 }]));
  const absent = Object.fromEntries([0, 1, 2, 3].map((j) => [j, 'not in --sumstats']));
  expectScores(result, variants, { ...absent, 4: 'listed twice with different results' });
  expect(result.outcomes).toMatchObject({
    rows: 121,
    'other alleles than the panel': 1,
    'no result or no sign': 2,
    'not in the panel': 1,
    repeated: 1,
  });
});

test('positions from 0, and another build, are noticed', async () => {
  const moved = (by, id) => gwasText(variants.map((row) => ({ ...row, pos: row.pos + by, id: id(row) })));
  const fromZero = await read(moved(-1, () => '.'));
  expectScores(fromZero);
  expect(fromZero.warnings).toContain('starting from 0');
  // The variant without an ID lands on another with the same alleles.
  const lifted = await read(
    moved(8000, (row) => (row.id === 'rs0' ? '.' : row.id)),
    { panel: variants.filter((_, j) => j !== 9) },
  );
  expect(lifted.left).toEqual({ 0: 'not in --sumstats' });
  expect(lifted.warnings).toContain('different genome builds');
  for (const by of [317, 2000]) await expect(read(moved(by, () => '.'))).rejects.toThrow('different genome builds');
});

test('a guard leaves out just the faulty variant, and names it', async () => {
  const strong = variants.map((row, j) =>
    j >= 24 && j < 36 ? { ...row, z: row.z + (row.frequency < 0.5 ? 4 : -4) } : row,
  );
  const rows = strong.map((row, j) => ({
    ...row,
    ...{ 25: { z: -row.z }, 50: { n: 5000 }, 60: { frequency: 1 - row.frequency } }[j],
  }));
  const panel = changed({ 70: { calls: variants[70].calls.map((_, sample) => Number(sample < 9)) } });
  const result = await read(gwasText(rows), { panel });
  const left = {
    25: 'contradicted by its neighbours in LD',
    50: 'too few samples',
    60: "frequency contradicts the panel's",
    70: 'below --panel-mac',
  };
  expectScores(result, strong, left);
  for (const [j, reason] of Object.entries(left))
    expect(result.infos + result.warnings).toContain(`(${reason}), such as rs${j}.`);
  expect(result.misfits).toBe(false);
});

test('in moderate LD, a wrong sign is left out and two effects that cancel are kept, wherever they lie', async () => {
  const random = new Random('moderate');
  const strand = (copied) =>
    Array.from({ length: 1000 }, (_, at) =>
      copied && random.uniform() < 0.85 ? copied[at] : Number(random.uniform() < 0.3),
    );
  const row = (alleles, z) => ({
    chrom: '1',
    ref: 'A',
    alt: 'G',
    z,
    calls: alleles.slice(500).map((own, at) => own + alleles[at]),
  });
  const [root, unlinked] = [strand(), Array.from({ length: 70 }, () => row(strand(), 0.3))];
  // Any two of the three have an r of about 0.72.
  const [first, second, third] = [0, 1, 2].map(() => strand(root));
  for (const [before, scores, left] of [
    [0, [-2.6, 2.6, 2.4], [0]],
    [510, [2.6, -2.6, 2.4], [511]],
    [510, [-2.6, 2.6, 0], []],
  ]) {
    const three = [first, second, third].map((alleles, at) => row(alleles, scores[at]));
    const padding = (count) => Array.from({ length: count }, (_, at) => unlinked[at % 70]);
    const panel = [...padding(before), ...three, ...padding(70)].map((own, j) => ({
      ...own,
      id: `rs${j}`,
      pos: j + 1,
    }));
    expect(
      Object.keys((await read(gwasText(panel, 'SNP A1 A2 Z', 'id alt ref z'), { panel })).left).map(Number),
    ).toEqual(left);
  }
});

test('without a column N, a standard error gives a variant with few samples away', async () => {
  const rows = variants.map((row, j) => {
    const se = (j === 7 ? 3 : 1) / Math.sqrt(row.frequency * (1 - row.frequency));
    return { ...row, se, beta: se * row.z };
  });
  expectScores(await read(gwasText(rows, 'SNP A1 A2 EAF BETA SE', 'id alt ref frequency beta se')), variants, {
    7: 'too few samples',
  });
});

test("frequencies of the other allele are read so, and another population's are a misfit", async () => {
  const reversed = await read(gwasText(variants.map((row) => ({ ...row, frequency: 1 - row.frequency }))));
  expectScores(reversed);
  expect(reversed.warnings).toContain('those of the other allele');
  const drifted = await read(
    gwasText(variants.map((row, j) => ({ ...row, frequency: row.frequency + (j % 2 ? 0.11 : -0.11) }))),
  );
  expect(drifted.misfits).toBe(true);
  expect(drifted.warnings).toMatch(/does not fit.*Fst of 0\.03/);
});

test.each([
  [gwasText(changed({ 5: { p: '1.5' } })), /line 7: P is "1.5", which is not a p-value/],
  [gwasText(changed({ 5: { beta: '0.1x' } })), /line 7: BETA is "0.1x"/],
  [gwasText(changed({ 5: { frequency: 31 } })), /AF1 is "31", which is not a number from 0 to 1/],
  [gwasText(variants, 'SNP A1 A2 Effect P', 'id alt ref or p'), /Effect lies near 1.*odds-ratio=Effect/],
  [gwasText(variants, 'SNP A1 A2 BETA', 'id alt ref beta'), /found no header.*--sumstats-columns/],
  [gwasText([]), /no rows/],
  [gzipSync(gwasText(variants)).subarray(0, 900), /cut off|damaged|ends/],
])('bad input is named: %#', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

test('a panel beyond the memory is refused', async () => {
  const index = Float64Array.from({ length: 60_000 }, (_, at) => at);
  const texts = Array.from(index, () => '.');
  const table = { index, pos: index, id: texts, chrom: texts, ref: texts, alt: texts };
  const panel = { source: { name: 'panel', variants: () => [table] }, rules: { onChromosome: () => true } };
  await expect(indexPanel(panel, '100M')).rejects.toThrow(
    /too little to match the 60000 variants of panel. Give it --memory/,
  );
});

test('files are traits, unless only their chromosomes differ', () => {
  const group = (files, names) => groupGwasFiles(files, names).map(({ name, inputs }) => [name, inputs.length]);
  expect(group(['o.chr1.bmi.glm.linear', 'o.chr2.bmi.glm.linear', 'o.chr1.t2d.glm.logistic.hybrid'])).toEqual([
    ['bmi', 2],
    ['t2d', 1],
  ]);
  expect(group(['chr1/height.tsv.gz', 'chrX/height.tsv.gz', 'ldl_chr1_all.regenie'])).toEqual([
    ['height', 2],
    ['ldl_all', 1],
  ]);
  expect(group(['a/gwas.txt', 'b/gwas.txt'])).toEqual([
    ['a/gwas.txt', 1],
    ['b/gwas.txt', 1],
  ]);
  expect(group(['1.txt', '2.txt'], ['y'])).toEqual([['y', 2]]);
  expect(() => group(['1.txt', '2.txt', '3.txt'], ['y', 'z'])).toThrow('3 different ones');
});
