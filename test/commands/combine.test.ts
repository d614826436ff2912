import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { combine } from '../../commands/combine.ts';
import { logCauchyCombination } from '../../src/stats/tails/cauchy.ts';
import { CauchyStream } from '../../src/stats/tails/cauchy-stream.ts';
import { run } from '../cli/command.ts';
import { hasShared, readTsv, shared } from '../shared-data.ts';
import { asText, fileSaver } from '../tables/saved-files.ts';

const save = fileSaver();
const listed = (ps) => save(asText([['ID', 'P'], ...ps.map((p, at) => [`rs${at}`, p])]));

/** The definition, for p-values that are neither tiny nor capped. */
const plainCauchy = (ps) =>
  0.5 - Math.atan(ps.reduce((sum, p) => sum + Math.tan((0.5 - p) * Math.PI), 0) / ps.length) / Math.PI;

test.skipIf(!hasShared)("it agrees with R's ACAT", async () => {
  const cases = readTsv(shared('expected', 'r-acat.tsv'));
  expect(cases.length).toBeGreaterThan(0);
  for (const { p, weights, combined } of cases) {
    const weightFile = save(asText(weights.split(',').map((weight, at) => [`rs${at}`, weight])));
    const { rows } = await combine({ pvalues: listed(p.split(',')), weights: weightFile });
    expect(Math.abs(Math.log(rows[0].p_cct / Number(combined)))).toBeLessThan(1e-6);
  }
});

test('streaming gives what the whole list gives, with the cap of its final count', () => {
  const logP = fc.oneof(
    fc.constant(0),
    ...[1e-5, 0.002, 5, 2000].map((depth) => fc.integer({ min: 1, max: 1e6 }).map((at) => (-depth * at) / 1e6)),
  );
  const property = fc.property(
    fc.array(fc.tuple(logP, fc.nat(4)), { minLength: 1, maxLength: 300, size: 'max' }),
    fc.boolean(),
    (drawn, isNull) => {
      const terms = [[-1, 1], ...drawn.filter(([value]) => !isNull || value > -5)];
      const stream = new CauchyStream();
      for (const [value, weight] of terms) stream.add(value, weight);
      const expected = logCauchyCombination(
        terms.map(([value]) => value),
        terms.map(([, weight]) => weight),
      );
      expect(Math.abs(stream.logP() / expected - 1)).toBeLessThan(1e-9);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});

const VARIANTS = [
  [1, 100, 'rs1', 0.02],
  [1, 200, 'rs2', 0.0004],
  [1, 900, 'rs3', 0.8],
  [23, 50, 'rs4', 0.3],
];
const GENES = save('chr1 1 500 A\n1 150 1000 B\nX 1 99 C\n2 1 99 D\n');
const format = (header, line, separator = '\t') =>
  `${[header, ...VARIANTS.map((cells) => line(...cells))].join('\n').replaceAll(' ', separator)}\n`;

test.each([
  [
    'PLINK 2',
    format('#CHROM POS ID REF ALT A1 TEST OBS_CT BETA P ERRCODE', (c, b, id, p) =>
      ['INTERCEPT 9 1 1e-50', `ADD 9 1 ${p}`, 'age 9 1 1e-20']
        .map((rest) => `${c} ${b} ${id} A G G ${rest} .`)
        .join('\n'),
    ),
  ],
  [
    'PLINK 2 with logarithms',
    format('#CHROM POS ID REF ALT LOG10_P', (c, b, id, p) => `${c} ${b} ${id} A G ${-Math.log10(p)}`),
  ],
  ['PLINK 1', format(' CHR SNP BP A1 TEST P ', (c, b, id, p) => ` ${c} ${id} ${b} G ADD ${p} `, '   ')],
  [
    'regenie',
    gzipSync(
      format(
        'CHROM GENPOS ID ALLELE0 ALLELE1 TEST LOG10P EXTRA',
        (c, b, id, p) => `${c} ${b} ${id} A G ADD ${-Math.log10(p)} NA`,
        ' ',
      ),
    ),
  ],
  [
    'SAIGE',
    format(
      'CHR POS MarkerID Allele1 Allele2 p.value.NA p.value',
      (c, b, id, p) => `${c} ${b} ${id} A G 1E-9 ${p.toExponential().toUpperCase()}`,
    ),
  ],
  [
    'GWAS-SSF',
    format(
      'chromosome base_pair_location effect_allele other_allele p_value variant_id rsid',
      (c, b, id, p) => `${c} ${b} G A ${p} ${c}_${b}_A_G ${id}`,
    ),
  ],
  [
    'GWAS-SSF with logarithms',
    format(
      'chromosome base_pair_location neg_log_10_p_value rsid',
      (c, b, id, p) => `${c} ${b} ${-Math.log10(p)} ${id}`,
    ),
  ],
  [
    'a spreadsheet',
    `Results;;;\n${format('Chr Position SNP P-value', (c, b, id, p) => `${c} ${b} ${id} ${p}`.replace('.', ','), ';')}`,
  ],
])('%s', async (_, content) => {
  const { rows } = await combine({ pvalues: save(content), genes: GENES });
  expect(rows.map(({ set, n_variants, lead_variant, status }) => [set, n_variants, lead_variant, status])).toEqual([
    ['A', 2, 'rs2', 'ok'],
    ['B', 2, 'rs2', 'ok'],
    ['C', 1, 'rs4', 'ok'],
    ['D', 0, null, 'no variants'],
  ]);
  for (const [at, ps] of [[0.02, 0.0004], [0.0004, 0.8], [0.3]].entries())
    expect(Math.log(rows[at].p_cct / plainCauchy(ps))).toBeCloseTo(0, 9);
  expect(rows[3].p_cct).toBeNull();
});

test('a pathway spans files, counts a shared variant once, and takes positions from IDs', async () => {
  const pvalues = [save('SNP P\n1:100:A:G 0.02\n1:200:A:G 0.0004\n'), save('CHR BP P\nX 50 0.3\n5 5 1e-9\n')];
  const { rows, summary } = await combine({ pvalues, genes: GENES, pathways: { P: ['A', 'B', 'C'], Q: ['A'] } });
  expect(rows).toMatchObject([
    { chrom: null, start: null, n_variants: 3 },
    { chrom: '1', start: 100, end: 200 },
  ]);
  expect(Math.log(rows[0].p_cct / plainCauchy([0.02, 0.0004, 0.3]))).toBeCloseTo(0, 9);
  expect(summary).toMatchObject({ rowsRead: 4, variantsUsed: 3, droppedVariants: { 'in no set': 1 } });
});

test('NaN is dropped and counted, 1e-400 is read, 0 is warned of and 1 is capped', async () => {
  const sets = { missing: ['rs0', 'rs1', 'rs2'], deep: ['rs3', 'rs2'], zero: ['rs4'], one: ['rs5', 'rs6'] };
  const { rows, summary } = await combine({ pvalues: listed(['NaN', 'NA', 0.5, '1e-400', 0, 1, 1e-6]), sets });
  expect(rows[0].n_variants).toBe(1);
  expect(rows[1].mlog10p_cct).toBeCloseTo(400 - Math.log10(2), 9);
  expect(rows[2].mlog10p_cct).toBeCloseTo(323.306, 3);
  expect(Math.log(rows[3].p_cct / plainCauchy([0.999, 1e-6]))).toBeCloseTo(0, 7);
  expect(summary.droppedVariants).toEqual({ 'missing p-value': 2 });
  expect(summary.warnings).toEqual([expect.stringMatching(/^1 p-values are exactly 0/)]);
});

test('variants without a positive weight are left out and counted', async () => {
  const pvalues = { ID: ['a', 'b', 'c'], mine: [0.2, 1e-9, 1e-9] };
  const { rows, summary } = await combine({
    pvalues,
    pColumn: 'mine',
    weights: save('a 2\nb 0\n'),
    sets: { all: ['a', 'b', 'c'], none: ['b'] },
  });
  expect(rows[0].p_cct).toBeCloseTo(0.2, 12);
  expect(rows[1].status).toBe('no variant has a weight above 0');
  expect(summary.droppedVariants).toEqual({ 'no weight': 1, 'weight of 0': 1 });
});

test.each([
  [{ pvalues: listed([0.1, 1.5]) }, /line 3: P is "1.5", which is not a p-value from 0 to 1/],
  [{ pvalues: listed([-0.1]) }, /P is "-0.1"/],
  [{ pvalues: listed(['<0.001']) }, /P is "<0.001"/],
  [{ pvalues: save('ID LOG10P\nrs1 -3\n') }, /not -log10 of a p-value/],
  [{ pvalues: save('ID BETA\nrs1 3\n') }, /--p-column.*The first row has ID, BETA/],
  [{ pvalues: save('CHR BP P\n1 x 0.1\n') }, /line 2: the position "x"/],
  [{ pvalues: listed(['NA']) }, /no p-value to combine/],
  [{ pvalues: listed([0.1]), genes: GENES }, /no variant has a position/],
  [{ pvalues: save('CHR BP P\n1 5000 0.1\n'), genes: GENES }, /same genome build/],
  [{ pvalues: [GENES, GENES] }, /named twice/],
  [{ pvalues: save(gzipSync('ID P\nrs1 0.1\n').subarray(0, 20)) }, /cut off or damaged near byte 20/],
])('bad input is named, and leaves no file (%#)', async (options, message) => {
  const out = `${save('')}.tsv`;
  await expect(combine({ ...options, out })).rejects.toThrow(message);
  expect(existsSync(out)).toBe(false);
});

test('the command prints a p below the range of a double, and exits with 2 on bad input', () => {
  const pvalues = listed(['1e-400', 0.5, 'NA']);
  const { status, stdout, stderr } = run(dirname(pvalues), `combine --pvalues ${pvalues}`);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /^set\tchrom\tstart\tend\tn_variants\tp_cct\tmlog10p_cct\tlead_variant\tstatus\nall\tNA\tNA\tNA\t2\t2(\.0+)?e-400\t/,
  );
  expect(stderr).toContain('1 (missing p-value)');
  expect(run(dirname(pvalues), `combine --pvalues ${pvalues} --out ${pvalues}`).status).toBe(2);
});
