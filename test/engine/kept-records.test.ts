import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nameModels, RecentRecords, recordsFor } from '../../src/engine/score/kept-records.js';

const study = { leavesOutChromosomes: true };
const models = nameModels(study, '1');
/** One group with two layouts, of one and two values a variant, which tell their variant. */
const recordsOf = (index, own = models) => ({
  models: own,
  index: Float64Array.from(index),
  values: [[Float64Array.from(index), Float64Array.from(index.flatMap((variant) => [-variant, variant / 2]))]],
});
const VARIANT_BYTES = 24;
const variants = Array.from({ length: 40 }, (_, at) => at + 1);

test('gives the records of a set exactly when all lie in the latest chunks that fit', () => {
  const outcomes = new Set();
  const property = fc.property(
    fc.subarray(variants, { minLength: 30 }),
    fc.integer({ min: 1, max: 9 }),
    fc.integer({ min: 0, max: 60 }),
    fc.subarray(variants, { minLength: 1, maxLength: 4 }),
    (scored, chunkSize, room, set) => {
      const recent = new RecentRecords(room * VARIANT_BYTES);
      for (let first = 0; first < scored.length; first += chunkSize)
        recent.add(recordsOf(scored.slice(first, first + chunkSize)));
      const held = scored.slice(Math.ceil(Math.max(0, scored.length - room) / chunkSize) * chunkSize);
      const whole = set.every((variant) => held.includes(variant));
      outcomes.add(whole);
      expect(recent.take(Float64Array.from(set))?.values).toEqual(whole ? recordsOf(set).values : undefined);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
  expect(outcomes.size).toBe(2);
});

test('never joins records that were summed under different models', () => {
  const nextChromosome = nameModels(study, '2');
  const recent = new RecentRecords(1e6);
  recent.add(recordsOf([1, 2]));
  recent.add(recordsOf([3, 4], nextChromosome));
  expect(recent.take(Float64Array.of(2, 3))).toBeUndefined();
  expect(recent.take(Float64Array.of(3, 4)).models).toBe(nextChromosome);
});

test('records are of no use for other variants or other models', () => {
  const kept = recordsOf([1, 2]);
  expect(recordsFor(kept, models, kept.index)).toBe(kept.values);
  expect(recordsFor(kept, models, Float64Array.of(1, 3))).toBeUndefined();
  expect(recordsFor(kept, nameModels(study, '2'), kept.index)).toBeUndefined();
  expect(recordsFor(kept, nameModels({ ...study }, '1'), kept.index)).toBeUndefined();
});
