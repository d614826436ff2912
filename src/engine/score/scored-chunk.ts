import {
  type GenotypeChunk,
  type Genotypes,
  isDeferred,
  takeGenotypes,
  takeVariants,
  type VariantTable,
} from '../../genotypes/chunk.js';
import type { Recoder } from '../../genotypes/recode.js';
import { rowsWhere, USED } from '../model/variant-state.js';
import type { ChunkNote } from './first-reading.js';
import type { KeptRecords } from './kept-records.js';
import type { TraitScores } from './score-job.js';

/** Variants that a filter took out of a chunk, so that their sets can count them. */
export interface RemovedVariants {
  readonly variants: VariantTable;
  /** By group of traits, or once for all of them. */
  readonly states: readonly Uint8Array[];
}

export interface FilteredChunk extends GenotypeChunk {
  /** @internal By group of traits: the states of variants that stay because another group uses them. */
  readonly filtered?: readonly Uint8Array[];
  /** @internal */
  readonly removed?: readonly RemovedVariants[];
  /** @internal What has changed the genotypes since they could be read again. */
  readonly recoders?: readonly Recoder[];
}

/** Variants with their scores. Their genotypes are let go, to be read again for those that are selected. */
export interface ScoredChunk {
  readonly variants: VariantTable;
  /** By trait; undefined for one that could not be fitted. */
  readonly scores: readonly (TraitScores | undefined)[];
  /** @internal */ readonly outsideWeights?: Float64Array;
  /** @internal */ readonly kept?: KeptRecords;
  /** @internal */ readonly note?: ChunkNote;
  /** @internal */ readonly removed?: readonly RemovedVariants[];
}

function takeStates(states: readonly Uint8Array[], rows: readonly number[]): Uint8Array[] {
  return states.map((own) => {
    const taken = new Uint8Array(rows.length);
    for (let at = 0; at < rows.length; at++) taken[at] = own[rows[at]];
    return taken;
  });
}

/** Some rows of a chunk. What was removed from it before is not carried over. */
export function takeRows(chunk: FilteredChunk, rows: readonly number[]): FilteredChunk {
  return {
    variants: takeVariants(chunk.variants, rows),
    genotypes: takeGenotypes(chunk.genotypes, rows),
    filtered: chunk.filtered && takeStates(chunk.filtered, rows),
    recoders: chunk.recoders,
  };
}

/** The chunk without the rows that fail `keeps`, which leave no trace. */
export function keepRows(chunk: FilteredChunk, keeps: (row: number) => boolean): FilteredChunk {
  const rows: number[] = [];
  for (let row = 0; row < chunk.variants.index.length; row++) if (keeps(row)) rows.push(row);
  return rows.length === chunk.variants.index.length ? chunk : { ...takeRows(chunk, rows), removed: chunk.removed };
}

/** Takes out the variants that no group of traits uses, and keeps a record of them. */
export function applyStates(chunk: FilteredChunk, states: readonly Uint8Array[]): FilteredChunk {
  const used = new Uint8Array(states[0].length);
  for (const own of states) for (let row = 0; row < own.length; row++) if (own[row] === USED) used[row] = 1;
  const isUsed = (row: number): boolean => used[row] === 1;
  const gone = rowsWhere(used, (mark) => mark === 0);
  const kept = keepRows({ ...chunk, filtered: states.length > 1 ? states : chunk.filtered }, isUsed);
  if (gone.length === 0) return kept;
  const removed = { variants: takeVariants(chunk.variants, gone), states: takeStates(states, gone) };
  return { ...kept, removed: [...(chunk.removed ?? []), removed] };
}

function removedBetween(removed: readonly RemovedVariants[], after: number, last: number): RemovedVariants[] {
  return removed.flatMap(({ variants, states }) => {
    const rows = [...variants.index.keys()].filter((row) => variants.index[row] > after && variants.index[row] <= last);
    return rows.length === 0 ? [] : [{ variants: takeVariants(variants, rows), states: takeStates(states, rows) }];
  });
}

/**
 * Cuts a chunk wherever the chromosome changes. Removed variants are cut at the same places in the file, since a set
 * closes as soon as any later variant has passed.
 */
export function byChromosome(chunk: FilteredChunk): FilteredChunk[] {
  const { chrom, index } = chunk.variants;
  const stretches: number[][] = [];
  chrom.forEach((name, row) => {
    if (name !== chrom[row - 1]) stretches.push([]);
    stretches[stretches.length - 1].push(row);
  });
  if (stretches.length <= 1) return [chunk];
  const cuts = [-1, ...stretches.slice(1).map(([first]) => index[first] - 1), Number.POSITIVE_INFINITY];
  return stretches.map((rows, at) => ({
    ...takeRows(chunk, rows),
    removed: chunk.removed && removedBetween(chunk.removed, cuts[at], cuts[at + 1]),
  }));
}

/** Measured for short IDs. */
export const VARIANT_BYTES = 200;

/** The memory that genotypes hold while they wait: their values, or the raw bytes that their location carries. */
export function genotypeBytes(genotypes: Genotypes): number {
  if (!isDeferred(genotypes)) return genotypes.bytes.length;
  const carried = (value: unknown): number => {
    if (ArrayBuffer.isView(value)) return value.buffer instanceof SharedArrayBuffer ? 0 : value.byteLength;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return 0;
    return Object.values(value).reduce((total: number, inner) => total + carried(inner), 0);
  };
  return genotypes.addresses.byteLength + carried(genotypes.location);
}

export function chunkBytes(chunk: FilteredChunk): number {
  const { variants, genotypes, removed = [] } = chunk;
  const count = removed.reduce((total, part) => total + part.variants.index.length, variants.index.length);
  return VARIANT_BYTES * count + genotypeBytes(genotypes);
}
