import { followUp } from '../effects/follow-up.js';
import type { KeptRecords } from '../score/kept-records.js';
import type { TestedTrait } from '../screen/set-stages.js';
import { unpackSelections } from './packed-selections.js';
import { type SetGenotypes, SetRows } from './set-rows.js';
import { testSubsets } from './subsets.js';

export interface TestJob extends SetGenotypes {
  readonly records: KeptRecords['values'] | undefined;
  /** By trait; undefined for one that is not to be tested. */
  readonly traits: readonly ({ readonly selections: Float64Array; readonly states: Uint8Array } | undefined)[];
}

/** Every test of one set, by trait. */
export async function testSet(job: TestJob): Promise<(TestedTrait | undefined)[]> {
  const results = job.traits.map((): TestedTrait | undefined => undefined);
  for (const [number, model] of job.models.entries()) {
    const traits = [...model.traitIndexes.keys()].filter((trait) => job.traits[model.traitIndexes[trait]]);
    const screened = model.traitIndexes.flatMap((index) => job.traits[index] ?? []);
    if (traits.length === 0) continue;
    const set = new SetRows(job, model, job.records?.[number]);
    const whole = { name: job.name, states: screened[0].states };
    const selections = screened.map((own) => unpackSelections(own.selections));
    const [tested] = await testSubsets(set, [{ ...whole, selections }], traits);
    for (const [at, trait] of traits.entries()) {
      const followed = await followUp(set, trait, [{ ...whole, tested: tested[at] }], 0);
      results[model.traitIndexes[trait]] = followed ? { ...tested[at], followUp: followed } : tested[at];
    }
  }
  return results;
}
