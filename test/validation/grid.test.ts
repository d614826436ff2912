import { describe, expect, it } from 'vitest';
import { calibrate } from '../../commands/calibrate/calibrate.ts';
import { FREQUENCIES, GRID, LIMITS, TRAITS } from './grid-design.js';

/** The levels at which p_dc rejects too often, beyond Monte Carlo error, and its rate at 5%. */
async function measure(trait, frequency, change = {}) {
  const options = { ...GRID, ...TRAITS[trait].options, mafRange: FREQUENCIES[frequency], tests: ['dc'], ...change };
  const rows = await calibrate({
    ...options,
    draws: frequency === 'rare' ? 1500 : 500,
    levels: [0.05, ...LIMITS.keys()],
  });
  const [atFivePercent, ...deeper] = rows.filter((row) => row.statistic === 'dc');
  const exceeded = deeper.filter(({ level, lower }) => lower > LIMITS.get(level) * level).map(({ level }) => level);
  return { exceeded, atFivePercent };
}

describe('a small run of the grid', () => {
  const cells = Object.keys(TRAITS).flatMap((trait) => Object.keys(FREQUENCIES).map((frequency) => [trait, frequency]));

  it.each(cells)('keeps the limits with the defaults: %s, %s variants', async (trait, frequency) => {
    const { exceeded, atFivePercent } = await measure(trait, frequency);
    expect(exceeded).toEqual([]);
    // A test that never rejects would keep them too.
    expect(atFivePercent.lower).toBeGreaterThan(0.02);
  });

  it.each([
    ['cases-1', { spa: 'off' }],
    ['poisson', { spa: 'off' }],
    ['skewed', { rint: false }],
  ])('breaks them on rare variants for %s with %o', async (trait, change) => {
    expect((await measure(trait, 'rare', change)).exceeded).toEqual([...LIMITS.keys()]);
  });
});
