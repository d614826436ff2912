import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/stats/random.js';
import { distanceCorrelationWith } from '../../src/stats/screens/distance-correlation.js';

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

function centredDistances(values) {
  const rows = Array.from(values, (left) => Array.from(values, (right) => Math.abs(left - right)));
  const means = rows.map(mean);
  const overall = mean(means);
  return rows.flatMap((row, i) => row.map((distance, j) => distance - means[i] - means[j] + overall));
}

function squaredByDefinition(x, y) {
  const [a, b] = [x, y].map(centredDistances);
  const product = (left, right) => mean(left.map((value, at) => value * right[at]));
  const scale = Math.sqrt(product(a, a) * product(b, b));
  return scale > 0 ? product(a, b) / scale : 0;
}

function draw(random, count, levels) {
  const pool = Array.from({ length: levels }, () => random.normal());
  return Float64Array.from({ length: count }, () => pool[random.below(levels)]);
}

describe('distanceCorrelationWith', () => {
  it('equals the definition for any number of levels on either side, call after call', () => {
    const levels = fc.constantFrom(1, 2, 3, 4, 5, 9, 1000);
    fc.assert(
      fc.property(
        fc.nat(),
        fc.integer({ min: 1, max: 40 }),
        levels,
        fc.tuple(levels, levels),
        (seed, count, own, others) => {
          const random = new Random(seed);
          const response = draw(random, count, own);
          const correlate = distanceCorrelationWith(response);
          for (const values of others.map((other) => draw(random, count, other))) {
            expect(correlate(values) ** 2).toBeCloseTo(squaredByDefinition(values, response), 13);
          }
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });

  it.each([3, 4, 50_000])('ties with its mirror image far below single precision, with %i levels', (levels) => {
    const random = new Random(levels);
    const correlate = distanceCorrelationWith(Float64Array.from({ length: 50_000 }, () => random.normal()));
    const values = draw(random, 50_000, levels);
    expect(Math.abs(correlate(values.map((value) => 2 - 3 * value)) / correlate(values) - 1)).toBeLessThan(1e-9);
  });
});
