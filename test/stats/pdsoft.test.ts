import fc from 'fast-check';
import { CholeskyDecomposition, correlation, inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { UntestableError } from '../../src/errors.js';
import { crossValidatedPenalty, positiveDefiniteCorrelation } from '../../src/stats/pdsoft.js';
import { Random } from '../../src/stats/random.js';

/** A row per variant, each with correlation `rho` to the one before. */
function autoregressive(seed, size, count, rho) {
  const random = new Random(seed);
  const values = new Float64Array(size * count);
  for (let at = 0; at < values.length; at++) {
    values[at] = at < count ? random.normal() : rho * values[at - count] + Math.sqrt(1 - rho * rho) * random.normal();
  }
  return values;
}

const correlationOf = (values, size) =>
  Float64Array.from(correlation(Matrix.from1DArray(size, values.length / size, values).transpose()).to1DArray());

describe('positiveDefiniteCorrelation', () => {
  it('meets the conditions for the minimum, with singular correlations and duplicate variants too', () => {
    const draws = [fc.nat(), fc.integer({ min: 1, max: 30 }), fc.integer({ min: 4, max: 40 })];
    fc.assert(
      fc.property(
        ...draws,
        fc.constantFrom(0, 0.9, 1),
        fc.constantFrom(0, 0.02, 0.1, 0.5, 2),
        (seed, size, count, rho, penalty) => {
          const sample = correlationOf(autoregressive(seed, size, count, rho), size);
          const estimate = positiveDefiniteCorrelation(sample, size, penalty);
          const matrix = Matrix.from1DArray(size, size, estimate);
          expect(new CholeskyDecomposition(matrix).isPositiveDefinite()).toBe(true);
          const misses = inverse(matrix)
            .to1DArray()
            .map((precision, at) => {
              const pulled = sample[at] + 1e-4 * precision;
              const threshold = at % (size + 1) ? penalty : 0;
              return Math.abs(estimate[at] - Math.sign(pulled) * Math.max(0, Math.abs(pulled) - threshold));
            });
          expect(Math.max(...misses)).toBeLessThan(1e-6);
        },
      ),
      { seed: 1, numRuns: 100 },
    );
  });
});

describe('crossValidatedPenalty', () => {
  it('comes near the penalty that best recovers the true correlation', () => {
    const [size, count, rho] = [40, 200, 0.6];
    const values = autoregressive(1, size, count, rho);
    const sample = correlationOf(values, size);
    const error = (penalty) =>
      positiveDefiniteCorrelation(sample, size, penalty).reduce(
        (sum, value, at) => sum + (value - rho ** Math.abs((at % size) - Math.floor(at / size))) ** 2,
        0,
      );
    const least = Math.min(...[0, 0.03, 0.06, 0.09, 0.12, 0.2].map(error));
    expect(error(0)).toBeGreaterThan(1.5 * least);
    expect(error(crossValidatedPenalty(values, size, count, 1))).toBeLessThan(1.1 * least);
  });

  it('clears noise and leaves strong correlation alone', () => {
    expect(crossValidatedPenalty(autoregressive(2, 30, 100, 0), 30, 100, 1)).toBeGreaterThan(0.2);
    expect(crossValidatedPenalty(autoregressive(2, 30, 100, 0.99), 30, 100, 1)).toBeLessThan(0.03);
  });

  it('is unmoved by a variant’s origin or unit, or by a constant variant', () => {
    const values = autoregressive(3, 20, 60, 0.5);
    const moved = Float64Array.from([...values.map((value) => 1e7 - 3 * value), ...new Array(60).fill(0.1)]);
    expect(crossValidatedPenalty(moved, 21, 60, 7)).toBe(crossValidatedPenalty(values, 20, 60, 7));
  });

  it('refuses too few samples', () => {
    expect(() => crossValidatedPenalty(autoregressive(4, 3, 5, 0), 3, 5, 1)).toThrow(UntestableError);
  });
});
