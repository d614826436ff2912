import { describe, expect, it } from 'vitest';
import { calibrate } from '../../commands/calibrate/calibrate.ts';
import { CELLS, LIMITS, optionsOf } from './grid-design.js';

/** The tests and levels that reject too often, beyond Monte Carlo error, and the least rate at 5%. */
async function measure(trait, genotypes, change = {}) {
  const draws = genotypes === 'common' || genotypes === 'mixed' ? 400 : 1000;
  const all = await calibrate({ ...optionsOf(trait, genotypes), draws, levels: [0.05, ...LIMITS.keys()], ...change });
  const rows = all.filter(({ statistic }) => statistic === 'dc' || statistic === 'omni');
  const exceeded = rows.filter(({ level, lower }) => lower > LIMITS.get(level) * level);
  return {
    exceeded: exceeded.map(({ statistic, level }) => `${statistic} ${level}`),
    atFivePercent: Math.min(...rows.filter(({ level }) => level === 0.05).map(({ lower }) => lower)),
  };
}

describe('a small run of the grid', () => {
  it.each(CELLS)('keeps the limits with the defaults: %s, %s variants', async (trait, genotypes) => {
    const { exceeded, atFivePercent } = await measure(trait, genotypes);
    expect(exceeded).toEqual([]);
    // A test that never rejects would keep them too.
    expect(atFivePercent).toBeGreaterThan(0.015);
  });

  it.each([
    ['cases-1', 'rare'],
    ['skewed', 'small'],
  ])('breaks them without the saddlepoint step: %s, %s variants', async (trait, genotypes) => {
    const { exceeded } = await measure(trait, genotypes, { spa: 'off' });
    expect(exceeded).toEqual(expect.arrayContaining(['dc 0.01', 'dc 0.001', 'omni 0.001']));
  });
});
