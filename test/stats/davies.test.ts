import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { daviesTail } from '../../src/stats/tails/davies.js';
import { logTwoSidedNormal } from '../../src/stats/tails/normal.js';

/** With each distinct weight taken twice, the mixture is a sum of exponentials. */
function pairedTail(t, weights) {
  const term = (own) =>
    weights.reduce((product, other) => (other === own ? product : (product * own) / (own - other)), 1);
  return weights.reduce((sum, own) => sum + term(own) * Math.exp(-t / (2 * own)), 0);
}

function evenChiSquareTail(t, freedom) {
  let term = Math.exp(-t / 2);
  let sum = 0;
  for (let k = 0; k < freedom / 2; term *= t / 2 / ++k) sum += term;
  return sum;
}

function expectWithinBound({ p, errorBound }, exact, accuracy) {
  expect(errorBound).toBeLessThanOrEqual(accuracy);
  expect(Math.abs(p - exact)).toBeLessThanOrEqual(errorBound);
}

describe('daviesTail', () => {
  it('keeps within its error bound of closed forms, at any scale', () => {
    const powers = fc.uniqueArray(fc.integer({ min: 1, max: 30 }), { maxLength: 6 });
    const draws = [
      powers,
      fc.integer({ min: 1, max: 600 }),
      fc.integer({ min: 3, max: 11 }),
      fc.integer({ min: -9, max: 9 }),
    ];
    fc.assert(
      fc.property(...draws, (exponents, tenths, digits, scale) => {
        const weights = [0, ...exponents].map((exponent) => 10 ** scale / 2 ** exponent);
        const t = (tenths / 10) * 10 ** scale;
        expectWithinBound(
          daviesTail(t, [...weights, ...weights], 10 ** -digits),
          pairedTail(t, weights),
          10 ** -digits,
        );
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it.each([0.05, 1, 3.84, 25, 80])('handles one weight, the slowest series, at %d', (t) => {
    expectWithinBound(daviesTail(t, [1, 0], 1e-10), Math.exp(logTwoSidedNormal(Math.sqrt(t))), 1e-10);
  });

  it.each([100, 450, 500, 680])('handles 500 weights at %d', (t) => {
    expectWithinBound(daviesTail(t, new Float64Array(500).fill(1), 1e-11), evenChiSquareTail(t, 500), 1e-11);
  });

  it('is exact at the ends', () => {
    expect(daviesTail(0, [1, 2], 1e-9)).toEqual({ p: 1, errorBound: 0 });
    expect(daviesTail(1, [], 1e-9)).toEqual({ p: 0, errorBound: 0 });
  });

  it('gives up rather than claim an accuracy that it lacks', () => {
    expect(daviesTail(1e-9, [1], 1e-9).errorBound).toBe(Number.POSITIVE_INFINITY);
    expect(daviesTail(3, [1, 0.5], 1e-18).errorBound).toBe(Number.POSITIVE_INFINITY);
    expect(daviesTail(Number.NaN, [1], 1e-9).errorBound).toBe(Number.POSITIVE_INFINITY);
  });
});
