import { expect, it } from 'vitest';
import { measureInflation } from '../../src/stats/inflation.js';
import { Random } from '../../src/stats/random.js';
import { logTwoSidedNormal } from '../../src/stats/tails/normal.js';

const random = new Random('inflation');
const draw = (sets, lambda) =>
  Array.from({ length: sets }, () => -logTwoSidedNormal(Math.sqrt(lambda) * random.normal()) / Math.LN10);

it.each([1, 1.1, 1.5, 3])('recovers a factor of %d', (lambda) => {
  const measured = measureInflation(draw(40_000, lambda));
  expect(Math.abs(measured.lambda / lambda - 1)).toBeLessThan(0.04);
  expect(measured.inflated).toBe(lambda > 1.2);
});

it('does not warn by chance, even when every set comes twice', () => {
  const doubled = () => draw(60, 1).flatMap((value) => [value, value]);
  expect(Array.from({ length: 500 }, doubled).filter((values) => measureInflation(values).inflated)).toEqual([]);
});

it('is not moved by a few true signals, however strong', () => {
  expect(measureInflation([...draw(2000, 1), ...Array(19).fill(400), Infinity]).inflated).toBe(false);
});

it('needs a hundred p-values, and counts no NaN among them', () => {
  expect(measureInflation([...draw(99, 1), Number.NaN])).toBeUndefined();
  expect(measureInflation(draw(100, 1)).sets).toBe(100);
});
