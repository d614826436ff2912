import { expect, test } from 'vitest';
import { Random } from '../../../src/stats/random.ts';
import { crossValidatedBand } from '../../../src/stats/tails/aspu-law/banded-covariance.ts';
import { logMaximumTail } from '../../../src/stats/tails/aspu-law/normal-maximum.ts';
import { PowerMoments } from '../../../src/stats/tails/aspu-law/power-moments.ts';
import { aspuAsymptotic } from '../../../src/stats/tests/aspu-asymptotic.ts';
import { aspu } from '../../../src/stats/tests/resampled/aspu.ts';
import { plainSetData, SETTINGS } from '../plain-set-data.ts';
import { confoundedSet } from '../resampling/null-sets.ts';

const normals = (random, count) => new Float64Array(count).map(() => random.normal());

// Given one common factor with these loadings the three are independent. SciPy's quad integrated over that factor.
test.each([
  [[0.9, 0.95, 0.99], -1, false, -0.101639],
  [[0.9, 0.95, 0.99], 0.5, true, -0.215559],
  [[0.9, 0.95, 0.99], 2.5, false, -4.488754],
  [[0.9, 0.95, 0.99], 2.5, true, -3.795607],
  [[0.9, 0.95, 0.99], 7, true, -25.703286],
  [[0.9, 0.95, 0.99], 20, false, -202.818693],
  [[0.5, 0.8, -0.3], -1, false, -0.003669],
  [[0.5, 0.8, -0.3], 0.5, true, -0.06403],
  [[0.5, 0.8, -0.3], 2.5, false, -4.007048],
  [[0.5, 0.8, -0.3], 2.5, true, -3.329643],
  [[0.5, 0.8, -0.3], 7, true, -25.592549],
  [[0.5, 0.8, -0.3], 20, false, -202.818543],
])('the greatest of three normals with loadings %j passes %d (two-sided: %s)', ([a, b, c], t, twoSided, logP) => {
  expect(Math.abs(logMaximumTail(t, [a * b, a * c, b * c], twoSided) - logP)).toBeLessThan(1e-4);
});

test('the greatest of three copies is one normal, at any depth', () => {
  // ln P(Z > 100), from its asymptotic series.
  const logTail = -5000 - Math.log(100 * Math.sqrt(2 * Math.PI)) - 1e-4;
  expect(logMaximumTail(100, [1, 1, 1], false)).toBeCloseTo(logTail, 2);
  expect(logMaximumTail(100, [0, 0, 0], false)).toBeCloseTo(logTail + Math.log(3), 6);
});

test('the moments of powered scores match an integral over two normals', () => {
  const [units, correlation] = [Float64Array.of(0.7, 1.2), -0.6];
  const moments = new PowerMoments(units, 1);
  moments.addPair(0, 1, correlation);
  const grid = Array.from({ length: 45 }, (_, at) => (at - 22) / 2);
  const points = grid.flatMap((x) =>
    grid.map((y) => ({
      scores: [units[0] * x, units[1] * (correlation * x + 0.8 * y)],
      weight: Math.exp(-(x * x + y * y) / 2) / (8 * Math.PI),
    })),
  );
  const mean = (...powers) =>
    points.reduce(
      (sum, { scores: [x, y], weight }) => sum + powers.reduce((product, at) => product * (x ** at + y ** at), weight),
      0,
    );
  for (let s = 1; s <= 6; s++) {
    expect(moments.mean(s)).toBeCloseTo(mean(s), 8);
    for (let t = 1; t <= 6; t++) expect(moments.covariance(s, t, 1)).toBeCloseTo(mean(s, t) - mean(s) * mean(t), 6);
  }
});

test('the band holds each pair once, with the correlation of its scores', async () => {
  const data = confoundedSet({ family: 'binomial', samples: 303, variants: 150 });
  const correlation = data.matrix();
  const pairs = new Set();
  let [visits, worst] = [0, 0];
  await crossValidatedBand(data, (variant, lag, found) => {
    visits++;
    pairs.add(`${variant} ${lag}`);
    worst = Math.max(worst, Math.abs(found - correlation[151 * variant + lag]));
  });
  expect([visits, pairs.size]).toEqual(new Array(2).fill(150 * 70 - (70 * 71) / 2));
  expect(worst).toBeLessThan(1e-10);
});

test.each([0, 3])('cross-validation finds a band of %d', async (band) => {
  const random = new Random(1);
  const noise = Array.from({ length: 200 + band }, () => normals(random, 200));
  const genotypes = noise.slice(band).map((row, first) => {
    const window = noise.slice(first, first + band + 1);
    return row.map((_, at) => window.reduce((sum, other) => sum + other[at], 0));
  });
  expect(await crossValidatedBand(plainSetData({ genotypes, trait: normals(random, 200) }), () => {})).toBe(band);
});

test('with many independent variants, each power of the law is near its bootstrap', async () => {
  const random = new Random(3);
  const genotypes = Array.from({ length: 1500 }, () => normals(random, 300));
  const covariates = [normals(random, 300)];
  const trait = covariates[0].map((value) => Number(value + random.normal() > 0));
  const data = plainSetData({ genotypes, trait, covariates, family: 'binomial' });
  const [law, drawn] = [await aspuAsymptotic.run(data, SETTINGS), await aspu.run(data, SETTINGS)];
  expect(law.logP).toHaveLength(8);
  for (const [at, logP] of law.logP.entries()) expect(Math.abs(logP - drawn.logP[at])).toBeLessThan(0.4);
});

test('a p below the range of a double keeps its logarithm', async () => {
  const { logP } = await aspuAsymptotic.run(confoundedSet({ samples: 500, variants: 30, effect: 5 }), SETTINGS);
  expect(logP.every(Number.isFinite)).toBe(true);
  expect(logP[0]).toBeLessThan(-1000);
});

test('one variant has no asymptotic law', async () => {
  await expect(aspuAsymptotic.run(confoundedSet({ variants: 1 }), SETTINGS)).rejects.toThrow(/one variant/);
});
