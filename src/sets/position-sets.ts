import type { VariantTable } from '../genotypes/chunk.js';
import { detach } from '../tables/lines.js';
import type { SetCollection, SetDefinition } from './set-collection.js';
import { NO_SETS } from './set-lists.js';
import { keyOfChromosome } from './variant-names.js';

/** For sets that name nothing, and so miss nothing. */
const NOTHING_LISTED: Pick<SetCollection, 'absentCount' | 'unmatched'> = {
  absentCount: () => 0,
  unmatched: () => ({ kind: 'variants', listed: 0, count: 0, examples: [] }),
};

export function oneSet(): SetCollection {
  const sets = [0];
  return { ...NOTHING_LISTED, definitions: [{ name: 'all' }], setsOf: () => sets };
}

export function chromosomeSets(): SetCollection {
  const definitions: SetDefinition[] = [];
  const places = new Map<string, readonly number[]>();
  const setsOf = ({ chrom }: VariantTable, row: number): readonly number[] => {
    if (chrom[row] === '.') return NO_SETS;
    const key = keyOfChromosome(chrom[row]);
    if (!places.has(key)) places.set(key, [definitions.push({ name: detach(chrom[row]) }) - 1]);
    return places.get(key) ?? NO_SETS;
  };
  return { ...NOTHING_LISTED, definitions, setsOf };
}

/** Tiles of `size` bases, from base 1 of each chromosome. Only those that hold a variant exist. */
export function tileSets(size: number): SetCollection {
  const definitions: SetDefinition[] = [];
  const chromosomes = new Map<string, Map<number, number>>();
  const setsOf = ({ chrom, pos }: VariantTable, row: number): readonly number[] => {
    if (!(pos[row] > 0) || chrom[row] === '.' || chrom[row] === '0') return NO_SETS;
    const key = keyOfChromosome(chrom[row]);
    const tiles = chromosomes.get(key) ?? new Map<number, number>();
    if (tiles.size === 0) chromosomes.set(key, tiles);
    const tile = Math.floor((pos[row] - 1) / size);
    let set = tiles.get(tile);
    if (set === undefined) {
      const region = { chrom: detach(chrom[row]), start: tile * size + 1, end: (tile + 1) * size };
      set = definitions.push({ name: `${region.chrom}:${region.start}-${region.end}`, region }) - 1;
      tiles.set(tile, set);
    }
    return [set];
  };
  return { ...NOTHING_LISTED, definitions, setsOf };
}
