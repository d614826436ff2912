import type { GenotypeSource } from '../../genotypes/source.js';
import type { Account } from '../../resources/account.js';
import type { SetCollection } from '../../sets/set-collection.js';
import type { ScoredChunk } from '../score/scored-chunk.js';
import type { ScreenedSet } from './set-stages.js';
import type { SetSurvey } from './set-survey.js';
import { surveySets } from './survey-sets.js';

/** The greatest `index` in a chunk, counting what filters removed from it. */
export function lastIndexOf({ variants, removed = [] }: ScoredChunk): number {
  return removed.reduce((last, part) => Math.max(last, part.variants.index.at(-1) ?? -1), variants.index.at(-1) ?? -1);
}

/**
 * Why each set that is left at the end of the stream cannot be tested, if it cannot. Variants that a filter dropped are
 * not missed, since the reading went on to its end.
 */
export async function findCutSets(
  { cutShort, origin }: Pick<Account, 'cutShort' | 'origin'>,
  reached: number,
  sets: SetCollection,
  given: SetSurvey | undefined,
): Promise<(set: number) => string | undefined> {
  if (origin && !cutShort) return () => undefined;
  const survey = given ?? (origin && (await surveySets(sets, origin as GenotypeSource)));
  if (survey)
    return (set) => (survey.lastIndexes[set] > reached ? 'the stream ended before its last variant' : undefined);
  return () => (cutShort ? 'the stream ended early, and its source cannot say where the set ends' : undefined);
}

export function withFailure(set: ScreenedSet, failure: string | undefined): ScreenedSet {
  return failure ? { ...set, traits: set.traits.map((trait) => ({ ...trait, failure, lead: undefined })) } : set;
}
