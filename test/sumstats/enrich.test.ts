import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { enrich } from '../../commands/enrich/enrich.ts';
import { memorySource } from '../../src/formats/memory/memory-source.ts';
import { gatherReport } from '../../src/report/gather-report.ts';
import { logNormalTail } from '../../src/stats/tails/normal.ts';
import { smallCohort } from '../engine/small-cohort.ts';
import { readTsv, scratchFolder } from '../shared-data.ts';

const folder = scratchFolder();
const SAMPLES = 203;
const { genotypes, IID, random } = smallCohort({ samples: SAMPLES, variants: 700, least: 0.05 });
// Two chromosomes of 14 Mb, so that some genes are out of each other's reach.
const chrom = genotypes.map((_, j) => (j < 350 ? '1' : '2'));
const pos = genotypes.map((_, j) => 40_000 * (1 + (j % 350)));
const source = (rows = genotypes, countsAlleles = true) =>
  memorySource({ byVariant: rows }, { samples: IID, variants: { chrom, pos }, countsAlleles });

const spans = Array.from({ length: 80 }, (_, gene) => {
  const first = 350 * Math.floor(gene / 40) + 8 * (gene % 40);
  return [first, first + (gene === 3 ? 140 : 2 + random.below(18))];
});
const genes = spans.map(([first, last], gene) => ({
  name: `G${gene}`,
  chrom: chrom[first],
  start: pos[first],
  end: pos[last],
}));
const planted = [4, 11, 19, 27, 33, 45, 52, 66, 71, 78];
const scores = genes.map((_, gene) => Math.max(-2.9, random.normal()) + (planted.includes(gene) ? 2.5 : 0));
const results = genes.map(({ name }, gene) => ({
  set: name,
  trait: 'y',
  n_variants: spans[gene][1] - spans[gene][0] + 1,
  p_ssq: Math.exp(logNormalTail(scores[gene])),
}));
const members = { planted, neighbours: [20, 21, 22, 23, 24, 25], across: [0, 2, 3, 38, 39, 40, 41, 79] };
const pathways = Object.fromEntries(
  Object.entries(members).map(([name, list]) => [name, list.map((gene) => `G${gene}`)]),
);

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Generalised least squares with whole matrices, and each r² on its own. */
function plainFit(pathway) {
  const counts = [];
  const units = genotypes.map((values) => {
    const seen = values.filter((value) => !Number.isNaN(value));
    counts.push(Math.min(sum(seen), 2 * seen.length - sum(seen)));
    const centred = values.map((value) => value - sum(seen) / seen.length || 0);
    const length = Math.hypot(...centred);
    return centred.map((value) => value / length);
  });
  const r = new Matrix(units).mmul(new Matrix(units).transpose());
  const rows = spans.map(([first, last]) => Array.from({ length: last - first + 1 }, (_, at) => first + at));
  const unbiased = (j, k) => r.get(j, k) ** 2 - (1 - r.get(j, k) ** 2) / (SAMPLES - 2);
  const squares = (a, b) => sum(rows[a].map((j) => sum(rows[b].map((k) => unbiased(j, k)))));
  const own = genes.map((_, gene) => Math.max(rows[gene].length, squares(gene, gene)));
  const isNear = (a, b) => a.chrom === b.chrom && Math.max(a.start - b.end, b.start - a.end) <= 5e6;
  const sigma = genes.map((one, a) =>
    genes.map((other, b) =>
      a === b ? 1 : isNear(one, other) ? (0.95 * squares(a, b)) / Math.sqrt(own[a] * own[b]) : 0,
    ),
  );
  const design = new Matrix(
    rows.map((variants, gene) => {
      const properties = [
        variants.length,
        variants.length ** 2 / own[gene],
        sum(variants.map((j) => 1 / counts[j])) / variants.length,
      ];
      return [Number(pathway.includes(gene)), 1, ...properties, ...properties.map(Math.log)];
    }),
  );
  const weighed = design.transpose().mmul(inverse(sigma));
  const covariance = inverse(weighed.mmul(design));
  const beta = covariance.mmul(weighed).mmul(Matrix.columnVector(scores));
  const residual = Matrix.columnVector(scores).sub(design.mmul(beta));
  const variance = residual.transpose().mmul(inverse(sigma)).mmul(residual).get(0, 0) / (80 - 8);
  return { beta: beta.get(0, 0), se: Math.sqrt(variance * covariance.get(0, 0)) };
}

/** By Simpson's rule on the density. */
function studentTail(t, freedom) {
  const area = (from) =>
    sum(
      Array.from(
        { length: 8001 },
        (_, at) =>
          (at % 8000 === 0 ? 1 : 2 + 2 * (at % 2)) * (1 + (from + at / 100) ** 2 / freedom) ** (-(freedom + 1) / 2),
      ),
    );
  return area(t) / (2 * area(0));
}

test('it is generalised least squares with a one-sided t-test', async () => {
  const { rows, summary } = await enrich({ results, geno: source(), genes, pathways });
  expect(summary).toMatchObject({ test: 'ssq', genesUsed: { y: 80 }, warnings: [] });
  for (const row of rows) {
    const { beta, se } = plainFit(members[row.set]);
    expect(row.beta_competitive).toBeCloseTo(beta, 2);
    expect(row.se_competitive).toBeCloseTo(se, 3);
    const p = studentTail(row.beta_competitive / row.se_competitive, 72);
    expect(Math.log(row.p_competitive)).toBeCloseTo(Math.log(p), 5);
  }
  expect(rows[0].p_competitive).toBeLessThan(1e-6);
  expect(rows[0].lead_gene).toBe(`G${planted.toSorted((a, b) => scores[b] - scores[a])[0]}`);
});

test('neither the order of the results, nor the counted allele, nor dosages change anything', async () => {
  const { rows } = await enrich({ results, geno: source(), genes, pathways });
  const blurred = genotypes.map((values, j) => values.map((value) => (j % 2 ? 2 - value : value) * (1 - 1e-7)));
  const other = await enrich({
    results: results.toReversed(),
    geno: source(blurred),
    genes: genes.toReversed(),
    pathways,
  });
  for (const [at, row] of rows.entries())
    expect(other.rows[at].mlog10p_competitive).toBeCloseTo(row.mlog10p_competitive, 3);
});

test('every pathway gets a row for every trait, with a reason where it has no p', async () => {
  const few = results.slice(0, 12).map((row) => ({ ...row, trait: 'few' }));
  const lists = { one: ['G1', 'absent'], all: genes.map(({ name }) => name) };
  const { rows } = await enrich({ results: [...results, ...few], geno: source(), genes, pathways: lists });
  expect(
    rows.map(({ set, trait, n_genes, p_competitive, status }) => [set, trait, n_genes, p_competitive, status]),
  ).toEqual([
    ['one', 'y', 1, null, 'fewer than 2 of its genes have a result'],
    ['one', 'few', 1, null, 'fewer than 2 of its genes have a result'],
    ['all', 'y', 80, null, 'no other genes to compare with'],
    ['all', 'few', 12, null, 'fewer than 30 genes have a result'],
  ]);
});

test('p-values of 1 and far below the range of a double are clipped', async () => {
  const withEnds = (mlog10p_ssq) => [
    { ...results[0], p_ssq: 1 },
    { ...results[1], p_ssq: 0, mlog10p_ssq },
    ...results.slice(2),
  ];
  for (const depth of [400, Number.POSITIVE_INFINITY]) {
    const { rows } = await enrich({ results: withEnds(depth), geno: source(), genes, pathways });
    expect(rows.every(({ p_competitive }) => p_competitive > 0 && p_competitive < 1)).toBe(true);
  }
});

test.each([
  [{ test: 'burden' }, /--test burden is refused/],
  [
    { results: results.map(({ set, p_ssq }) => ({ set, p_burden: p_ssq })) },
    /no column p_ssq, only p_burden.*--tests ssq/,
  ],
  [{ results: [...results, results[5]] }, /two results for G5/],
  [{ results: results.map((row) => ({ ...row, mask: 'M1' })) }, /a row for each mask/],
  [
    { results: results.map((row) => ({ ...row, set: `x${row.set}` })) },
    /80 of the 80 genes.*not among the genes given/,
  ],
  [{ genes: genes.map((gene) => ({ ...gene, chrom: '9' })) }, /have no variant that varies/],
  [{ genes: undefined }, /--genes FILE or --sets FILE/],
])('it refuses what it cannot use: %#', async (changes, message) => {
  await expect(enrich({ results, geno: source(), genes, pathways, ...changes })).rejects.toThrow(message);
});

test('the table, its record and the report agree, and the report has the leading genes', async () => {
  const [input, out, report] = ['genes.tsv', 'pathways.tsv', 'pathways.html'].map((name) => join(folder, name));
  writeFileSync(
    input,
    ['set\ttrait\tn_variants\tp_ssq', ...results.map((row) => Object.values(row).join('\t'))].join('\n'),
  );
  const { rows } = await enrich({ results: input, geno: source(), genes, pathways, out, report });
  expect(Object.keys(readTsv(out)[0]).join(' ')).toBe(
    'set trait n_genes beta_competitive se_competitive p_competitive mlog10p_competitive lead_gene status',
  );
  expect(Number(readTsv(out)[0].mlog10p_competitive)).toBeCloseTo(rows[0].mlog10p_competitive, 7);
  const [trait] = (await gatherReport(out)).data.traits;
  expect(trait.details[0].genes.map(({ name }) => name)).toEqual(
    planted.toSorted((a, b) => scores[b] - scores[a]).map((gene) => `G${gene}`),
  );
  expect([trait.variants[0], trait.lead[0]]).toEqual([10, rows[0].lead_gene]);
  expect(readFileSync(report, 'utf8')).toContain('cauchyflow report');
});
