import { type Family, hasUnitDispersion } from '../../stats/null-models/null-model.js';
import { twoSidedNormalQuantile } from '../../stats/tails/normal.js';
import { scoreQuantile } from '../../stats/tails/score-law.js';
import type { Layout } from '../model/layout.js';
import { type ResidualShape, shapeOf } from '../model/residual-shapes.js';
import type { Settings } from '../model/settings.js';
import { ConditionalStep, SaddlepointStep } from './saddlepoint-step.js';

/** Below this |z| the normal approximation stands. */
const SADDLEPOINT_FROM = 2;

export type CalibrationSettings = Pick<Settings, 'law' | 'saddlepoint' | 'singleSteps'> &
  Partial<Pick<Settings, 'missingGuard'>>;

/** How one trait's scores in one subsample get their p: the law that they follow, and their saddlepoint step. */
export class Calibration {
  readonly freedom: number = Number.POSITIVE_INFINITY;
  /** What a record's score is multiplied by. */
  readonly scale: number = 1;
  readonly step: SaddlepointStep | undefined;
  readonly stepsJointly: boolean;
  private readonly shape: ResidualShape | undefined;

  constructor(family: Family, layout: Layout, subsample: number, trait: number, settings: CalibrationSettings) {
    const scale = family === 'binomial' ? layout.pearsonScales?.[subsample] : 1;
    if (settings.law === 'exact' && family !== 'poisson' && layout.freedoms && scale && !Number.isNaN(scale)) {
      this.freedom = layout.freedoms[subsample];
      this.scale = scale;
    }
    if (layout.residualShapes && !settings.singleSteps) this.shape = shapeOf(layout.residualShapes, subsample, trait);
    const law = hasUnitDispersion(family) ? (family as 'binomial' | 'poisson') : this.shape?.bins;
    const Step = layout.conditional ? ConditionalStep : SaddlepointStep;
    this.step =
      settings.saddlepoint && law
        ? new Step(layout.conditional ?? layout, subsample, law, settings.missingGuard)
        : undefined;
    this.stepsJointly = this.step !== undefined && !settings.singleSteps;
  }

  /**
   * Whether the step could move this score's p by 1%. With r the largest term over the score's standard deviation, its
   * third and fourth cumulants are at most r and r² times those of one residual, which bounds Edgeworth's correction.
   */
  matters(z: number, relativeRange: number): boolean {
    const size = Math.max(Math.abs(z), Math.abs(z / this.scale));
    if (!this.step || !(size > SADDLEPOINT_FROM)) return false;
    const { skewness = 1, kurtosis = 1 } = this.shape ?? {};
    return relativeRange ** 2 * ((skewness ** 2 * size ** 6) / 72 + (Math.abs(kurtosis) * size ** 4) / 24) > 0.01;
  }

  /** The same for a sum of variants, of whose relative range only a bound is known. */
  mattersForSum(z: number, rangeBound: number): boolean {
    return this.matters(z, this.shape ? Math.min(1, rangeBound) : Number.POSITIVE_INFINITY);
  }

  /** The score to use in place of `z`, whose saddlepoint p this is. */
  stepped(z: number, logP: number): number {
    if (Number.isNaN(logP)) return z;
    // Drawing residuals afresh accounts for their shape, and the exact law for their fixed length. A step that enlarged
    // a score would count the light tails of a bounded trait in both.
    if (this.shape) return Math.sign(z) * Math.min(Math.abs(z), twoSidedNormalQuantile(logP));
    return Math.sign(z) * scoreQuantile(logP, this.freedom);
  }
}
