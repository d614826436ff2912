import { expect, test } from 'vitest';
import { Random } from '../../../src/stats/random.ts';
import { drawResiduals } from '../../../src/stats/resampling/draw-residuals.ts';
import { drawnScores } from '../../../src/stats/resampling/drawn-scores.ts';
import { residualSource } from '../../../src/stats/resampling/score-source.ts';
import { logTwoSidedNormal } from '../../../src/stats/tails/normal.ts';
import { SET_TESTS } from '../../../src/stats/tests/registry.ts';
import { plainSetData, SETTINGS } from '../plain-set-data.ts';
import { confoundedSet, FAMILIES } from './null-sets.ts';

const sum = (values) => values.reduce((total, value) => total + value, 0);
const dot = (left, right) => sum(left.map((value, at) => value * right[at]));
const rowsOf = (values, length) =>
  Array.from({ length: values.length / length }, (_, at) => values.subarray(at * length, (at + 1) * length));

test.each([
  ['binomial', 1, 0.2, 0.16, 0.096],
  ['poisson', 1, 3, 3, 3],
  ['quasipoisson', 2, 3, 6, 18],
  ['quasipoisson', 0.5, 3, 1.5, 0.75],
  ['gamma', 0.25, 3, 0.25, 0.125],
])('%s residuals at dispersion %d have their first three moments', (family, dispersion, mean, variance, third) => {
  const residuals = new Float64Array(100_000);
  drawResiduals(residuals, { family, dispersion, fit: { mean: residuals.map(() => mean) } }, new Random(1));
  [0, variance, third].forEach((expected, at) => {
    const errors = residuals.map((value) => value ** (at + 1) - expected);
    expect(Math.abs(sum(errors))).toBeLessThan(4 * Math.sqrt(dot(errors, errors)));
  });
});

test.each([...FAMILIES.map((family) => [family, true]), ['gaussian', false]])(
  'drawn scores of a %s trait have the correlation of the scores (from residuals: %s)',
  async (family, fromResiduals) => {
    const data = confoundedSet({ family, samples: 200, variants: 4 });
    const draws = [];
    for await (const tile of (await drawnScores(data, 1, fromResiduals)).tiles(1, 3000))
      draws.push(...rowsOf(tile.z, 4));
    for (const [cell, expected] of data.matrix().entries()) {
      const found = sum(draws.map((z) => z[cell % 4] * z[Math.floor(cell / 4)])) / 3000;
      expect(Math.abs(found - expected)).toBeLessThan(4 * Math.sqrt(2 / 3000));
    }
  },
);

test('copies of a variant have the same drawn score', async () => {
  const random = new Random(1);
  const [first, second, trait] = [0, 1, 2].map(() => Array.from({ length: 50 }, () => random.normal()));
  const data = plainSetData({ genotypes: [first, first, second, first], trait });
  const { value } = await (await drawnScores(data, 1, false)).tiles(1, 20).next();
  for (const z of rowsOf(value.z, 4)) expect(Math.abs(z[0] - z[1]) + Math.abs(z[0] - z[3])).toBeLessThan(1e-12);
});

test('each test counts the draws that its definition counts', async () => {
  const [samples, variants, draws] = [50, 8, 200];
  const data = confoundedSet({ family: 'quasipoisson', samples, variants, effect: 0.2 });
  const { scale, spread } = data.scores;
  const genotypes = rowsOf(await data.genotypes(0, variants), samples);
  const standardised = genotypes.map((row, at) => row.map((value) => value / spread[at]));
  const statistics = rowsOf(residualSource(data, SETTINGS.seed).drawRows(0, draws + 1), samples).map((r) => {
    const u = standardised.map((row) => dot(row, r));
    const z = genotypes.map((row, at) => (dot(row, r) * Math.sqrt(data.dispersion)) / scale[at]);
    const diagonal = sum(standardised.map((row) => sum(row.map((value, at) => (value * r[at]) ** 2))));
    const p = z.map((score) => Math.exp(logTwoSidedNormal(score))).sort((a, b) => a - b);
    const overHalf = (term) =>
      Math.max(...p.slice(0, variants / 2).map((value, at) => term(value, (at + 1) / variants)));
    return {
      powers: [...[1, 2, 3, 4, 5, 6].map((power) => Math.abs(sum(u.map((value) => value ** power)))), -p[0]],
      gt: dot(u, u) / diagonal,
      hdglm: dot(u, u) - diagonal,
      minp: -p[0],
      hc: overHalf((x, t) => (t - x) / Math.sqrt(x * (1 - x))),
      bj: overHalf((x, t) => Math.sign(t - x) * (t * Math.log(t / x) + (1 - t) * Math.log((1 - t) / (1 - x)))),
    };
  });
  const pOf = (read, row = statistics[0]) =>
    statistics.filter((other) => read(other) >= read(row)).length / (draws + 1);
  const powerPs = (row) => row.powers.map((_, at) => pOf((other) => other.powers[at], row));
  for (const row of statistics) row.aspu = -Math.min(...powerPs(row));

  for (const name of ['aspu', 'gt', 'hdglm', 'minp', 'hc', 'bj']) {
    const { logP } = await SET_TESTS.get(name).run(data, { ...SETTINGS, maxResamples: draws });
    const expected = [pOf((row) => row[name]), ...(name === 'aspu' ? powerPs(statistics[0]) : [])];
    expect(logP, name).toEqual(expected.map(Math.log));
  }
});
