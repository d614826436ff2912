import { type Address, type KernelArena, kernelArena } from '../../kernels/kernels.js';
import { twoSidedNormalQuantile } from '../../stats/tails/normal.js';
import { logSaddlepointP, type ScoreLaw } from '../../stats/tails/saddlepoint.js';
import { blocksOf, type Layout } from '../model/layout.js';
import { WORD } from '../model/shapes.js';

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

/** A genotype's non-zero values in a subsample. */
interface Carriers {
  readonly places: Int32Array;
  readonly values: Float64Array;
}

/** A genotype after the covariates: its coordinates in the subsample's basis of them, and its score. */
interface Projection {
  readonly coordinates: Float64Array;
  readonly variance: number;
  readonly z: number;
}

let lawBuffer = new Float64Array(0);

/** Three arrays that last until the next call. */
function lawArrays(count: number): Float64Array[] {
  if (lawBuffer.length < 3 * count) lawBuffer = new Float64Array(4 * count);
  return [0, 1, 2].map((part) => lawBuffer.subarray(part * count, (part + 1) * count));
}

/** Each carrier's value less its fit on the covariates. */
function subtractFit(
  { places, values }: Carriers,
  slopes: Float64Array,
  { rows, shapes }: Layout,
  out: Float64Array,
): void {
  const { width, rank } = shapes;
  for (let at = 0; at < places.length; at++) {
    const own = places[at] * width;
    let odd = 0;
    let even = 0;
    let column = 1;
    for (; column + 1 < rank; column += 2) {
      odd += slopes[column] * rows[own + column];
      even += slopes[column + 1] * rows[own + column + 1];
    }
    if (column < rank) odd += slopes[column] * rows[own + column];
    out[at] = values[at] - slopes[0] - (odd + even) / rows[own];
  }
}

/** The saddlepoint step in one subsample, for a layout with one binomial or Poisson trait. It visits carriers only. */
export class SaddlepointStep {
  private readonly arena: KernelArena = kernelArena();
  /** Where the subsample's record starts. */
  private readonly own: number;

  constructor(
    private readonly layout: Layout,
    private readonly family: ScoreLaw['family'],
    private readonly subsample: number,
  ) {
    this.own = subsample * layout.shapes.subsample;
  }

  /** The factor that turns a variant's z into the normal quantile of its saddlepoint p, given its record in the subsample. */
  ofVariant(descriptor: Address, recordAddress: Address): number {
    const { basis, record: length } = this.layout.shapes;
    return this.arena.scope(() => {
      const carriers = this.carriersOf(descriptor);
      const record = this.arena.doubles(recordAddress, length);
      return this.factor(carriers, { coordinates: record, variance: record[basis] ** -2, z: record[basis + 2] });
    });
  }

  /** The same for a weighted sum of variants. `addAll` calls its argument with each descriptor and its weight. */
  ofSum(addAll: (add: (descriptor: Address, weight: number) => void) => Promise<void>): Promise<number> {
    const { arena, layout } = this;
    return arena.scopeAsync(async () => {
      const sum = arena.zeros(layout.order.length);
      const longest = Math.max(...layout.blockSizes) + 1;
      const offsets = arena.allocate(4 * longest);
      const values = arena.allocate(8 * longest);
      const blocks = blocksOf(layout, [this.subsample]);
      await addAll((descriptor, weight) => {
        for (const block of blocks) {
          const from = layout.blockStarts[block];
          const count = arena.kernels.listCarriers(descriptor, from, layout.blockStarts[block + 1], 8, offsets, values);
          arena.kernels.addCarriers(offsets, values, count, weight, sum + 8 * WORD * from);
        }
      });
      // The descriptor of real values whose mean is 0.
      const carriers = this.carriersOf(arena.copyIntegers([sum, 1, 0, 0]));
      const projection = this.project(carriers);
      return Math.abs(projection.z) > SADDLEPOINT_FROM ? this.factor(carriers, projection) : 1;
    });
  }

  private carriersOf(descriptor: Address): Carriers {
    const { arena, layout } = this;
    const offsets = arena.allocate(4 * (layout.order.length + 1));
    const values = arena.allocate(8 * (layout.order.length + 1));
    const places = arena.integers(offsets, layout.order.length);
    let count = 0;
    for (const block of blocksOf(layout, [this.subsample])) {
      const from = layout.blockStarts[block];
      const to = layout.blockStarts[block + 1];
      const end = count + arena.kernels.listCarriers(descriptor, from, to, 1, offsets + 4 * count, values + 8 * count);
      for (; count < end; count++) places[count] += from * WORD;
    }
    return { places: places.subarray(0, count), values: arena.doubles(values, count) };
  }

  private project({ places, values }: Carriers): Projection {
    const { rows, subsamples, shapes } = this.layout;
    const { rank, width, basis } = shapes;
    const products = new Float64Array(rank + 1);
    let square = 0;
    for (let at = 0; at < places.length; at++) {
      const row = places[at] * width;
      const value = values[at];
      for (let column = 0; column <= rank; column++) products[column] += value * rows[row + column];
      square += value * value * rows[row];
    }
    const coordinates = new Float64Array(rank);
    let variance = square;
    let score = products[rank];
    for (let axis = 0; axis < rank; axis++) {
      for (let column = 0; column <= axis; column++)
        coordinates[axis] += subsamples[this.own + column * basis + axis] * products[column];
      variance -= coordinates[axis] ** 2;
      score -= coordinates[axis] * subsamples[this.own + rank * basis + axis];
    }
    return { coordinates, variance, z: variance > 1e-12 * square ? score / Math.sqrt(variance) : 0 };
  }

  private factor(carriers: Carriers, projection: Projection): number {
    const { variance, z } = projection;
    const logP = logSaddlepointP(z * Math.sqrt(variance), variance, this.lawOf(carriers, projection));
    return twoSidedNormalQuantile(logP) / Math.abs(z);
  }

  private lawOf(carriers: Carriers, { coordinates, variance }: Projection): ScoreLaw {
    const { layout, family, own } = this;
    const { subsamples, weights, shapes } = layout;
    const fitted = layout.means as Float64Array;
    const { places } = carriers;
    const count = places.length;
    const slopes = new Float64Array(shapes.rank);
    for (let axis = 0; axis < shapes.rank; axis++) {
      for (let column = 0; column <= axis; column++)
        slopes[column] += subsamples[own + column * shapes.basis + axis] * coordinates[axis];
    }
    const [coefficients, means, copies] = lawArrays(count + 1);
    subtractFit(carriers, slopes, layout, coefficients);
    copies.fill(1);

    const subsampleWeight = subsamples[own + shapes.subsampleTotals];
    let restWeight = subsampleWeight;
    let restSkew = subsamples[own + shapes.subsampleTotals + 1];
    let restSum = 0;
    let restSquare = variance;
    for (let at = 0; at < count; at++) {
      const weight = weights[places[at]];
      means[at] = fitted[places[at]];
      restWeight -= weight;
      restSkew -= weight * (1 - 2 * means[at]);
      restSum -= weight * coefficients[at];
      restSquare -= weight * coefficients[at] * coefficients[at];
    }
    if (restWeight <= 1e-9 * subsampleWeight)
      return { family, coefficients: coefficients.subarray(0, count), means, copies, normalVariance: 0 };

    // The other samples become one kind with their mean coefficient, variance and skewness: exact without covariates.
    const mean = Math.min(Math.max((1 - restSkew / restWeight) / 2, 1e-12), 1 - 1e-12);
    coefficients[count] = restSum / restWeight;
    means[count] = family === 'binomial' ? mean : restWeight;
    copies[count] = family === 'binomial' ? restWeight / (mean * (1 - mean)) : 1;
    restSquare -= restSum ** 2 / restWeight;
    return { family, coefficients, means, copies, normalVariance: restSquare > 1e-10 * variance ? restSquare : 0 };
  }
}
