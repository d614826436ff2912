import type { VariantTable } from '../genotypes/chunk.js';
import { enrol, type SetCollection } from './set-collection.js';

/** The same sets, but an enrolled variant is not looked up again for as long as its table lives. */
export function rememberMembers(sets: SetCollection): SetCollection {
  const known = new WeakMap<VariantTable, (readonly number[])[]>();
  let lastTable: VariantTable | undefined;
  let members: (readonly number[])[] = [];
  const membersOf = (variants: VariantTable): (readonly number[])[] => {
    if (variants !== lastTable) {
      lastTable = variants;
      members = known.get(variants) ?? [];
      known.set(variants, members);
    }
    return members;
  };
  return {
    get definitions() {
      return sets.definitions;
    },
    setsOf: (variants, row) => {
      membersOf(variants)[row] ??= sets.setsOf(variants, row);
      return members[row];
    },
    enrol: (variants, row) => {
      membersOf(variants)[row] = enrol(sets, variants, row);
      return members[row];
    },
    masking: sets.masking,
    absentCount: (set) => sets.absentCount(set),
    unmatched: () => sets.unmatched(),
  };
}
