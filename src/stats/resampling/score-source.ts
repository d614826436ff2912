import { Random } from '../random.js';
import type { IndividualData } from '../set-test.js';
import { dispersionEstimator, projectResiduals } from './covariate-projection.js';
import { drawResiduals } from './draw-residuals.js';
import { streamedCorrelation } from './score-correlation.js';
import { semidefiniteFactor } from './semidefinite-factor.js';

/**
 * Standardised scores as products of a draw's row with a variant's row. Draw 0 is the data. Each other draw has its own
 * random stream, so that it is the same in any batch.
 */
export interface ScoreSource {
  /** The length of a row. */
  readonly length: number;
  drawRows(first: number, count: number): Float64Array;
  variantRows(first: number, count: number): Promise<Float64Array>;
  /** Turns products, a row of `variants` for each draw, into scores. */
  standardise(products: Float64Array, firstDraw: number, firstVariant: number, variants: number): void;
}

/**
 * The parametric bootstrap: rows are residuals and genotypes. The data's scores are computed anew like any draw's, since
 * `scores.z` may have had the saddlepoint step.
 */
export function residualSource(data: IndividualData, seed: number): ScoreSource {
  const { design, fit, scores } = data;
  const length = fit.residuals.length;
  const dispersionOf = dispersionEstimator(design, fit);
  const rootDispersion = Math.sqrt(data.dispersion);
  return {
    length,
    drawRows(first, count) {
      const rows = new Float64Array(count * length);
      const each = Array.from({ length: count }, (_, at) => rows.subarray(at * length, (at + 1) * length));
      each.forEach((row, at) => {
        if (first + at === 0) row.set(fit.residuals);
        else drawResiduals(row, data, new Random(seed, 'draw', first + at));
      });
      projectResiduals(rows, design, fit);
      // Also where the dispersion is 1 by definition: the fit ties the data's sum of squares to the weights (exactly so
      // for a binary trait without covariates), and draws left free of that tie would vary too much in a large set.
      for (const row of each) {
        const dispersion = dispersionOf(row);
        const factor = dispersion > 0 ? 1 / Math.sqrt(dispersion) : 0;
        for (let at = 0; at < length; at++) row[at] *= factor;
      }
      return rows;
    },
    variantRows: (first, count) => data.genotypes(first, count),
    standardise(products, _, firstVariant, variants) {
      const factors = scores.scale
        .subarray(firstVariant, firstVariant + variants)
        .map((scale) => rootDispersion / scale);
      for (let first = 0; first < products.length; first += variants) {
        for (let at = 0; at < variants; at++) products[first + at] *= factors[at];
      }
    },
  };
}

const MOST_FACTORED_VARIANTS = 500;

/** Whether `factorSource` applies and pays. Memory has no say, or it would change the draws. */
export function canFactor({ family, design, fit, scores }: IndividualData): boolean {
  const freedom = fit.residuals.length - design.rank;
  return family === 'gaussian' && scores.z.length <= Math.min(MOST_FACTORED_VARIANTS, freedom / 2);
}

/**
 * The same law for a Gaussian trait, at a cost free of the sample size. Only as many directions of the residuals as
 * there are variants reach the scores; the others add a χ² to the sum of squares.
 */
export async function factorSource(data: IndividualData, seed: number): Promise<ScoreSource> {
  const { z } = data.scores;
  const length = z.length;
  const freedom = data.fit.residuals.length - data.design.rank;
  const factor = semidefiniteFactor(await streamedCorrelation(data), length, 1e-7);
  return {
    length,
    drawRows(first, count) {
      const rows = new Float64Array(count * length);
      for (let draw = 0; draw < count; draw++) {
        const random = new Random(seed, 'draw', first + draw);
        const [start, end] = [draw * length, (draw + 1) * length];
        let squares = 2 * random.gamma((freedom - length) / 2);
        for (let at = start; at < end; at++) {
          rows[at] = random.normal();
          squares += rows[at] * rows[at];
        }
        const scale = Math.sqrt(freedom / squares);
        for (let at = start; at < end; at++) rows[at] *= scale;
      }
      return rows;
    },
    variantRows: async (first, count) => factor.subarray(first * length, (first + count) * length),
    standardise(products, firstDraw, firstVariant, variants) {
      if (firstDraw === 0) products.set(z.subarray(firstVariant, firstVariant + variants));
    },
  };
}
