import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/stats/random.js';
import { Spectrum, scaledSpectrum } from '../../src/stats/tails/quadratic-form.js';
import { logPairP, logScoreP, scoreQuantile } from '../../src/stats/tails/score-law.js';
import { logSignedMixtureTail } from '../../src/stats/tails/signed-mixture.js';
import { hasShared, readTsv, shared } from '../shared-data.js';

const tailOf = (t, weights, freedom) => Spectrum.of(weights).logTail(t, { tail: 'contour', freedom });

/** ln P(Beta(a, b) > x) for a whole a, which is a finite sum. */
function logBetaTail(x, a, b) {
  let term = 1;
  let sum = 1;
  for (let k = 1; k < a; k++) {
    term *= ((b + k - 1) * x) / k;
    sum += term;
  }
  return b * Math.log1p(-x) + Math.log(sum);
}

describe('one score', () => {
  it('has the closed forms of 2 and 3 degrees of freedom', () => {
    for (const z of [0.01, 0.5, 1.2, 1.41]) {
      expect(logScoreP(z, 2)).toBeCloseTo(Math.log((2 / Math.PI) * Math.acos(z / Math.SQRT2)), 11);
      expect(logScoreP(z, 3)).toBeCloseTo(Math.log(1 - z / Math.sqrt(3)), 11);
    }
  });

  it('agrees with the inverted characteristic function, and its quantile undoes it', () => {
    const property = fc.property(
      fc.double({ min: 0.7, max: 6, noNaN: true }),
      fc.integer({ min: 1, max: 990 }),
      (power, share) => {
        const freedom = Math.round(10 ** power);
        const ratio = (share / 1000) ** 4;
        const z = Math.sqrt(ratio * freedom);
        const expected = logSignedMixtureTail([1 - ratio, -ratio], [1, freedom - 1]);
        expect(Math.abs(logScoreP(z, freedom) - expected)).toBeLessThan(1e-8 * (1 - expected));
        expect(scoreQuantile(logScoreP(z, freedom), freedom)).toBeCloseTo(z, 6);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it('keeps a finite p for a perfect fit', () => {
    expect(logScoreP(10, 100)).toBeLessThan(-1000);
    expect(logScoreP(10, 100)).toBeGreaterThan(-2000);
  });
});

describe('a sum of squares', () => {
  it('has the Beta law where its weights are equal', () => {
    const cases = fc.tuple(
      fc.integer({ min: 1, max: 150 }),
      fc.constantFrom(1, 2, 7, 60, 5000),
      fc.integer({ min: 1, max: 99 }),
    );
    const property = fc.property(cases, ([half, spare, percent]) => {
      const freedom = 2 * half + spare;
      const t = (freedom * percent) / 100;
      const expected = logBetaTail(percent / 100, half, spare / 2);
      fc.pre(Number.isFinite(expected));
      expect(Math.abs(tailOf(t, new Array(2 * half).fill(1), freedom) - expected)).toBeLessThan(1e-8);
      if (half === 1) expect(logPairP(t, freedom)).toBeCloseTo(expected, 9);
    });
    fc.assert(property, { seed: 2, numRuns: 200 });
  });

  it('gets the same p from a matrix as from its eigenvalues, also with more variants than samples', () => {
    const cases = fc.tuple(
      fc.nat(),
      fc.integer({ min: 2, max: 60 }),
      fc.integer({ min: 3, max: 80 }),
      fc.integer({ min: 1, max: 999 }),
    );
    const property = fc.property(cases, ([seed, size, freedom, share]) => {
      const random = new Random('law', seed);
      const rows = Array.from({ length: size }, () => Array.from({ length: freedom }, () => random.normal()));
      const matrix = Float64Array.from(
        rows.flatMap((a) => rows.map((b) => a.reduce((sum, x, at) => sum + x * b[at], 0))),
      );
      const spectrum = scaledSpectrum(
        matrix,
        size,
        Float64Array.from(rows, () => random.uniform() ** (seed % 4)),
      );
      const values = [...spectrum.eigenvalues()].slice(0, freedom);
      const ratio = (values[0] * share) / 1000;
      const weights = Array.from({ length: freedom }, (_, at) => (values[at] ?? 0) - ratio);
      const expected = logSignedMixtureTail(weights, new Array(freedom).fill(1));
      expect(Math.abs(spectrum.logTail(ratio * freedom, { tail: 'contour', freedom }) - expected)).toBeLessThan(1e-8);
    });
    fc.assert(property, { seed: 3, numRuns: 80 });
  });

  it('is 1 where the statistic cannot vary, and finite at the end of its range', () => {
    expect(tailOf(4, [1, 1, 1, 1], 4)).toBe(0);
    expect(Number.isFinite(tailOf(3 * 50, [3, 1], 50))).toBe(true);
  });

  it.skipIf(!hasShared)('agrees with values at 60 digits', () => {
    for (const { t, equal_weights, m, ln_p } of readTsv(shared('expected', 'exact-tails.tsv'))) {
      const logP = tailOf(Number(t), new Array(Number(equal_weights)).fill(1), Number(m));
      expect(Math.abs(logP - Number(ln_p)), `${t} ${equal_weights} ${m}`).toBeLessThan(1e-8);
    }
  });
});
