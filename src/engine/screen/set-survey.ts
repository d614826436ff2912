import type { VariantTable } from '../../genotypes/chunk.js';
import { enrol, type SetCollection } from '../../sets/set-collection.js';

/** Where each set ends and how large it is, from one pass over the variants' metadata. */
export interface SetSurvey {
  /** By set: the `index` of its last variant, or −1 if it has none. */
  readonly lastIndexes: readonly number[];
  readonly sizes: readonly number[];
  /** How many stretches of consecutive variants the sets are made of. */
  readonly runCount: number;
  readonly variantCount: number;
}

export async function surveyVariants(
  sets: SetCollection,
  tables: AsyncIterable<VariantTable>,
  counts: (variants: VariantTable, row: number) => boolean = () => true,
): Promise<SetSurvey> {
  const lastIndexes: number[] = [];
  const sizes: number[] = [];
  const coverDefinitions = (): void => {
    while (sizes.length < sets.definitions.length) {
      lastIndexes.push(-1);
      sizes.push(0);
    }
  };
  let runCount = 0;
  let variantCount = 0;
  for await (const variants of tables) {
    variantCount += variants.index.length;
    for (let row = 0; row < variants.index.length; row++) {
      if (!counts(variants, row)) continue;
      const index = variants.index[row];
      const members = enrol(sets, variants, row);
      coverDefinitions();
      for (const set of members) {
        if (sizes[set] === 0 || lastIndexes[set] !== index - 1) runCount++;
        lastIndexes[set] = index;
        sizes[set]++;
      }
    }
  }
  coverDefinitions();
  return { lastIndexes, sizes, runCount, variantCount };
}
