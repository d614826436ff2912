import { type Address, type KernelArena, kernelArena } from '../kernels/kernels.js';
import { twoSidedNormalQuantile } from '../stats/normal.js';
import { logSaddlepointP, type ScoreLaw } from '../stats/saddlepoint.js';
import { blocksOf, type Layout } from './layout.js';
import { WORD } from './shapes.js';

/** Below this |z| the normal approximation stands. */
export const SADDLEPOINT_FROM = 2;

/**
 * Whether the saddlepoint step could move this score's p by 1%. With r the largest term over the score's standard
 * deviation, the standardised third and fourth cumulants are at most r and r², which bounds Edgeworth's correction.
 */
export function saddlepointMatters(z: number, relativeRange: number): boolean {
  const size = Math.abs(z);
  return size > SADDLEPOINT_FROM && relativeRange ** 2 * (size ** 6 / 72 + size ** 4 / 24) > 0.01;
}

let coefficients = new Float64Array(0);
let means = new Float64Array(0);
let copies = new Float64Array(0);

/** The saddlepoint step in one half, for a layout with one binomial or Poisson trait. It visits carriers only. */
export class ScoreCalibration {
  private readonly arena: KernelArena = kernelArena();

  constructor(
    private readonly layout: Layout,
    private readonly family: ScoreLaw['family'],
    private readonly half: number,
  ) {}

  /** The factor that turns an arranged variant's z into the normal quantile of its saddlepoint p. */
  ofVariant(descriptor: Address): number {
    const { arena, layout } = this;
    return arena.scope(() => {
      const offsets = arena.allocate(4 * (layout.order.length + 1));
      const values = arena.allocate(8 * (layout.order.length + 1));
      let count = 0;
      for (const block of blocksOf(layout, [this.half])) {
        const from = layout.blockStarts[block];
        const to = layout.blockStarts[block + 1];
        const listed = arena.kernels.listCarriers(descriptor, from, to, 1, offsets + 4 * count, values + 8 * count);
        const places = arena.integers(offsets + 4 * count, listed);
        for (let at = 0; at < listed; at++) places[at] += from * WORD;
        count += listed;
      }
      return this.ofCarriers(arena.integers(offsets, count), arena.doubles(values, count));
    });
  }

  /** The same for a weighted sum of variants. `addAll` calls its argument with each descriptor and its weight. */
  ofSum(addAll: (add: (descriptor: Address, weight: number) => void) => Promise<void>): Promise<number> {
    const { arena, layout } = this;
    return arena.scopeAsync(async () => {
      const sum = arena.zeros(layout.order.length);
      const longest = WORD * Math.ceil(Math.max(...layout.blockSizes) / WORD) + 1;
      const offsets = arena.allocate(4 * longest);
      const values = arena.allocate(8 * longest);
      const blocks = blocksOf(layout, [this.half]);
      await addAll((descriptor, weight) => {
        for (const block of blocks) {
          const from = layout.blockStarts[block];
          const count = arena.kernels.listCarriers(descriptor, from, layout.blockStarts[block + 1], 8, offsets, values);
          arena.kernels.addCarriers(offsets, values, count, weight, sum + 8 * WORD * from);
        }
      });
      return this.ofVariant(arena.copyIntegers([sum, 1, 0, 0]));
    });
  }

  private ofCarriers(places: Int32Array, values: Float64Array): number {
    const { rows, weights, shapes } = this.layout;
    const fitted = this.layout.means as Float64Array;
    const { rank, width } = shapes;
    const count = places.length;
    const products = new Float64Array(rank + 1);
    let square = 0;
    for (let at = 0; at < count; at++) {
      const own = places[at] * width;
      const value = values[at];
      for (let column = 0; column <= rank; column++) products[column] += value * rows[own + column];
      square += value * value * rows[own];
    }
    const { slopes, explained, shift } = this.regress(products);
    const variance = square - explained;
    const score = products[rank] - shift;
    const z = Math.abs(score) / Math.sqrt(variance);
    if (!(z > SADDLEPOINT_FROM && variance > 1e-12 * square)) return 1;

    if (coefficients.length <= count)
      [coefficients, means, copies] = [0, 0, 0].map(() => new Float64Array(2 * count + 1));
    const totalsAt = this.half * shapes.half + shapes.halfTotals;
    const halfWeight = this.layout.halves[totalsAt];
    let restWeight = halfWeight;
    let restSkew = this.layout.halves[totalsAt + 1];
    let restSum = 0;
    let restSquare = variance;
    for (let at = 0; at < count; at++) {
      const place = places[at];
      const weight = weights[place];
      let weightedFit = 0;
      for (let column = 0; column < rank; column++) weightedFit += slopes[column] * rows[place * width + column];
      const projected = values[at] - weightedFit / weight;
      coefficients[at] = projected;
      means[at] = fitted[place];
      copies[at] = 1;
      restWeight -= weight;
      restSkew -= weight * (1 - 2 * fitted[place]);
      restSum -= weight * projected;
      restSquare -= weight * projected * projected;
    }

    // The other samples become one kind with their mean coefficient, variance and skewness: exact without covariates.
    let kinds = count;
    if (restWeight > 1e-9 * halfWeight) {
      const mean = Math.min(Math.max((1 - restSkew / restWeight) / 2, 1e-12), 1 - 1e-12);
      coefficients[count] = restSum / restWeight;
      means[count] = this.family === 'binomial' ? mean : restWeight;
      copies[count] = this.family === 'binomial' ? restWeight / (mean * (1 - mean)) : 1;
      restSquare -= restSum ** 2 / restWeight;
      kinds++;
    }
    const logP = logSaddlepointP(score, variance, {
      family: this.family,
      coefficients: coefficients.subarray(0, kinds),
      means,
      copies,
      normalVariance: restSquare > 1e-10 * variance ? restSquare : 0,
    });
    return twoSidedNormalQuantile(logP) / z;
  }

  /** The genotype's regression on the covariates: its slopes, and what they take from its square and its score. */
  private regress(products: Float64Array): { slopes: Float64Array; explained: number; shift: number } {
    const { halves, shapes } = this.layout;
    const { rank, basis } = shapes;
    const own = this.half * shapes.half;
    const slopes = new Float64Array(rank);
    let explained = 0;
    let shift = 0;
    for (let axis = 0; axis < rank; axis++) {
      let coordinate = 0;
      for (let column = 0; column <= axis; column++)
        coordinate += halves[own + column * basis + axis] * products[column];
      for (let column = 0; column <= axis; column++) slopes[column] += halves[own + column * basis + axis] * coordinate;
      explained += coordinate * coordinate;
      shift += coordinate * halves[own + rank * basis + axis];
    }
    return { slopes, explained, shift };
  }
}
