import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scan } from '../../commands/scan/scan.js';
import { logNormalTail } from '../../src/stats/tails/normal.js';
import { logSaddlepointP } from '../../src/stats/tails/saddlepoint.js';
import { scratchFolder } from '../shared-data.js';
import { plainFit, plainScores } from './plain-method.js';
import { randomHalves, smallCohort, sourceOf, writeSplits } from './small-cohort.js';

const folder = scratchFolder();
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Every sample in the cumulant generating function, and its root by bisection. */
function plainSaddlepoint(score, coefficients, means, family) {
  const over = (t, term) => sum(coefficients.map((g, i) => term(g, means[i], means[i] * Math.exp(t * g))));
  const total = (mean, raised) => (family === 'binomial' ? 1 - mean + raised : 1);
  const tail = (target) => {
    let [low, high] = [-60, 60];
    for (let step = 0; step < 60; step++) {
      const middle = (low + high) / 2;
      if (over(middle, (g, mean, raised) => g * (raised / total(mean, raised) - mean)) < target) low = middle;
      else high = middle;
    }
    if (Math.abs(low) > 59) return 0;
    const value = over(
      low,
      (g, mean, raised) => (family === 'binomial' ? Math.log(total(mean, raised)) : raised - mean) - low * g * mean,
    );
    const curvature = over(
      low,
      (g, mean, raised) => (g * g * raised * (family === 'binomial' ? 1 - mean : 1)) / total(mean, raised) ** 2,
    );
    const w = Math.sqrt(2 * (low * target - value));
    return Math.exp(logNormalTail(w + Math.log((Math.abs(low) * Math.sqrt(curvature)) / w) / w));
  };
  return Math.log(tail(score) + tail(-score));
}

test('the series for small terms changes ln p by less than 1e-3', () => {
  const property = fc.property(
    fc.nat(),
    fc.constantFrom('binomial', 'poisson'),
    fc.integer({ min: 21, max: 80 }),
    (seed, family, tenths) => {
      const { random } = smallCohort({ seed, samples: 1, variants: 0 });
      const means = Array.from({ length: 1500 }, () => 0.2 * random.uniform() ** 2);
      const coefficients = means.map(() => Number(random.uniform() < 0.1) - 0.1 + 0.05 * random.normal());
      const variance = sum(
        means.map((mean, i) => coefficients[i] ** 2 * mean * (family === 'binomial' ? 1 - mean : 1)),
      );
      const score = (tenths / 10) * Math.sqrt(variance);
      const logP = logSaddlepointP(score, variance, {
        family,
        coefficients,
        means,
        copies: means.map(() => 1),
        normalVariance: 0,
      });
      expect(Math.abs(logP - plainSaddlepoint(score, coefficients, means, family))).toBeLessThan(1e-3);
    },
  );
  fc.assert(property, { seed: 7, numRuns: 20 });
});

test('the step gives the mid-p of a binomial count, where the normal tail is off by orders of magnitude', () => {
  const [trials, chance] = [200, 0.01];
  const mass = [(1 - chance) ** trials];
  for (let k = 1; k <= trials; k++) mass.push((mass[k - 1] * (trials - k + 1) * chance) / (k * (1 - chance)));
  const law = { family: 'binomial', coefficients: [1], means: [chance], copies: [trials], normalVariance: 0 };
  for (const count of [7, 10, 15, 25]) {
    const midP = mass[count] / 2 + sum(mass.slice(count + 1));
    // On a lattice the continuous formula falls short of the mid-p by the factor (t/2) coth(t/2), here below 1.6.
    const t = Math.log((count / (trials - count)) * ((1 - chance) / chance));
    const logP = logSaddlepointP(count - 2, trials * chance * (1 - chance), law);
    expect(Math.abs(logP + Math.log(t / 2 / Math.tanh(t / 2)) - Math.log(midP))).toBeLessThan(0.03);
  }
});

test.each(['binomial', 'poisson'])(
  'a %s scan matches the saddlepoint over all samples, with covariates',
  async (family) => {
    const cohort = smallCohort({ samples: 3000, variants: 12, least: 0.01, intercept: -3.2 });
    const { pheno, covar, design, genotypes, IID, random } = cohort;
    const y = pheno[family];
    // Moving minor alleles to cases makes every score extreme.
    for (const values of genotypes) {
      const flipped = sum(values.filter((value) => value >= 0)) > 3000;
      for (let i = 0; i < 3000; i++) if (y[i] > 0 && random.uniform() < 0.2) values[i] = flipped ? 0 : 2;
    }
    const [split] = randomHalves(random, 3000, 1);
    const splitFile = writeSplits(join(folder, 'split.tsv'), IID, [split]);
    const sets = {
      ...Object.fromEntries(genotypes.map((_, j) => [`s${j}`, [`v${j}`]])),
      all: genotypes.map((_, j) => `v${j}`),
    };
    const options = { geno: sourceOf(cohort), pheno, covar, trait: [family], family, sets, splitFile, threads: 1 };
    const { results } = await scan(options);

    const fit = plainFit(y, design, family);
    const [training, half] = [1, 0].map((side) => [...split.keys()].filter((sample) => split[sample] === side));
    const { projected, z } = plainScores(genotypes, design, fit, family, half);
    const logPOf = (coefficients) => {
      const score = Math.abs(sum(half.map((sample, i) => coefficients[i] * fit.residuals[sample])));
      return plainSaddlepoint(
        score,
        coefficients,
        half.map((sample) => fit.mean[sample]),
        family,
      );
    };
    const extreme = [...z.keys()].filter((j) => Math.abs(z[j]) > 2);
    expect(extreme.length).toBeGreaterThan(8);
    for (const j of extreme) {
      const expected = logPOf(projected.getColumn(j));
      for (const name of ['p_t1', 'p_t2'])
        expect(Math.abs(Math.log(results[j].splits[0][name]) / expected - 1)).toBeLessThan(2e-3);
    }
    const lengths = z.map((_, j) =>
      Math.sqrt(sum(half.map((sample, i) => fit.weights[sample] * projected.get(i, j) ** 2))),
    );
    const weights = plainScores(genotypes, design, fit, family, training).z.map(
      (weight, j) => weight / lengths[j] / 20,
    );
    const polygenic = logPOf(half.map((_, i) => sum(weights.map((weight, j) => weight * projected.get(i, j)))));
    expect(Math.abs(Math.log(results[12].splits[0].p_t1) / polygenic - 1)).toBeLessThan(2e-3);

    const whole = plainScores(genotypes, design, fit, family, [...y.keys()]).projected;
    const minorWeights = genotypes.map((values) => {
      const observed = values.filter((value) => value >= 0);
      const frequency = sum(observed) / (2 * observed.length);
      return frequency > 0.5 ? -(frequency ** 24) : (1 - frequency) ** 24;
    });
    const counts = Array.from(y, (_, i) => sum(minorWeights.map((weight, j) => weight * whole.get(i, j))));
    const score = Math.abs(sum(counts.map((count, i) => count * fit.residuals[i])));
    const { rows } = await scan({ ...options, tests: ['burden'], splitFile: undefined });
    const burden = plainSaddlepoint(score, counts, fit.mean, family);
    expect(Math.abs(Math.log(rows[12].p_burden) / burden - 1)).toBeLessThan(2e-3);

    const published = await scan({ ...options, spa: 'off' });
    expect(Math.log(published.results[12].splits[0].p_t1)).toBeLessThan(1.2 * polygenic);
  },
);
