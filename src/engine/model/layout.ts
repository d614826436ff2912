import type { Relatives } from '../../kinship/relatives.js';
import { sharedBytes, sharedDoubles } from '../../resources/shared-arrays.js';
import { inverseRoot } from '../../stats/null-models/inverse-root.js';
import { type Design, type Family, hasUnitDispersion, type NullFit } from '../../stats/null-models/null-model.js';
import type { PanelFit } from '../../stats/set-test.js';
import type { BlockPlan } from '../../study/splits.js';
import { type ResidualTotals, residualTotals } from '../missing/residual-totals.js';
import { type FittedPart, pearsonScales } from './pearson-scales.js';
import { type ResidualShapes, tabulateResiduals } from './residual-shapes.js';
import { orderSamples, type SampleOrder } from './sample-order.js';
import { type Shapes, shapesOf, testHalf, trainingHalf, WHOLE, WORD } from './shapes.js';

/** The null model in the order of one deal of samples into blocks, with all that its subsamples need. */
export interface Layout extends SampleOrder {
  readonly shapes: Shapes;
  /** The number, among all of the study's splits, of this layout's first. */
  readonly firstSplit: number;
  readonly splitCount: number;
  /** `shapes.width` values for each place. */
  readonly rows: Float64Array;
  readonly weights: Float64Array;
  readonly hasUnitWeights: boolean;
  readonly totals: ResidualTotals;
  /** The fitted means, for a family that has a saddlepoint step. */
  readonly means: Float64Array | undefined;
  /** `shapes.subsample` values for each subsample. */
  readonly subsamples: Float64Array;
  /** For each subsample and block, 1 if the subsample holds the block. */
  readonly inSubsample: Uint8Array;
  /** By subsample, the samples less the covariates. Absent where the dispersion counts as known. */
  readonly freedoms?: readonly number[];
  /** By subsample, 1/√φ for a binary trait's Pearson dispersion. */
  readonly pearsonScales?: readonly number[];
  /** For the saddlepoint step of a family that does not fix the residuals' distribution. */
  readonly residualShapes?: ResidualShapes;
  /** For a mixed model: what families add to GᵀWG. */
  readonly relatives?: Relatives;
  /** For a mixed model: the same places given the predicted genetic values, under which samples are independent. */
  readonly conditional?: Layout;
  /** For a reference panel, by the rows of one job: a GWAS's scores for `alt`, which replace the trait's. */
  readonly given?: PanelFit & { readonly z: Float64Array };
}

/** Traits that share samples, covariates and working weights. */
export interface NullModels {
  readonly family: Family;
  readonly samples: Int32Array;
  readonly design: Design;
  readonly fits: readonly NullFit[];
}

/** Sums over a block or a subsample: XᵀWX, then Xᵀr and Σ r²/w by trait, then Σ w (1 − 2μ) and the number of samples. */
function sumBlocks({ design, fits }: NullModels, plan: BlockPlan): Float64Array[] {
  const { rank, values } = design;
  const { weights, mean } = fits[0];
  const totalsAt = rank * rank + fits.length * (rank + 1);
  const blocks = Array.from({ length: plan.blockCount }, () => new Float64Array(totalsAt + 2));
  for (let sample = 0; sample < weights.length; sample++) {
    const sums = blocks[plan.blockOf[sample]];
    const weight = weights[sample];
    const own = sample * rank;
    for (let row = 0; row < rank; row++) {
      const weighted = weight * values[own + row];
      for (let column = 0; column <= row; column++) sums[row * rank + column] += weighted * values[own + column];
    }
    for (let trait = 0, at = rank * rank; trait < fits.length; trait++, at += rank + 1) {
      const residual = fits[trait].residuals[sample];
      for (let row = 0; row < rank; row++) sums[at + row] += residual * values[own + row];
      sums[at + rank] += (residual * residual) / weight;
    }
    sums[totalsAt] += weight * (1 - 2 * mean[sample]);
    sums[totalsAt + 1]++;
  }
  return blocks;
}

/** Fills in a subsample's record, and gives the rank of its covariates. */
function describeSubsample(sums: Float64Array, family: Family, shapes: Shapes, subsample: Float64Array): number {
  const { rank: columns, basis } = shapes;
  const { root, rank } = inverseRoot(sums, columns);
  const size = sums[sums.length - 1];
  for (let row = 0; row < columns; row++) {
    for (let column = 0; column <= row; column++) subsample[column * basis + row] = root[row * columns + column];
  }
  for (let trait = 0, at = columns * columns; trait < shapes.traits; trait++, at += columns + 1) {
    let unexplained = sums[at + columns];
    for (let row = 0; row < columns; row++) {
      let coordinate = 0;
      for (let column = 0; column <= row; column++) coordinate += root[row * columns + column] * sums[at + column];
      subsample[(columns + trait) * basis + row] = coordinate;
      unexplained -= coordinate * coordinate;
    }
    // Where the covariates fit a subsample exactly, its scores would be rounding over rounding.
    const estimable = size > rank && unexplained > 1e-11 * sums[at + columns];
    const estimated = estimable ? Math.sqrt((size - rank) / unexplained) : Number.NaN;
    subsample[shapes.subsampleScales + trait] = hasUnitDispersion(family) ? 1 : estimated;
  }
  subsample.set([sums[0], sums[sums.length - 2], size], shapes.subsampleTotals);
  return rank;
}

function markSubsamples({ blockCount, training }: BlockPlan): Uint8Array {
  const inSubsample = sharedBytes((1 + 2 * training.length) * blockCount).fill(1, WHOLE, blockCount);
  training.forEach((blocks, split) => {
    const others = blocks.map((inside) => 1 - inside);
    inSubsample.set(blocks, trainingHalf(split) * blockCount);
    inSubsample.set(others, testHalf(split) * blockCount);
  });
  return inSubsample;
}

export function buildLayout(models: NullModels, plan: BlockPlan, firstSplit: number, saddlepoint = false): Layout {
  const { design, fits, family } = models;
  const { rank } = design;
  const shapes = shapesOf(rank, fits.length);
  const sampleOrder = orderSamples(models.samples, plan);
  const { places, order } = sampleOrder;
  const rows = sharedDoubles(order.length * shapes.width);
  const weights = sharedDoubles(order.length);
  const means = hasUnitDispersion(family) ? sharedDoubles(order.length) : undefined;
  for (let sample = 0; sample < places.length; sample++) {
    const place = places[sample];
    const own = place * shapes.width;
    const weight = fits[0].weights[sample];
    weights[place] = weight;
    if (means) means[place] = fits[0].mean[sample];
    for (let column = 0; column < rank; column++) rows[own + column] = weight * design.values[sample * rank + column];
    for (let trait = 0; trait < fits.length; trait++) rows[own + rank + trait] = fits[trait].residuals[sample];
  }

  const blocks = sumBlocks(models, plan);
  const inSubsample = markSubsamples(plan);
  const subsamples = sharedDoubles((inSubsample.length / plan.blockCount) * shapes.subsample);
  const parts: FittedPart[] = [];
  const freedoms: number[] = [];
  for (let subsample = 0; subsample * shapes.subsample < subsamples.length; subsample++) {
    const held = [...blocks.keys()].filter((block) => inSubsample[subsample * plan.blockCount + block]);
    const sums = new Float64Array(blocks[0].length);
    for (const block of held) for (let at = 0; at < sums.length; at++) sums[at] += blocks[block][at];
    const record = subsamples.subarray(subsample * shapes.subsample, (subsample + 1) * shapes.subsample);
    const fitted = describeSubsample(sums, family, shapes, record);
    const residual = record.subarray(rank * shapes.basis, (rank + 1) * shapes.basis);
    parts.push({ blocks: held, rank: fitted, squares: residual.reduce((sum, value) => sum + value * value, 0) });
    freedoms.push(sums[sums.length - 1] - fitted);
  }
  const testedBlocks = parts.filter((_, subsample) => subsample % 2 === 0).map((part) => part.blocks);
  const hasUnitWeights = fits[0].weights.every((weight) => weight === 1);
  const splitCount = plan.training.length;
  return {
    ...sampleOrder,
    shapes,
    firstSplit,
    splitCount,
    rows,
    weights,
    hasUnitWeights,
    totals: residualTotals({ hasUnitWeights, places, rows, shapes, weights }),
    means,
    subsamples,
    inSubsample,
    freedoms,
    pearsonScales: family === 'binomial' ? pearsonScales(fits[0], plan, parts) : undefined,
    residualShapes: saddlepoint && !hasUnitDispersion(family) ? tabulateResiduals(fits, plan, testedBlocks) : undefined,
  };
}

export function panelFitOf({ given }: Layout, rows: readonly number[]): PanelFit | undefined {
  if (!given) return undefined;
  const shortfalls = Float64Array.from(rows, (row) => given.shortfalls[row]);
  return { ...given, shortfalls };
}

export function holdsBlock(layout: Layout, subsample: number, block: number): boolean {
  return layout.inSubsample[subsample * layout.blockSizes.length + block] === 1;
}

/** The blocks that lie in any of these subsamples, empty ones left out. */
export function blocksOf(layout: Layout, subsamples: readonly number[]): number[] {
  const blocks: number[] = [];
  for (let block = 0; block < layout.blockSizes.length; block++) {
    let isHeld = false;
    for (let at = 0; at < subsamples.length && !isHeld; at++) isHeld = holdsBlock(layout, subsamples[at], block);
    if (isHeld && layout.blockSizes[block] > 0) blocks.push(block);
  }
  return blocks;
}

/** The analysed samples of a subsample, in their own order, which no deal changes. */
export function samplesOf(layout: Layout, subsample: number): number[] {
  const inside = new Uint8Array(layout.filled.length);
  for (const block of blocksOf(layout, [subsample]))
    inside.fill(1, layout.blockStarts[block], layout.blockStarts[block + 1]);
  const samples: number[] = [];
  layout.places.forEach((place, sample) => {
    if (inside[Math.floor(place / WORD)]) samples.push(sample);
  });
  return samples;
}

export function subsampleSize({ subsamples, shapes }: Layout, subsample: number): number {
  return subsamples[subsample * shapes.subsample + shapes.subsampleTotals + 2];
}

/** 1/√φ */
export function subsampleScale({ subsamples, shapes }: Layout, subsample: number, trait: number): number {
  return subsamples[subsample * shapes.subsample + shapes.subsampleScales + trait];
}
