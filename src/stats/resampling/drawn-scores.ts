import { denseRows, rowProducts } from '../../kernels/resampling.js';
import type { IndividualData } from '../set-test.js';
import { PROJECTION_SPAN } from './covariate-projection.js';
import { batchSize } from './memory.js';
import { canFactor, factorSource, residualSource, type ScoreSource } from './score-source.js';

/** The standardised scores of a run of variants in a run of draws. Draw 0 is the data. */
export interface ScoreTile {
  readonly firstDraw: number;
  readonly draws: number;
  readonly firstVariant: number;
  readonly variants: number;
  /** A row per draw. */
  readonly z: Float64Array;
  /** With the last variants, if the draws are residuals: each draw's Σ_ij r_i² x_ij², for standardised genotypes x. */
  readonly diagonals?: Float64Array;
}

const MOST_KEPT_BYTES = 2 ** 25;
const MOST_VARIANTS = 512;
const MOST_DRAWS = 1024;

const shared = new WeakMap<IndividualData, Map<string, DrawnScores>>();

/** A set's draws, shared by the tests that run on it. */
export async function drawnScores(data: IndividualData, seed: number, needsDiagonals: boolean): Promise<DrawnScores> {
  const factored = !needsDiagonals && canFactor(data);
  const key = `${seed} ${factored}`;
  const known = shared.get(data) ?? new Map<string, DrawnScores>();
  shared.set(data, known);
  const scores =
    known.get(key) ??
    new DrawnScores(data, factored ? await factorSource(data, seed) : residualSource(data, seed), !factored);
  known.set(key, scores);
  return scores;
}

/** Takes at most 5/8 of the spare memory: 1/4 for draws, and 1/8 each for genotypes, kept tiles and sample sums. */
export class DrawnScores {
  /** The first runs of draws, which every test asks for. */
  private readonly kept = new Map<string, readonly ScoreTile[]>();
  private room: number;
  /** Σ_j x_ij² for each sample, once a pass over the variants has summed it. */
  private sampleSquares?: Float64Array;

  constructor(
    private readonly data: IndividualData,
    private readonly source: ScoreSource,
    private readonly hasDiagonals: boolean,
  ) {
    this.room = Math.min(MOST_KEPT_BYTES, data.spareBytes / 16);
  }

  /** Each draw meets the variants in their order. A tile is read-only, and the next may overwrite it. */
  async *tiles(firstDraw: number, draws: number): AsyncGenerator<ScoreTile> {
    const key = `${firstDraw} ${draws}`;
    const known = this.kept.get(key);
    if (known) return yield* known;
    const bytes = 8 * draws * (this.data.scores.z.length + 1);
    if (bytes > this.room) return yield* this.compute(firstDraw, draws, false);
    this.room -= bytes;
    const tiles: ScoreTile[] = [];
    for await (const tile of this.compute(firstDraw, draws, true)) tiles.push(tile);
    this.kept.set(key, tiles);
    yield* tiles;
  }

  private async *compute(start: number, count: number, willKeep: boolean): AsyncGenerator<ScoreTile> {
    const { source } = this;
    const { length } = source;
    const { spareBytes, scores } = this.data;
    const total = scores.z.length;
    const chunk = batchSize(spareBytes, 1 / 8, 8 * length, Math.min(total, MOST_VARIANTS));
    const batch = batchSize(spareBytes, 1 / 4, 8 * (length + PROJECTION_SPAN + MOST_VARIANTS), MOST_DRAWS);
    const space = willKeep ? undefined : new Float64Array(Math.min(batch, count) * chunk);
    const wholeSet = chunk === total ? await source.variantRows(0, total) : undefined;
    for (let firstDraw = start; firstDraw < start + count; firstDraw += batch) {
      const draws = Math.min(batch, start + count - firstDraw);
      const drawRows = source.drawRows(firstDraw, draws);
      const squares = this.hasDiagonals && !this.sampleSquares ? new Float64Array(length) : undefined;
      for (let firstVariant = 0; firstVariant < total; firstVariant += chunk) {
        const variants = Math.min(chunk, total - firstVariant);
        const variantRows = wholeSet ?? (await source.variantRows(firstVariant, variants));
        const z = rowProducts(denseRows(drawRows, length), denseRows(variantRows, length), length, space);
        source.standardise(z, firstDraw, firstVariant, variants);
        if (squares) addSquares(squares, variantRows, scores.spread.subarray(firstVariant, firstVariant + variants));
        const isLast = firstVariant + variants === total;
        if (isLast) this.sampleSquares ??= squares;
        const diagonals = isLast && this.sampleSquares ? weightedSquares(drawRows, this.sampleSquares) : undefined;
        yield { firstDraw, draws, firstVariant, variants, z, diagonals };
      }
    }
  }
}

function addSquares(sums: Float64Array, genotypes: Float64Array, spreads: Float64Array): void {
  const samples = sums.length;
  for (let variant = 0; variant < spreads.length; variant++) {
    const [first, precision] = [variant * samples, 1 / spreads[variant] ** 2];
    for (let at = 0; at < samples; at++) sums[at] += precision * genotypes[first + at] * genotypes[first + at];
  }
}

function weightedSquares(rows: Float64Array, weights: Float64Array): Float64Array {
  const samples = weights.length;
  const sums = new Float64Array(rows.length / samples);
  for (let row = 0; row < sums.length; row++) {
    const first = row * samples;
    let sum = 0;
    for (let at = 0; at < samples; at++) sum += weights[at] * rows[first + at] * rows[first + at];
    sums[row] = sum;
  }
  return sums;
}
