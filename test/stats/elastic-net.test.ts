import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/stats/random.js';
import { ElasticNet } from '../../src/stats/screens/elastic-net/fit.js';
import { elasticNetScreen } from '../../src/stats/screens/elastic-net.js';
import { linkedGenotypes } from './plain-set-data.js';

const glmnet = JSON.parse(readFileSync(new URL('fixtures/glmnet.json', import.meta.url), 'utf8'));

function centred(row) {
  const mean = row.reduce((sum, value) => sum + value) / row.length;
  return Array.from(row, (value) => value - mean);
}

function netData(family, genotypes, covariates, outcome, offset) {
  return {
    family,
    values: Float64Array.from(genotypes.flatMap(centred)),
    variantCount: genotypes.length,
    outcome: Float64Array.from(outcome),
    offset: Float64Array.from(offset),
    design: {
      rank: covariates.length + 1,
      values: Float64Array.from(Array.from(outcome).flatMap((_, at) => [1, ...covariates.map((column) => column[at])])),
    },
  };
}

const fixtureData = (family, covariates = glmnet.covariates, genotypes = glmnet.genotypes) =>
  netData(family, genotypes, covariates, glmnet.outcomes[family], glmnet.offset);
const distance = (left, right) => Math.max(...left.map((value, at) => Math.abs(value - right[at])));
const selected = (coefficients) => [...coefficients.keys()].filter((at) => coefficients[at] !== 0);

describe('ElasticNet', () => {
  it.each(glmnet.fits)('agrees with glmnet: $family, α = $mixing', ({ family, mixing, coefficients }) => {
    const exact = new ElasticNet(fixtureData(family), { mixing, tolerance: 1e-18 });
    const quick = new ElasticNet(fixtureData(family), { mixing });
    for (const [at, penalty] of glmnet.penalties.entries()) {
      for (const net of [exact, quick]) net.moveTo(penalty);
      expect(distance(exact.coefficients(), coefficients[at])).toBeLessThan(1e-6);
      expect(selected(exact.coefficients())).toEqual(selected(coefficients[at]));
      expect(distance(quick.coefficients(), coefficients[at])).toBeLessThan(1e-2);
    }
  });

  it('ignores dependent covariates and constant variants', () => {
    const [first, second] = glmnet.covariates;
    const constant = first.map(() => 0.3);
    const covariates = [first, constant, second, first.map((value, at) => value - 2 * second[at]), first.map(() => 0)];
    const net = new ElasticNet(fixtureData('binomial', covariates, [...glmnet.genotypes, constant]), {
      tolerance: 1e-18,
    });
    net.moveTo(glmnet.penalties[2]);
    const { coefficients } = glmnet.fits.find(({ family, mixing }) => family === 'binomial' && mixing === 0.5);
    expect(distance(net.coefficients(), [...coefficients[2], 0])).toBeLessThan(1e-6);
  });

  it('admits its first variant just below the largest penalty', () => {
    const net = new ElasticNet(fixtureData('poisson'), { tolerance: 1e-18 });
    net.moveTo(1.001 * net.largestPenalty);
    expect(selected(net.coefficients())).toHaveLength(0);
    net.moveTo(0.999 * net.largestPenalty);
    expect(selected(net.coefficients())).toHaveLength(1);
  });

  it('learns nothing from the samples that it only predicts', () => {
    const data = fixtureData('gaussian');
    const fitted = data.outcome.map((_, at) => +(at % 4 > 0));
    const [own, other] = [data.outcome, data.outcome.map((value, at) => (fitted[at] ? value : 99))].map((outcome) => {
      const net = new ElasticNet({ ...data, outcome }, { fitted });
      net.moveTo(0.1);
      return net.predictor;
    });
    expect(other).toEqual(own);
  });
});

describe('elasticNetScreen', () => {
  const DRAW = {
    gaussian: (random, eta) => eta + random.normal(),
    binomial: (random, eta) => +(random.uniform() < 1 / (1 + Math.exp(-2 * eta))),
    poisson: (random, eta) => random.poisson(Math.exp(eta)),
    gamma: (random, eta) => (Math.exp(eta) * random.gamma(2)) / 2,
  };

  function cohort(family, seed, effect, count = 300, variants = 60) {
    const random = new Random(family, seed);
    const genotypes = linkedGenotypes(random, count, new Array(variants).fill(0.3));
    const confounder = genotypes[20].map((value) => value + random.normal() / 2);
    const rareLevel = confounder.map((_, at) => +(at < 2));
    const outcome = confounder.map((value, at) =>
      DRAW[family](random, 0.6 * (value - 0.6) + effect * (genotypes[5][at] - genotypes[40][at])),
    );
    return { ...netData(family, genotypes, [confounder, rareLevel], outcome, new Float64Array(count)), seed };
  }

  it.each(Object.keys(DRAW))('finds the causal variants of a %s trait, and not a covariate’s proxy', (family) => {
    const coefficients = elasticNetScreen(cohort(family, 1, 0.7));
    expect(coefficients[5]).toBeGreaterThan(0.3);
    expect(coefficients[40]).toBeLessThan(-0.3);
    expect(Math.abs(coefficients[20])).toBeLessThan(0.15);
    expect(selected(coefficients).length).toBeLessThan(35);
  });

  it.each(Object.keys(DRAW))('often keeps nothing when no variant affects a %s trait', (family) => {
    const counts = Array.from({ length: 11 }, (_, seed) => selected(elasticNetScreen(cohort(family, seed, 0))).length);
    expect(counts).toContain(0);
    expect(counts.sort((left, right) => left - right)[5]).toBeLessThan(6);
  });

  it('copes with more variants than samples, in any unit of a Gaussian trait', () => {
    const data = cohort('gaussian', 2, 2, 50, 400);
    const coefficients = elasticNetScreen(data);
    expect(selected(coefficients)).toEqual(expect.arrayContaining([5, 40]));
    const scaled = elasticNetScreen({ ...data, outcome: data.outcome.map((value) => value * 1024) });
    expect(
      distance(
        scaled.map((value) => value / 1024),
        coefficients,
      ),
    ).toBeLessThan(1e-9);
  });

  it.each(['gaussian', 'binomial', 'poisson'])('keeps nothing for a constant %s outcome', (family) => {
    const data = cohort(family, 3, 0);
    for (const level of [0, 1]) {
      expect(selected(elasticNetScreen({ ...data, outcome: data.outcome.map(() => level) }))).toEqual([]);
    }
  });
});
