import { chromosomeKey } from '../genotypes/chromosome.js';
import type { VariantTable } from '../genotypes/chunk.js';
import { detach } from '../tables/lines.js';
import type { SetCollection, SetDefinition } from './set-collection.js';
import { NO_SETS } from './set-lists.js';

/** For sets that name nothing, and so miss nothing. */
const NOTHING_LISTED: Pick<SetCollection, 'absentCount' | 'unmatched'> = {
  absentCount: () => 0,
  unmatched: () => ({ kind: 'variants', listed: 0, count: 0, examples: [] }),
};

export function oneSet(): SetCollection {
  const sets = [0];
  return { ...NOTHING_LISTED, definitions: [{ name: 'all' }], setsOf: () => sets };
}

/** Sets that exist once a variant is enrolled in them. `keyOf` is undefined for a variant that is in none. */
function setsAsMet(
  keyOf: (variants: VariantTable, row: number) => string | undefined,
  define: (variants: VariantTable, row: number) => SetDefinition,
): SetCollection {
  const definitions: SetDefinition[] = [];
  const places = new Map<string | undefined, readonly number[]>([[undefined, NO_SETS]]);
  return {
    ...NOTHING_LISTED,
    definitions,
    setsOf: (variants, row) => places.get(keyOf(variants, row)) ?? NO_SETS,
    enrol: (variants, row) => {
      const key = keyOf(variants, row);
      if (!places.has(key)) places.set(key, [definitions.push(define(variants, row)) - 1]);
      return places.get(key) ?? NO_SETS;
    },
  };
}

/** `chromosomeKey`, made quick for runs of one chromosome. */
function runKeys(): (name: string) => string {
  let last = { name: '', key: '' };
  return (name) => {
    if (name !== last.name) last = { name, key: detach(chromosomeKey(name)) };
    return last.key;
  };
}

export function chromosomeSets(): SetCollection {
  const keyOf = runKeys();
  return setsAsMet(
    ({ chrom }, row) => (chrom[row] === '.' ? undefined : keyOf(chrom[row])),
    ({ chrom }, row) => ({ name: detach(chrom[row]) }),
  );
}

/** Tiles of `size` bases, from base 1 of each chromosome. Only those that hold a variant exist. */
export function tileSets(size: number): SetCollection {
  const keyOf = runKeys();
  const tileOf = (pos: number): number => Math.floor((pos - 1) / size);
  return setsAsMet(
    ({ chrom, pos }, row) =>
      pos[row] > 0 && chrom[row] !== '.' && chrom[row] !== '0' ? `${keyOf(chrom[row])} ${tileOf(pos[row])}` : undefined,
    ({ chrom, pos }, row) => {
      const tile = tileOf(pos[row]);
      const region = { chrom: detach(chrom[row]), start: tile * size + 1, end: (tile + 1) * size };
      return { name: `${region.chrom}:${region.start}-${region.end}`, region };
    },
  );
}
