import type { VariantKeys, VariantTable } from '../../genotypes/chunk.js';
import type { Masking, MaskName } from '../../sets/set-collection.js';
import type { VariantLabel } from '../screen/set-stages.js';

/** A mask of one set, before any frequency bound. */
export interface SetMask extends MaskName {
  /** By row, 1 for a variant that it holds. */
  readonly members: Uint8Array;
}

export interface SetMasks {
  readonly masks: readonly SetMask[];
  /** By row. */
  readonly categories: readonly string[];
}

/** Looks a complete set's variants up again, so that nothing of their annotations is held while the set is open. */
export function masksOfSet(
  masking: Masking,
  set: number,
  keys: VariantKeys,
  labels: ReadonlyMap<number, VariantLabel>,
): SetMasks {
  const rows = Array.from(keys.index, (_, row) => labels.get(row) as VariantLabel);
  const variants: VariantTable = {
    ...keys,
    chrom: rows.map(({ chrom }) => chrom),
    pos: Float64Array.from(rows, ({ pos }) => pos),
    id: rows.map(({ name }) => name),
    ref: rows.map(({ ref }) => ref),
    alt: rows.map(({ alt }) => alt),
  };
  const masks = masking.masksOf(set).map((mask) => ({ ...mask, members: new Uint8Array(rows.length) }));
  const categories = rows.map((_, row) => {
    const own = masking.classify(variants, row, set);
    for (const mask of own.masks) masks[mask].members[row] = 1;
    return own.category;
  });
  return { masks, categories };
}
