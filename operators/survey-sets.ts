import { type SetSurvey, surveyVariants } from '../src/engine/set-survey.js';
import type { GenotypeSource } from '../src/genotypes/source.js';
import type { SetCollection } from '../src/sets/set-collection.js';

/**
 * Finds where each set ends, so that `screenSets` can emit it early. It reads the variants' metadata only, and gives
 * undefined for a source that cannot do that, such as a VCF.
 */
export async function surveySets(sets: SetCollection, source: GenotypeSource): Promise<SetSurvey | undefined> {
  return source.variants && surveyVariants(sets, source.variants({ chunkSize: 4096 }));
}
