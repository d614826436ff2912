import { join } from 'node:path';
import { expect, test } from 'vitest';
import { collectResults } from '../../src/report/collect-results.js';
import { describeMethod, effectScaleOf } from '../../src/report/describe-method.js';
import { gatherReport } from '../../src/report/gather-report.js';
import { judgeInflation } from '../../src/report/judge-inflation.js';
import { Random } from '../../src/stats/random.js';
import { scratchFolder } from '../shared-data.js';
import { writeTsv } from './made-up-results.js';

const folder = scratchFolder();

function gene(set, p, controlP = 0.5) {
  const row = (mask, p_dc, n_variants, more) => ({
    set,
    trait: 'y',
    mask,
    p_dc,
    n_variants,
    control: 0,
    best_mask: null,
    dc_one_split: 0,
    p_given_lead: null,
    ...more,
  });
  return [
    row('lof.0.001', 0.9, 2),
    row('lof.0.01', p / 2, 4, { dc_one_split: Number(p < 1e-8) }),
    row('synonymous.0.001', 1e-3, 3, { control: 1 }),
    row('synonymous.0.01', controlP, 7, { control: 1 }),
    row('combined', p, 4, { best_mask: 'lof.0.01', dc_one_split: null, p_given_lead: 0.1 }),
  ];
}

const rows = [gene('A', 1e-9), gene('B', 0.6), gene('C', 0.7, 1e-6)].flat();

test.each([
  ['in their own order', rows],
  ['sorted by p', rows.toSorted((a, b) => a.p_dc - b.p_dc)],
  ['backwards', rows.toReversed()],
])('masks %s go to their genes, with no record', async (_, ordered) => {
  const { data } = await gatherReport(writeTsv(join(folder, 'masks.tsv'), ordered));
  expect(data).toMatchObject({ tests: ['dc'], statistics: [], warnings: [] });
  const [{ set, findings, control, oneSplit }] = data.traits;
  const [a, b, c] = ['A', 'B', 'C'].map((name) => set.indexOf(name));
  expect(set).toHaveLength(3);
  expect(findings[a].masks).toHaveLength(4);
  expect(findings[a].givenLead.score).toBe(1);
  expect(findings[b]).toBeUndefined();
  expect(oneSplit).toEqual([a]);
  // The largest control counts, and not the one with the least p.
  expect([a, b, c].map((row) => control.scores.dc[row])).toEqual([0.30103, 0.30103, 6]);
});

test('a gene whose control is a hit keeps its masks', async () => {
  const { traits } = await collectResults(rows, ['dc'], []);
  expect(traits[0].findings[2].masks[3]).toMatchObject({ isControl: true, scores: { dc: 6 } });
});

test('masks without their combined row get a warning', async () => {
  const { warnings } = await collectResults(
    rows.filter(({ mask }) => mask === 'lof.0.01'),
    ['dc'],
    [],
  );
  expect(warnings).toEqual([expect.stringMatching(/no "combined" row.*: 3/)]);
});

test('every hit keeps its masks, however many there are', async () => {
  const many = Array.from({ length: 3000 }, (_, at) => gene(`G${at}`, at < 150 ? 1e-7 : at < 400 ? 0.04 : 0.5)).flat();
  const { traits } = await collectResults(many, ['dc'], []);
  expect(Object.keys(traits[0].findings).map(Number)).toEqual([...Array(150).keys()]);
});

test('λ is faulty only beyond chance', () => {
  const random = new Random('verdicts', 1);
  const verdict = (count, factor, name = 'dc') =>
    judgeInflation(
      Array.from({ length: count }, () => -factor * Math.log10(random.uniform())),
      name,
    )?.verdict;
  const nulls = Array.from({ length: 200 }, (_, at) => verdict(100 + 5 * at, 1));
  expect(new Set(nulls)).toEqual(new Set(['fine', 'high']));
  expect([verdict(2000, 1.6), verdict(2000, 0.5), verdict(2000, 1.6, 'competitive'), verdict(99, 3)]).toEqual([
    'inflated',
    'deflated',
    'high',
    undefined,
  ]);
});

const record = (changes, ...traits) => ({ rules: 2, options: {}, inputs: [], summary: { traits }, ...changes });
const normal = { name: 'y', family: 'gaussian' };

test.each([
  [record({}, normal), 'exact law · seed 1 · 10 splits', 'exact'],
  [record({ rules: undefined }, normal), 'asymptotic law · seed 1 · 10 splits', 'asymptotic'],
  [
    record({ options: { law: 'asymptotic', seed: 0, splits: 1, repeats: 5 } }, normal),
    'asymptotic law · seed 0 · 1 split · 5 repeats',
    'asymptotic',
  ],
  [
    record({ inputs: [{ option: 'splitFile', path: 's.tsv' }] }, normal),
    'exact law · seed 1 · splits from a file',
    'exact',
  ],
  [record({}, { ...normal, kinship: {} }), 'asymptotic law · seed 1 · 10 splits', 'asymptotic'],
  [record({}, normal, { name: 'k', family: 'poisson' }), 'exact law · seed 1 · 10 splits', 'exact (asymptotic for k)'],
])('the method is the one in effect, given or not: %#', (run, line, law) => {
  const method = describeMethod(run, ['dc']);
  expect(method.line).toBe(line);
  expect(method.lists[0].facts).toContainEqual(['Law', law]);
});

test('an effect has the scale of its trait', () => {
  const traits = ['gaussian', 'binomial', 'poisson'].map((family) => ({ name: family, family }));
  const scales = (options) => traits.map(({ name }) => effectScaleOf(record({ options }, ...traits), name));
  expect(scales({})).toEqual(['trait', 'log odds', 'log mean']);
  expect(scales({ rint: true })).toEqual(['ranks', 'log odds', 'log mean']);
});
