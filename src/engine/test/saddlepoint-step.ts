import { logTwoSidedNormal, twoSidedNormalQuantile } from '../../stats/tails/normal.js';
import { logResidualSaddlepointP, type ResidualBins } from '../../stats/tails/residual-saddlepoint.js';
import { logSaddlepointP, type ScoreLaw } from '../../stats/tails/saddlepoint.js';
import { type Filling, judgedShare, ONE_VARIANT } from '../missing/filled-calls.js';
import { type Layout, subsampleScale, subsampleSize } from '../model/layout.js';
import { type Projection, projectCarriers, projectColumn } from '../sums/column-scores.js';
import type { Carriers } from '../sums/subsample-carriers.js';

let lawBuffer = new Float64Array(0);

/** Three arrays that last until the next call. */
function lawArrays(count: number): Float64Array[] {
  if (lawBuffer.length < 3 * count) lawBuffer = new Float64Array(4 * count);
  return [0, 1, 2].map((part) => lawBuffer.subarray(part * count, (part + 1) * count));
}

/** The saddlepoint p of a score in one subsample, from the trait's family or its residuals. It visits carriers only. */
export class SaddlepointStep {
  /** Where the subsample's record starts. */
  private readonly own: number;

  constructor(
    protected readonly layout: Layout,
    protected readonly subsample: number,
    private readonly law: ScoreLaw['family'] | ResidualBins,
    private readonly missingGuard = false,
  ) {
    this.own = subsample * layout.shapes.subsample;
  }

  /** ln p of a column whose standardised score is `z`. */
  logP(carriers: Carriers, projection: Projection, z: number, filling: Filling = ONE_VARIANT): number {
    const { law } = this;
    const { variance } = projection;
    const isGuarded = this.missingGuard && typeof law === 'string';
    const score =
      z * Math.sqrt(variance) * (isGuarded ? judgedShare(this.layout, this.subsample, carriers, z, filling) : 1);
    const [coefficients, means, copies] = lawArrays(carriers.places.length + 1);
    projectCarriers(this.layout, this.subsample, carriers, projection, coefficients);
    copies.fill(1);
    if (typeof law === 'string')
      return logSaddlepointP(
        score,
        variance,
        this.familyLaw(carriers, variance, { family: law, coefficients, means, copies }),
      );
    this.weighForResiduals(carriers, coefficients, copies);
    return logResidualSaddlepointP(score, variance, { bins: law, coefficients, copies });
  }

  /** Turns coefficients into those of Pearson residuals, and makes the other samples one kind with their mean. */
  private weighForResiduals({ places }: Carriers, coefficients: Float64Array, copies: Float64Array): void {
    const { subsamples, weights, shapes } = this.layout;
    let restWeight = subsamples[this.own + shapes.subsampleTotals];
    let restSum = 0;
    for (let at = 0; at < places.length; at++) {
      const weight = weights[places[at]];
      restWeight -= weight;
      restSum -= weight * coefficients[at];
      coefficients[at] *= Math.sqrt(weight);
    }
    const others = subsampleSize(this.layout, this.subsample) - places.length;
    copies[places.length] = others;
    coefficients[places.length] = others > 0 && restWeight > 0 ? restSum / Math.sqrt(restWeight * others) : 0;
  }

  private familyLaw({ places }: Carriers, variance: number, law: Omit<ScoreLaw, 'normalVariance'>): ScoreLaw {
    const { family, coefficients, means, copies } = law;
    const { layout, own } = this;
    const { subsamples, weights, shapes } = layout;
    const fitted = layout.means as Float64Array;
    const count = places.length;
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
      return { ...law, coefficients: coefficients.subarray(0, count), normalVariance: 0 };

    // The other samples become one kind with their mean coefficient, variance and skewness: exact without covariates.
    const mean = Math.min(Math.max((1 - restSkew / restWeight) / 2, 1e-12), 1 - 1e-12);
    coefficients[count] = restSum / restWeight;
    means[count] = family === 'binomial' ? mean : restWeight;
    copies[count] = family === 'binomial' ? restWeight / (mean * (1 - mean)) : 1;
    restSquare -= restSum ** 2 / restWeight;
    return { ...law, normalVariance: restSquare > 1e-10 * variance ? restSquare : 0 };
  }
}

/**
 * The step of a mixed model. Given the predicted genetic values the samples are independent, so Zhou et al. (2018) look
 * the standardised score up in that model. For a few related carriers it can lie past the end of the range there, where
 * p is 0. So it shrinks at least by the share that the column's own score does in that model.
 */
export class ConditionalStep extends SaddlepointStep {
  override logP(carriers: Carriers, _projection: Projection, z: number, filling: Filling = ONE_VARIANT): number {
    const { layout, subsample } = this;
    const projection = projectColumn(layout, subsample, 0, carriers);
    if (projection.variance === 0) return Number.NaN;
    const own = (projection.score * subsampleScale(layout, subsample, 0)) / Math.sqrt(projection.variance);
    // The saddlepoint formula is unsteady near 0.
    const shares = [Math.max(1, Math.abs(own)), Math.abs(z)].map(
      (size) => twoSidedNormalQuantile(super.logP(carriers, projection, Math.sign(z) * size, filling)) / size,
    );
    return logTwoSidedNormal(z * Math.min(1, ...shares));
  }
}
