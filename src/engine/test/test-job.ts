import { followUp } from '../effects/follow-up.js';
import { alikeTraits, statesKey } from '../missing/alike-traits.js';
import type { GroupModel } from '../model/group-model.js';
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

/** The traits of a group that are to be tested, by their place in it. Those in one list have the same variants. */
export function traitsToTest({ traits }: TestJob, { traitIndexes }: GroupModel): number[][] {
  const tested = [...traitIndexes.keys()].filter((trait) => traits[traitIndexes[trait]]);
  return alikeTraits(tested, (trait) => statesKey(traits[traitIndexes[trait]]?.states as Uint8Array));
}

/** Every test of one set, by trait. */
export async function testSet(job: TestJob): Promise<(TestedTrait | undefined)[]> {
  const results = job.traits.map((): TestedTrait | undefined => undefined);
  for (const [number, model] of job.models.entries()) {
    const set = new SetRows(job, model, job.records?.[number]);
    for (const traits of traitsToTest(job, model)) {
      const screened = traits.flatMap((trait) => job.traits[model.traitIndexes[trait]] ?? []);
      const whole = { name: job.name, states: screened[0].states };
      const selections = screened.map((own) => unpackSelections(own.selections));
      const [tested] = await testSubsets(set, [{ ...whole, selections }], traits);
      for (const [at, trait] of traits.entries()) {
        const followed = await followUp(set, trait, [{ ...whole, tested: tested[at] }], 0);
        results[model.traitIndexes[trait]] = followed ? { ...tested[at], followUp: followed } : tested[at];
      }
    }
  }
  return results;
}
