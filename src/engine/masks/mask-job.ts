import { type FollowUp, followUp } from '../effects/follow-up.js';
import { CONSTANT, UNLISTED } from '../model/variant-state.js';
import type { TestedTrait } from '../screen/set-stages.js';
import type { Tally } from '../sums/arranger.js';
import { SetRows } from '../test/set-rows.js';
import { type TestJob, traitsToTest } from '../test/test-job.js';
import { leastOf, logPsOf, type SubsetOutcome, testDistinct } from './distinct-subsets.js';
import { boundRules, copiesOf } from './mask-bounds.js';
import type { MaskSettings } from './mask-options.js';
import type { SetMask } from './set-masks.js';

export interface MaskJob extends TestJob {
  readonly masks: readonly SetMask[];
}

/** One mask at one bound, for one trait. */
export interface TestedMask {
  /** By row; a variant outside the mask is `UNLISTED`. */
  readonly states: Uint8Array;
  readonly alleles: number;
  readonly tested: TestedTrait | string;
  /** Whether it enters the combined row: it is no control, and no earlier mask that does has the same variants. */
  readonly isCombined: boolean;
  readonly followUp: FollowUp | undefined;
}

export interface MaskedTrait {
  /** In the order of `maskNames`. */
  readonly masks: readonly TestedMask[];
  /** The place of the combined mask with the least p of any test, or −1. */
  readonly best: number;
  /** By row. */
  readonly alleles: Float64Array;
  readonly followUp: FollowUp | undefined;
}

const SINGLETON = 'singleton';

/** Each mask as singletons, and then at each rising bound. */
export function maskNames(
  masks: readonly SetMask[],
  { bounds = [] }: MaskSettings,
): { name: string; isControl: boolean }[] {
  return masks.flatMap(({ name, isControl }) =>
    [SINGLETON, ...bounds].map((bound) => ({ name: `${name}.${bound}`, isControl })),
  );
}

function cutMasks(job: MaskJob, states: Uint8Array, tallies: readonly Tally[]): Uint8Array[] {
  const rules = boundRules(job.settings.masks);
  return job.masks.flatMap(({ members }) =>
    rules.map((holds) =>
      states.map((state, row) => (state < CONSTANT && members[row] && holds(tallies[row]) ? state : UNLISTED)),
    ),
  );
}

async function testGroup(
  job: MaskJob,
  number: number,
  traits: readonly number[],
  results: (MaskedTrait | undefined)[],
): Promise<void> {
  const { settings } = job;
  const model = job.models[number];
  const states = job.traits[model.traitIndexes[traits[0]]]?.states;
  if (!states) return;
  const set = new SetRows(job, model, job.records?.[number]);
  const tallies = await set.tallies();
  const names = maskNames(job.masks, settings.masks);
  const subsets = cutMasks(job, states, tallies).map((own, at) => ({
    name: `${job.name}.${names[at].name}`,
    states: own,
  }));
  const outcomes = await testDistinct(set, subsets, traits);
  const isCombined = outcomes.map(
    (outcome, at) => at === outcomes.findIndex((other, place) => other === outcome && !names[place].isControl),
  );
  const alleles = Float64Array.from(tallies, (tally) => copiesOf(tally, settings.masks.countsAlt));

  for (const [place, trait] of traits.entries()) {
    const tested = outcomes.map((outcome) =>
      typeof outcome.tested === 'string' ? outcome.tested : outcome.tested[place],
    );
    const least = tested.map((own, at) => {
      const logPs = isCombined[at] && typeof own !== 'string' ? logPsOf(own, settings) : [];
      return logPs[leastOf(logPs)] ?? Number.NaN;
    });
    const best = leastOf(least);
    const follow = (masks: readonly number[], leading: number): Promise<FollowUp | undefined> =>
      followUp(
        set,
        trait,
        masks.map((at) => ({ ...subsets[at], tested: tested[at] })),
        masks.indexOf(leading),
      );
    const followed = new Map<SubsetOutcome, FollowUp | undefined>();
    const masks: TestedMask[] = [];
    for (const [at, outcome] of outcomes.entries()) {
      if (!followed.has(outcome)) followed.set(outcome, await follow([at], at));
      masks.push({ ...outcome, tested: tested[at], isCombined: isCombined[at], followUp: followed.get(outcome) });
    }
    const combined = [...outcomes.keys()].filter((at) => isCombined[at]);
    results[model.traitIndexes[trait]] = { masks, best, alleles, followUp: await follow(combined, best) };
  }
}

/** Every test of every mask of one set, by trait. */
export async function testMasks(job: MaskJob): Promise<(MaskedTrait | undefined)[]> {
  const results = job.traits.map((): MaskedTrait | undefined => undefined);
  for (const [number, model] of job.models.entries())
    for (const traits of traitsToTest(job, model)) await testGroup(job, number, traits, results);
  return results;
}
