import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BestVariants } from '../../src/stats/screens/best-variants.js';

test('the best merits are kept, and of those that tie in single precision the earliest', () => {
  const merit = fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: -3, max: 3 }));
  const property = fc.property(fc.array(merit, { maxLength: 30 }), fc.integer({ min: 1, max: 12 }), (merits, limit) => {
    const best = new BestVariants(limit);
    for (const [row, [whole, noise]] of merits.entries()) best.offer(row, whole + 1e-12 * noise, -row);
    const expected = [...merits.keys()].sort((a, b) => merits[b][0] - merits[a][0] || a - b).slice(0, limit);
    expect(new Set(best.rows)).toEqual(new Set(expected));
    expect(best.weights).toEqual(best.rows.map((row) => -row));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
