import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/stats/random.js';
import { dealBlocks, planGivenSplits, trainingBlocks } from '../../src/study/splits.js';

const overlap = (a, b) => a.reduce((sum, inside, block) => sum + inside * b[block], 0) / a.length;
const pairs = (items) => items.flatMap((a, at) => items.slice(0, at).map((b) => [a, b]));

test.each([
  [10, 12],
  [11, 12],
  [12, 20],
  [50, 60],
  [100, 104],
])('%i splits use %i blocks, and any two halves share half', (splits, blocks) => {
  const training = trainingBlocks(splits, 0.5);
  expect(training.map((row) => [row.length, overlap(row, row)])).toEqual(training.map(() => [blocks, 0.5]));
  expect(new Set(pairs(training).map(([a, b]) => overlap(a, b)))).toEqual(new Set([0.25]));
  for (let block = 0; block < blocks; block++) expect(new Set(training.map((row) => row[block])).size).toBe(2);
});

test.each([0.1, 0.33, 0.67, 0.9])('splits that train on %f overlap by about its square', (fraction) => {
  const training = trainingBlocks(10, fraction);
  for (const row of training) expect(Math.abs(overlap(row, row) - fraction)).toBeLessThan(0.005);
  for (const [a, b] of pairs(training)) expect(Math.abs(overlap(a, b) - fraction ** 2)).toBeLessThan(0.07);
});

test('blocks differ by at most one sample and one case', () => {
  const property = fc.property(
    fc.array(fc.constantFrom(0, 0, 0, 1), { minLength: 5, maxLength: 300 }),
    fc.nat(),
    (outcome, seed) => {
      const { blockOf } = dealBlocks({ family: 'binomial', outcome }, trainingBlocks(10, 0.5), new Random(seed));
      for (const counts of [() => true, (sample) => outcome[sample] === 1]) {
        const sizes = Array.from(
          { length: 12 },
          (_, block) => blockOf.filter((own, sample) => own === block && counts(sample)).length,
        );
        expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
      }
    },
  );
  fc.assert(property, { seed: 8 });
});

test('the deal of a seed never changes', () => {
  const { blockOf } = dealBlocks(
    { family: 'gaussian', outcome: new Float64Array(16) },
    trainingBlocks(10, 0.5),
    new Random('deal', 1, 0),
  );
  expect(blockOf.join(' ')).toMatchInlineSnapshot(`"4 8 10 9 0 1 11 8 7 10 5 6 2 3 11 3"`);
});

test('plans reproduce arbitrary splits', () => {
  const random = new Random(9);
  const splits = Array.from({ length: 20 }, () => Uint8Array.from({ length: 500 }, () => random.below(2)));
  const plans = planGivenSplits(splits);
  expect(plans.length).toBe(4);
  expect(
    plans.flatMap(({ blockOf, training }) =>
      training.map((blocks) => Uint8Array.from(blockOf, (block) => blocks[block])),
    ),
  ).toEqual(splits);
});
