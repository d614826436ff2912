import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/errors.js';
import { quadraticFormTest } from '../../src/stats/quadratic-form-test.js';
import { logTwoSidedNormal } from '../../src/stats/tails/normal.js';

const correlation = [1, 0.6, 0.6, 1];
const identity = [1, 0, 0, 1];

describe('quadraticFormTest', () => {
  it.each([1, 40])('is χ²₂ for the inverse correlation, with scores of size %d', (size) => {
    const inverse = [1, -0.6, -0.6, 1].map((value) => value / 0.64);
    const { statistic, logP, p } = quadraticFormTest([size, -size], correlation, inverse);
    expect(statistic).toBeCloseTo(5 * size ** 2, 9);
    expect(logP).toBeCloseTo(-2.5 * size ** 2, 7);
    expect(p).toBe(Math.exp(logP));
  });

  it.each(['contour', 'davies'])('is the test of a weighted sum for a form of rank 1 (%s)', (tail) => {
    const rows = [Float64Array.of(4, 2), Float64Array.of(2, 1)];
    const { logP } = quadraticFormTest([2, 1], correlation, rows, { tail });
    expect(logP).toBeCloseTo(logTwoSidedNormal(5 / Math.sqrt(7.4)), 5);
  });

  it('takes a singular correlation', () => {
    expect(quadraticFormTest([3, -3], [1, -1, -1, 1], identity).logP).toBeCloseTo(logTwoSidedNormal(3), 8);
  });

  it.each([
    [[[], [], []], /z is empty/],
    [[undefined, identity, identity], /z must be an array/],
    [[[1, Number.NaN], identity, identity], /z\[1\] must be a finite number/],
    [[[1, 2], identity, [1, 0, 0, '1']], /form\[3\] must be a finite number, and is string/],
    [[[1, 2], identity, [1, 1]], /form must be 2 × 2/],
    [[[1, 2], [[1, 0, 0], [1]], identity], /correlation must be 2 × 2/],
    [[[1, 2], [1, 0.5, 0, 1], identity], /correlation must be symmetric, but \[0\]\[1\]/],
    [[[1, 2], [1, 0, 0, 4], identity], /correlation\[1\]\[1\] is 4/],
    [[[1, 2], [1, 1.1, 1.1, 1], identity], /correlation must be positive semi-definite/],
    [[[1, 2], identity, [1e-9, 0, 0, -1e-9]], /form must be positive semi-definite/],
    [[[1, 2], identity, [0, 0, 0, 0]], /nothing to test/],
    [
      [
        [1, 1],
        [1, 1, 1, 1],
        [1, -1, -1, 1],
      ],
      /nothing to test/,
    ],
    [[[1, 2], identity, identity, { tail: 'liu' }], /tail is "liu"/],
  ])('refuses %j', (given, message) => {
    expect(() => quadraticFormTest(...given)).toThrow(InputError);
    expect(() => quadraticFormTest(...given)).toThrow(message);
  });
});
