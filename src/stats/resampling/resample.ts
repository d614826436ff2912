import type { IndividualData, TestOutcome, TestSettings } from '../set-test.js';
import { drawnScores, type ScoreTile } from './drawn-scores.js';
import { batchSize, requireMemory } from './memory.js';

const FIRST_DRAWS = 250;
/** Drawing stops once this many draws are as extreme as the data: p then has a standard error of 14% or less. */
const ENOUGH_EXTREME = 50;
/** Discrete traits tie with their draws, and round-off must not break the tie. */
const TIE = 1e-9;

/** One or more statistics of a draw's scores, each larger where the evidence is stronger. */
export interface Resampled {
  /** How many numbers a draw leaves. */
  readonly width: number;
  /** Whether `add` needs `diagonal`. */
  readonly needsDiagonals?: boolean;
  /** Whether `add` needs all of a draw's scores in one call. It may then overwrite them. */
  readonly needsWholeSet?: boolean;
  /** Folds the scores of consecutive variants into `values`, which start at 0. `diagonal` comes with the last. */
  add(values: Float64Array, z: Float64Array, firstVariant: number, diagonal?: number): void;
  /** From the values of the data and then of each draw. The default compares each draw's first value. */
  judge?(values: Float64Array): Verdict;
}

export interface Verdict {
  /** For each p-value, how many draws are as extreme as the data. The first decides when to stop. */
  readonly extreme: readonly number[];
  readonly atFloor: boolean;
}

/** The least value that counts as being as extreme as `value`. */
export function lowestTie(value: number): number {
  return value - TIE * (1 + Math.abs(value));
}

/** Monte Carlo p-values, doubling the draws for as long as few of them reach the data (Besag and Clifford 1991). */
export async function resample(
  data: IndividualData,
  settings: TestSettings,
  statistic: Resampled,
): Promise<TestOutcome> {
  const { width } = statistic;
  let values = new Float64Array(0);
  for (let wanted = FIRST_DRAWS; ; wanted *= 2) {
    const draws = Math.min(wanted, settings.maxResamples);
    // Their predecessors and a judge's working copies take the place of the batches, which are not held meanwhile.
    requireMemory(data.spareBytes, 1 / 4, 8 * (draws + 1) * width);
    const earlier = values;
    values = new Float64Array((draws + 1) * width);
    values.set(earlier);
    await addDraws(values, earlier.length / width, data, settings.seed, statistic);
    const { extreme, atFloor } = statistic.judge?.(values) ?? judgeFirst(values, width);
    if (extreme[0] >= ENOUGH_EXTREME || draws === settings.maxResamples) {
      return { logP: extreme.map((count) => Math.log((count + 1) / (draws + 1))), resampling: { draws, atFloor } };
    }
  }
}

async function addDraws(values: Float64Array, start: number, data: IndividualData, seed: number, statistic: Resampled) {
  const { width, needsWholeSet, needsDiagonals = false } = statistic;
  const end = values.length / width;
  const total = data.scores.z.length;
  const scores = await drawnScores(data, seed, needsDiagonals);
  const batch = needsWholeSet ? batchSize(data.spareBytes, 1 / 8, 8 * total, end - start) : end - start;
  for (let first = start; first < end; first += batch) {
    const tiles = scores.tiles(first, Math.min(batch, end - first));
    for await (const tile of needsWholeSet ? joinVariants(tiles, total) : tiles) {
      for (let row = 0; row < tile.draws; row++) {
        const at = (tile.firstDraw + row) * width;
        const z = tile.z.subarray(row * tile.variants, (row + 1) * tile.variants);
        statistic.add(values.subarray(at, at + width), z, tile.firstVariant, tile.diagonals?.[row]);
      }
    }
  }
}

/** Copies each run of draws into one tile of all the variants. */
async function* joinVariants(tiles: AsyncIterable<ScoreTile>, total: number): AsyncGenerator<ScoreTile> {
  let z = new Float64Array(0);
  for await (const tile of tiles) {
    const { draws, firstVariant, variants } = tile;
    if (z.length < draws * total) z = new Float64Array(draws * total);
    for (let row = 0; row < draws; row++) {
      z.set(tile.z.subarray(row * variants, (row + 1) * variants), row * total + firstVariant);
    }
    if (firstVariant + variants === total) yield { ...tile, firstVariant: 0, variants: total, z };
  }
}

function judgeFirst(values: Float64Array, width: number): Verdict {
  const threshold = lowestTie(values[0]);
  let count = 0;
  for (let at = width; at < values.length; at += width) if (values[at] >= threshold) count++;
  return { extreme: [count], atFloor: count === 0 };
}
