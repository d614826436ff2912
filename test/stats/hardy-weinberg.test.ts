import { describe, expect, it } from 'vitest';
import { hardyWeinbergP } from '../../src/stats/hardy-weinberg.js';

/** In whole numbers, so that ties are exact: a table has 2^hets n! / (hets! a! b!) arrangements. */
function exactP(hets, a, b) {
  const factorials = [1n];
  for (let k = 1; k <= hets + a + b; k++) factorials.push(factorials[k - 1] * BigInt(k));
  const ways = (moved) =>
    (factorials.at(-1) << BigInt(hets + 2 * moved)) /
    (factorials[hets + 2 * moved] * factorials[a - moved] * factorials[b - moved]);
  const observed = ways(0);
  let [tail, total] = [0n, 0n];
  for (let moved = -(hets >> 1); moved <= Math.min(a, b); moved++) {
    const count = ways(moved);
    total += count;
    if (count <= observed) tail += count;
  }
  return Number((tail << 1000n) / total) / 2 ** 1000;
}

describe('hardyWeinbergP', () => {
  it('equals whole-number arithmetic on every small table, ties and empty cells included', () => {
    let worst = 0;
    for (let hets = 0; hets < 25; hets++) {
      for (let a = 0; a < 15; a++) {
        for (let b = 0; b < 25; b++)
          worst = Math.max(worst, Math.abs(hardyWeinbergP(hets, a, b) / exactP(hets, a, b) - 1));
      }
    }
    expect(worst).toBeLessThan(1e-13);
  });

  it.each([
    [57, 14, 50],
    [900, 0, 0],
    [0, 400, 400],
    [3, 2, 995],
  ])('is exact for %i, %i and %i', (...table) => {
    expect(Math.log(hardyWeinbergP(...table))).toBeCloseTo(Math.log(exactP(...table)), 10);
  });

  it('follows the χ² limit at 500,000 samples, and reaches 0 past the range of a double', () => {
    expect(hardyWeinbergP(250_000, 125_000, 125_000)).toBe(1);
    // χ² = 500,000 × 0.004² = 8.
    expect(Math.log(hardyWeinbergP(249_000, 125_500, 125_500))).toBeCloseTo(Math.log(0.004678), 1);
    expect(hardyWeinbergP(500_000, 0, 0)).toBe(0);
    expect(hardyWeinbergP(0, 250_000, 250_000)).toBe(0);
  });
});
