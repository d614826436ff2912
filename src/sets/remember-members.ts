import type { VariantTable } from '../genotypes/chunk.js';
import type { SetCollection } from './set-collection.js';

/** The same sets, but each variant is looked up once for as long as its table lives. */
export function rememberMembers(sets: SetCollection): SetCollection {
  const known = new WeakMap<VariantTable, (readonly number[])[]>();
  let lastTable: VariantTable | undefined;
  let members: (readonly number[])[] = [];
  return {
    get definitions() {
      return sets.definitions;
    },
    setsOf: (variants, row) => {
      if (variants !== lastTable) {
        lastTable = variants;
        members = known.get(variants) ?? [];
        known.set(variants, members);
      }
      members[row] ??= sets.setsOf(variants, row);
      return members[row];
    },
    absentCount: (set) => sets.absentCount(set),
    unmatched: () => sets.unmatched(),
  };
}
