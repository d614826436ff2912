import { expect, it } from 'vitest';
import { inflationWarnings, ResultTally } from '../../src/results/result-tally.js';
import { COLUMNS, resultRow } from './example-results.js';

function tallied(rows, traitCount = 2) {
  const tally = new ResultTally(COLUMNS.results, traitCount);
  for (const row of rows) tally.add(row, () => ({ splits: [{ of: row.set }], variants: [] }));
  return tally.finish();
}

it("keeps each trait's 50 best sets, the earlier of two equal ones first", () => {
  const rows = Array.from({ length: 101 }, (_, set) => [
    resultRow(`s${set}`, -1000 * ((set * 37) % 101)),
    resultRow(`s${set}`, set === 0 ? undefined : -1, 'weight'),
  ]).flat();
  const { topSets, statuses } = tallied(rows);
  const depths = topSets.slice(0, 50).map(({ row }) => Math.round((row.mlog10p_dc * Math.LN10) / 1000));
  expect(depths).toEqual(Array.from({ length: 50 }, (_, rank) => 100 - rank));
  expect(topSets.slice(50).map(({ splits }) => splits[0].of)).toEqual(
    Array.from({ length: 50 }, (_, at) => `s${at + 1}`),
  );
  expect(statuses).toEqual({ ok: 201, 'no variants': 1 });
  expect(tallied(rows, 1000).topSets).toHaveLength(10);
});

it('measures each trait apart, and warns of the inflated one only', () => {
  const rows = Array.from({ length: 999 }, (_, set) => Math.log((set + 1) / 1000)).flatMap((logP) => [
    resultRow('s', logP),
    resultRow('s', 2 * logP, 'weight'),
  ]);
  const { inflation } = tallied(rows);
  // The chi-square quantiles at 0.01 and 0.1 are 6.6349 and 2.7055.
  expect(inflation).toEqual([
    { trait: 'height', test: 'dc', sets: 999, lambda: 1, inflated: false },
    { trait: 'weight', test: 'dc', sets: 999, lambda: 2.452, inflated: true },
  ]);
  const warnings = (...given) =>
    inflationWarnings(inflation, { options: {}, inputs: given.map((option) => ({ option })) });
  expect(warnings()).toEqual([expect.stringMatching(/of weight .* 2.45 for dc.*--kinship.*--loco/)]);
  expect(warnings('loco')[0]).toContain('Use --kinship');
  for (const given of ['loco', 'kinship']) expect(warnings(given)[0]).not.toContain('--loco');
});
