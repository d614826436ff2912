import { InputError } from '../../errors.js';

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--shard takes I/N with I from 1 to N, such as 2/10, not "${text}".`);
}

export interface CostModel {
  readonly samples: number;
  readonly splits: number;
  /** The most variants in one correlation matrix. */
  readonly select: number;
}

/**
 * About how many nanoseconds a set takes: its scores, its cross-products and its spectra. Shards of different releases
 * must agree, and `merge` checks that they do.
 */
export function setCost(size: number, { samples, splits, select }: CostModel): number {
  if (size === 0) return 0;
  const tested = Math.min(size, select);
  const multiplied = Math.min(size ** 2, (splits / 2 + 1) * tested ** 2);
  return size * (2 * samples + 10_000) + 0.012 * samples * multiplied + splits * (60_000 + 0.3 * tested ** 3);
}

/** The first set of the shard and the first after it. A set goes where the middle of its cost falls. */
export function shardRange(costs: readonly number[], { index, count }: Shard): { first: number; end: number } {
  const total = costs.reduce((sum, cost) => sum + cost, 0);
  const boundary = (shard: number): number => {
    if (shard === count) return costs.length;
    let set = 0;
    for (let before = 0; set < costs.length && before + costs[set] / 2 < (total * shard) / count; set++)
      before += costs[set];
    return set;
  };
  return { first: boundary(index - 1), end: boundary(index) };
}
