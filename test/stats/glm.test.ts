import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildDesign } from '../../src/stats/null-models/design.ts';
import { fitNullModel, SeparationError } from '../../src/stats/null-models/glm.ts';
import { inverseNormalRanks } from '../../src/stats/null-models/inverse-normal.ts';
import { Random } from '../../src/stats/random.ts';
import { COVARIATES, expectClose, load, R } from '../study/small-study.ts';

const basisOf = (columns) => buildDesign(columns[0].length, columns.length, (at, values) => values.set(columns[at]));

test.each(R.fits)("$family, offset $offset, agrees with R's glm", async ({ family, offset, ...expected }) => {
  const { trait } = await load({
    pheno: R.data,
    trait: [family],
    covarNames: COVARIATES,
    family,
    offset: offset ? 'exposure' : undefined,
  });
  for (const part of ['mean', 'residuals', 'weights']) expectClose(trait.fit[part], expected[part]);
});

test('the score equations hold to rounding error, at any scale of trait and covariates', () => {
  const families = fc.constantFrom('gaussian', 'binomial', 'poisson', 'gamma');
  const property = fc.property(
    families,
    fc.nat(),
    fc.integer({ min: -6, max: 9 }),
    fc.boolean(),
    (family, seed, power, hasOffset) => {
      const random = new Random(seed);
      const draw = (value) => Float64Array.from({ length: 300 }, (_, at) => value(at));
      const x = draw(() => random.normal());
      const offset = hasOffset ? draw(() => 20 + random.normal()) : undefined;
      const positive = (at) => -Math.log(random.uniform()) * Math.exp(2 * x[at]) * 10 ** power;
      const outcome = draw(family === 'binomial' ? (at) => Number(x[at] + random.normal() > 1.5) : positive);
      const { design } = basisOf([x.map((value) => 10 ** power * (value + 1000)), draw(() => random.below(2))]);
      const { residuals } = fitNullModel(family, outcome, design, offset);
      const size = residuals.reduce((sum, value) => sum + Math.abs(value), 0);
      for (let column = 0; column < design.rank; column++) {
        const score = residuals.reduce((sum, value, at) => sum + value * design.values[at * design.rank + column], 0);
        expect(Math.abs(score) / size).toBeLessThan(1e-12);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('the basis is orthonormal, keeps powers of a year, and drops what is constant or dependent', () => {
  const year = R.data.age.map((age) => 2020 - age);
  const sum = year.map((value, at) => value + 3 * R.data.pc[at]);
  const { design, kept } = basisOf([
    year,
    year.map(() => 0.1),
    year.map((y) => y ** 2),
    R.data.pc,
    sum,
    year.map((y) => y ** 3),
  ]);
  expect(kept).toEqual([0, 2, 3, 5]);
  const { rank, values } = design;
  const gram = Array.from({ length: rank * rank }, (_, cell) =>
    year.reduce(
      (total, _, at) =>
        total + (values[at * rank + (cell % rank)] * values[at * rank + Math.floor(cell / rank)]) / year.length,
      0,
    ),
  );
  expectClose(
    gram,
    gram.map((_, cell) => Number(cell % (rank + 1) === 0)),
    1e-13,
  );
});

test('separation is told from a steep fit that exists', () => {
  const x = Array.from({ length: 200 }, (_, at) => at);
  const { design } = basisOf([x]);
  const outcome = Float64Array.from(x, (value) => Number(value >= 100));
  expect(() => fitNullModel('binomial', outcome, design)).toThrow(SeparationError);
  outcome.set([1, 0], 99);
  const { mean, weights } = fitNullModel('binomial', outcome, design);
  expect(mean[99] + mean[100]).toBeCloseTo(1, 10);
  expect(Math.min(...weights)).toBeGreaterThan(0);
});

test("tied ranks are normalised as by R's rank and qnorm", () => {
  expectClose(inverseNormalRanks(Float64Array.from(R.data.poisson)), R.rintOfCounts);
});
