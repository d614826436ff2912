import { CONSTANT, rowsWhere } from '../model/variant-state.js';
import type { Carriers } from '../sums/subsample-carriers.js';
import { VariantReader } from '../sums/variant-reader.js';
import type { TestJob } from '../test/test-job.js';
import { logSpreadP } from './chance.js';
import { LostAlleles } from './lost-alleles.js';
import { LIMITS } from './tied-variants.js';

// In a small study, no one variant may prove that its called samples vary more than the model expects, while the set's
// variants together do. Its tests would then all be too liberal. Only sets whose mean excess matters are read for this.

/** A mean excess this gross takes less proof. Calls missing at random seldom give it to several variants at once. */
const GROSS = { logP: Math.log(1e-4), excess: 0.1 };

export const mayBeTied = (meanExcess = 0): boolean => meanExcess > LIMITS.excess;

export const isTiedSet = (logP: number, meanExcess = 0): boolean =>
  [LIMITS, GROSS].some((grade) => logP < grade.logP && meanExcess > grade.excess);

/** For each trait of the job, ln p for the set's missing calls, counted by sample, being tied to it. Others get 0. */
export async function testPooledTies({ genotypes, kind, models, traits }: TestJob): Promise<number[]> {
  const reader = new VariantReader(genotypes, kind);
  const logPs = traits.map(() => 0);
  for (const { traitIndexes, layouts } of models) {
    for (const [trait, index] of traitIndexes.entries()) {
      const states = traits[index]?.states;
      if (!states) continue;
      const counts = new LostAlleles(layouts[0]);
      let gaps: Carriers;
      try {
        await reader.stream(
          rowsWhere(states, (state) => state < CONSTANT),
          counts,
        );
      } finally {
        gaps = counts.drain();
      }
      logPs[index] = logSpreadP(layouts[0], trait, gaps);
    }
  }
  return logPs;
}
