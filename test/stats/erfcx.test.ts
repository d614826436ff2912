import { expect, test } from 'vitest';
import { erfcx } from '../../src/stats/tails/erfcx.js';

// From the power series, and past 9 the continued fraction, in 110-digit decimal arithmetic.
test.each([
  [1e-9, 0.9999999988716208],
  [0.0624, 0.933307430188246],
  [0.0626, 0.9331050845097667],
  [0.19, 0.8171324929293523],
  [0.5, 0.6156903441929259],
  [1, 0.427583576155807],
  [1.3125, 0.3551767864976341],
  [2.44, 0.21535874255028006],
  [3.7, 0.1474349975371851],
  [5.93, 0.09384275596758736],
  [5.999, 0.09279163056885678],
  [6, 0.09277656780053835],
  [9.5, 0.05906467835256389],
  [27, 0.02088160799042094],
  [1e4, 5.641895807268084e-5],
  [1e12, 5.641895835477563e-13],
])('erfcx(%d) is right to the last digit', (x, expected) => {
  expect(Math.abs(erfcx(x) / expected - 1)).toBeLessThan(2 * Number.EPSILON);
});

test('the series of neighbouring nodes meet', () => {
  for (let edge = 1 / 16; edge < 6; edge += 1 / 8)
    expect(Math.abs(erfcx(edge * (1 - Number.EPSILON)) / erfcx(edge) - 1)).toBeLessThan(4 * Number.EPSILON);
});

test('the ends of its range', () => {
  expect([0, Infinity, -Infinity, NaN].map(erfcx)).toEqual([1, 0, Infinity, NaN]);
  expect(erfcx(-1)).toBeCloseTo(2 * Math.E - 0.427583576155807, 14);
});
