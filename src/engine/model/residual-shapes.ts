import { shareDoubles } from '../../resources/shared-arrays.js';
import type { NullFit } from '../../stats/null-models/null-model.js';
import { BIN_VALUES, type ResidualBins } from '../../stats/tails/residual-saddlepoint.js';
import type { BlockPlan } from '../../study/splits.js';

/** Bins are equal in asinh of the standardised residual, so that outliers stand nearly alone. */
const BINS_PER_UNIT = 6;
const HALF_BINS = 54;
const BINS = 2 * HALF_BINS + 1;
/** A shape's skewness and excess kurtosis come before its bins. */
const HEAD = 2;

/** The distribution of the Pearson residuals, for each trait in the whole sample and in each test half. */
export interface ResidualShapes {
  readonly values: Float64Array;
  /** Where each shape starts, then the end. */
  readonly starts: Float64Array;
  readonly perTrait: number;
}

export interface ResidualShape {
  readonly skewness: number;
  readonly kurtosis: number;
  readonly bins: ResidualBins;
}

export function shapeOf({ values, starts, perTrait }: ResidualShapes, subsample: number, trait: number): ResidualShape {
  const at = trait * perTrait + subsample / 2;
  const start = starts[at];
  return { skewness: values[start], kurtosis: values[start + 1], bins: values.subarray(start + HEAD, starts[at + 1]) };
}

/** By block and bin: the count, the sum and the sum of squares. */
function binBlocks({ residuals, weights }: NullFit, { blockOf, blockCount }: BlockPlan): Float64Array {
  let squares = 0;
  for (let sample = 0; sample < residuals.length; sample++) squares += residuals[sample] ** 2 / weights[sample];
  const scale = squares > 0 ? Math.sqrt(residuals.length / squares) : 0;
  const sums = new Float64Array(blockCount * BINS * BIN_VALUES);
  for (let sample = 0; sample < residuals.length; sample++) {
    const value = (scale * residuals[sample]) / Math.sqrt(weights[sample]);
    const size = Math.round(BINS_PER_UNIT * Math.log(Math.abs(value) + Math.sqrt(value * value + 1)));
    const at = (blockOf[sample] * BINS + HALF_BINS + Math.sign(value) * Math.min(HALF_BINS, size)) * BIN_VALUES;
    sums[at]++;
    sums[at + 1] += value;
    sums[at + 2] += value * value;
  }
  return sums;
}

function describeShape(sums: Float64Array): number[] {
  const totals = [0, 0, 0];
  for (let at = 0; at < sums.length; at++) totals[at % BIN_VALUES] += sums[at];
  const mean = totals[1] / totals[0];
  const variance = totals[2] / totals[0] - mean * mean;
  if (!(variance > 1e-12)) return [0, 0];
  const shape = [0, -3];
  for (let at = 0; at < sums.length; at += BIN_VALUES) {
    const count = sums[at];
    if (count === 0) continue;
    const share = count / totals[0];
    const centre = (sums[at + 1] / count - mean) / Math.sqrt(variance);
    const within = (sums[at + 2] / count - (sums[at + 1] / count) ** 2) / variance;
    const spread = within > 1e-10 ? within : 0;
    shape[0] += share * centre * (centre ** 2 + 3 * spread);
    shape[1] += share * (centre ** 4 + 6 * centre ** 2 * spread + 3 * spread ** 2);
    shape.push(share, centre, spread);
  }
  return shape;
}

/** `subsamples` lists the blocks of the whole sample, then those of each test half. */
export function tabulateResiduals(
  fits: readonly NullFit[],
  plan: BlockPlan,
  subsamples: readonly (readonly number[])[],
): ResidualShapes {
  const starts = [0];
  const values: number[] = [];
  const length = BINS * BIN_VALUES;
  for (const fit of fits) {
    const byBlock = binBlocks(fit, plan);
    for (const blocks of subsamples) {
      const sums = new Float64Array(length);
      for (const block of blocks) for (let at = 0; at < length; at++) sums[at] += byBlock[block * length + at];
      starts.push(values.push(...describeShape(sums)));
    }
  }
  return {
    values: shareDoubles(Float64Array.from(values)),
    starts: shareDoubles(Float64Array.from(starts)),
    perTrait: subsamples.length,
  };
}
