import { type Address, kernelArena } from '../../kernels/kernels.js';
import { WORD } from '../model/shapes.js';
import type { VariantGroup } from './variant-group.js';

/** GᵀWG is kept in panels of this many columns. */
export const PANEL = 16;
/** Dense tiles must fit the first-level cache; sparse ones grow until a variant has this many carriers in each. */
const CARRIERS_PER_TILE = 48;
/** In integers a carrier costs less, so more are needed to repay a tile's fixed costs. */
const CARRIERS_PER_COUNTED_TILE = 192;
const FEWEST_TILE_WORDS = 2;
const MOST_TILE_WORDS = 32;
/** Counting in integers ends each block with a pass over all pairs, which smaller blocks do not repay. */
const LEAST_COUNTED_BLOCK = 128;

/** Adds tiles of samples to one block's GᵀWG. `variants` holds the descriptors, commonest first. */
export interface GramTiles {
  readonly words: number;
  add(variants: Address, from: number, to: number): void;
  endBlock?(variants: Address): void;
}

const missingLength = (count: number): number => count * 4 * Math.ceil(count / 4);

/** What the tiles of `count` variants take, as a rule: carrier lists, and counts over missing calls. */
export const tileBytes = (count: number): number => 12 * FEWEST_TILE_WORDS * WORD * count + 8 * missingLength(count);

function tileWords({ tallies, layout }: VariantGroup, carriersPerTile: number): number {
  const carriers = tallies.reduce((total, tally) => total + tally.carriers, 0);
  const perWord = (WORD * carriers) / (tallies.length * layout.places.length);
  return Math.min(MOST_TILE_WORDS, Math.max(FEWEST_TILE_WORDS, Math.floor(carriersPerTile / perWord)));
}

const hasCalls = (group: VariantGroup): boolean => group.arranger.reader.kind.encoding === 'calls';

/** The most carriers in one tile, and room for the kernels to write past them. Dosages may be listed in full. */
function mostListed(group: VariantGroup, size: number): number {
  const exact = hasCalls(group);
  return group.tallies.reduce((total, { carriers }) => total + (exact ? Math.min(carriers, size) : size), WORD);
}

function weightedTiles(group: VariantGroup, gram: Address): GramTiles {
  const arena = kernelArena();
  const count = group.rows.length;
  const words = tileWords(group, CARRIERS_PER_TILE);
  const size = words * WORD;
  const entries = mostListed(group, size);
  const weights = arena.allocate(8 * size);
  const dense = arena.zeros(PANEL * size);
  const starts = arena.allocate(4 * (count + 1));
  const offsets = arena.allocate(4 * entries);
  const values = arena.allocate(8 * entries);
  return {
    words,
    add(variants, from, to) {
      arena.doubles(weights, size).set(group.layout.weights.subarray(from * WORD, to * WORD));
      arena.kernels.gramTile(variants, count, from, to, weights, gram, dense, starts, offsets, values);
    },
  };
}

function countedTiles(group: VariantGroup, gram: Address): GramTiles {
  const arena = kernelArena();
  const count = group.rows.length;
  const words = tileWords(group, CARRIERS_PER_COUNTED_TILE);
  const size = words * WORD;
  const missing = arena.zeros(missingLength(count));
  const dense = arena.zeros(PANEL * size);
  const starts = arena.allocate(4 * (2 * count + 1));
  const lists = arena.allocate(4 * mostListed(group, size));
  return {
    words,
    add: (variants, from, to) =>
      arena.kernels.countTile(variants, count, from, to, gram, missing, dense, starts, lists),
    endBlock(variants) {
      arena.kernels.imputeProducts(variants, count, missing, gram);
      arena.doubles(missing, missingLength(count)).fill(0);
    },
  };
}

/** The two kinds round differently, so the choice rests on the study alone, never on which variants are grouped. */
export function gramTiles(group: VariantGroup, gram: Address): GramTiles {
  const { hasUnitWeights, places, blockSizes } = group.layout;
  const counts = hasCalls(group) && hasUnitWeights && places.length >= LEAST_COUNTED_BLOCK * blockSizes.length;
  return counts ? countedTiles(group, gram) : weightedTiles(group, gram);
}
