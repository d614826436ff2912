import { Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { variantValues } from '../../src/genotypes/matrix.ts';
import { simulateCohort } from '../../src/simulation/cohort.ts';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const moment = (values, power, centre = mean(values)) => mean(values.map((value) => (value - centre) ** power));

describe('a simulated cohort', () => {
  it.each([
    ['gaussian', 0, 1],
    ['skewed', 0, 1],
    ['binomial', 0.1, 0.09],
    ['poisson', 3, 3],
    ['quasipoisson', 3, 6],
    ['gamma', 3, 4.5],
  ])('has a %s trait of mean %d and variance %d', (family, centre, variance) => {
    const { traits } = simulateCohort({
      samples: 200_000,
      family: [family],
      covariates: 0,
      caseFraction: 0.1,
      mean: 3,
    });
    expect(Math.abs(mean(traits[family]) - centre)).toBeLessThan(4 * Math.sqrt(variance / 200_000));
    expect(Math.abs(moment(traits[family], 2) / variance - 1)).toBeLessThan(family === 'skewed' ? 0.1 : 0.025);
    if (family === 'skewed') expect(moment(traits[family], 3)).toBeGreaterThan(4);
  });

  it('keeps the case fraction under covariates and a strong signal', () => {
    const { traits } = simulateCohort({
      samples: 100_000,
      family: ['binomial'],
      caseFraction: 0.01,
      causalSets: 1,
      strength: 4,
    });
    expect(Math.abs(mean(traits.binomial) - 0.01)).toBeLessThan(0.001);
  });

  it('tells the truth: least squares recovers each effect', async () => {
    const options = { samples: 20_000, variants: 100, ld: 'ar1', mafRange: [0.2, 0.5], covariates: 3 };
    const cohort = simulateCohort({ ...options, causalSets: 2, causalFraction: [0, 0.2], strength: 0.36 });
    expect(cohort.truth.map((row) => row.effect_per_sd).sort((a, b) => a - b)).toEqual([-0.3, -0.3, 0.3, 0.3, 0.6]);
    const address = Float64Array.from(cohort.truth, ({ variant }) => Number(variant.slice(1)) - 1);
    expect(cohort.truth.map(({ set }) => set)).toEqual(Array.from(address, (at) => `GENE${Math.floor(at / 20) + 1}`));
    const [matrix] = await cohort.geno.fetch({ index: address, address });
    const columns = [...cohort.truth.map((_, row) => variantValues(matrix, row)), ...Object.values(cohort.covariates)];
    const design = new Matrix([...columns, new Float64Array(20_000).fill(1)]).transpose();
    const fitted = solve(design, Matrix.columnVector(cohort.traits.gaussian)).to1DArray();
    [...cohort.truth.map(({ effect }) => effect), 0.5, 0.5, 0].forEach((effect, at) => {
      expect(Math.abs(fitted[at] - effect)).toBeLessThan(0.05);
    });
  });

  it('names its traits, and draws each whatever the others are', () => {
    const several = simulateCohort({ family: ['poisson', 'height=gaussian', 'poisson'], causalSets: 1 });
    expect(Object.keys(several.traits)).toEqual(['poisson', 'height', 'poisson_2']);
    expect(several.traits.poisson_2).not.toEqual(several.traits.poisson);
    expect(simulateCohort({ family: ['height=gaussian'], causalSets: 1 }).traits.height).toEqual(several.traits.height);
  });

  it.each([
    [{ family: ['normal'] }, /takes one of gaussian, binomial/],
    [{ family: ['a=gaussian', 'a=gamma'] }, /like another trait/],
    [{ family: ['c2=gaussian'] }, /a covariate/],
    [{ family: ['a b=gaussian'] }, /Start with a letter/],
    [{ strength: 0.1 }, /Add --causal-sets/],
    [{ causalSets: 501 }, /--causal-sets takes .* 500, not 501/],
  ])('refuses %o', (options, message) => {
    expect(() => simulateCohort(options)).toThrow(message);
  });
});
