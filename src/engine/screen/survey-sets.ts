import type { GenotypeSource } from '../../genotypes/source.js';
import type { SetCollection } from '../../sets/set-collection.js';
import { type SetSurvey, surveyVariants } from './set-survey.js';

/**
 * Finds where each set ends, so that `screenSets` can emit it early. It reads the variants' metadata only, and gives
 * undefined for a source that cannot do that, such as a VCF.
 */
export async function surveySets(sets: SetCollection, source: GenotypeSource): Promise<SetSurvey | undefined> {
  return source.variants && surveyVariants(sets, source.variants({ chunkSize: 4096 }));
}
