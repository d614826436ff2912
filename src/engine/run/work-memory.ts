import { rowBytes } from '../../genotypes/matrix.js';
import { ARENA_LIMIT } from '../../kernels/arena.js';
import { SET_TESTS } from '../../stats/tests/registry.js';
import type { Settings } from '../model/settings.js';
import { type Shapes, WORD } from '../model/shapes.js';
import type { GenotypeKind } from '../model/study.js';
import { wordBytes } from '../sums/descriptors.js';
import { gramLength } from '../sums/gram.js';
import { tileBytes } from '../sums/gram-tiles.js';
import { keptRowBytes } from '../sums/layout-rows.js';
import { RECENT_LIST_BYTES } from '../sums/recent-lists.js';
import { decodeBatchSize } from '../sums/variant-reader.js';

// A thread's work memory has three parts. Two lie in the arena, which never shrinks, so their peaks add up.

/** For arranged genotypes. */
export const storeBytesOf = (workBytes: number): number => Math.min(workBytes / 3, ARENA_LIMIT / 4);
/** For scores, cross-products and spectra. */
export const matrixBytesOf = (workBytes: number): number => Math.min(workBytes / 3, (ARENA_LIMIT * 2) / 3);
/** For what tests and screens keep outside the arena. */
export const spareBytesOf = (workBytes: number): number => workBytes / 3;

/** The arena bytes for testing up to `largest` of `count` variants at a time, in `subsamples` subsamples. */
export function matrixBytes(
  count: number,
  largest: number,
  subsamples: number,
  shapes: Pick<Shapes, 'record'>,
): number {
  const scores = count * (8 * subsamples * shapes.record + 128);
  if (largest === 0) return scores;
  const summing = 8 * gramLength(count) + tileBytes(count);
  // The correlation matrix, and half as much again for its reduction.
  return scores + 8 * subsamples * gramLength(count) + Math.max(summing, 12 * largest ** 2);
}

/** The most training values that the elastic net is given. It is fixed, so that results do not depend on the memory. */
export const ELASTIC_NET_VALUES = 2 ** 22;

/** What a thread needs whatever the set: buffers that hold a value for each sample, and one decoding. */
export function fixedBytes(kind: GenotypeKind): number {
  const decoded = decodeBatchSize(kind) * rowBytes(kind.encoding, kind.sampleCount);
  return (
    80 * kind.sampleCount +
    2 * decoded +
    kind.decodeBytes +
    RECENT_LIST_BYTES +
    keptRowBytes(kind.sampleCount) +
    4 * 2 ** 20
  );
}

/** The least work memory with which every split of `select` variants can be tested. */
export function leastWorkBytes(kind: GenotypeKind, settings: Settings, select: number, shapes: Shapes): number {
  const store = Math.max(16 * Math.ceil(kind.sampleCount / WORD), 64 * select) * wordBytes(kind.encoding);
  const netValues = Math.max(ELASTIC_NET_VALUES, select * kind.sampleCount);
  const net = settings.screen === 'enet' ? 24 * netValues : 0;
  const crossValidation = settings.penalty === 'cv' ? 8 * select * kind.sampleCount : 0;
  const rothman = settings.penalty === undefined ? 0 : ROTHMAN_BYTES * select ** 2 + crossValidation;
  // Resampling holds a few rows of draws, and each statistic of every draw.
  const resamples = settings.wholeSampleTests.some((name) => SET_TESTS.get(name)?.resamples);
  const draws = resamples ? Math.max(80 * kind.sampleCount, 256 * settings.maxResamples) : 0;
  return 3 * Math.max(store, draws, matrixBytes(select, select, 1, shapes), net, rothman);
}

/** For each entry of the matrix. */
export const ROTHMAN_BYTES = 160;
