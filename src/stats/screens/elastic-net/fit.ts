import type { Design, Family } from '../../null-models/null-model.js';
import { addMultiple, addWeighted, dot, orthonormalColumns, standardDeviation, weightedDot } from './columns.js';
import { LOSSES, type Loss } from './losses.js';

export interface ElasticNetData {
  /** A row per variant. Descent is quickest when they are centred. */
  readonly values: Float64Array;
  readonly variantCount: number;
  readonly outcome: Float64Array;
  readonly family: Family;
  /** Unpenalised, and with the intercept. Its columns need not be orthogonal, or even independent. */
  readonly design: Design;
  readonly offset: Float64Array;
}

export interface ElasticNetOptions {
  /** α: 1 is the lasso, and values near 0 are ridge regression. Default 0.5. */
  readonly mixing?: number;
  /** Descent stops once no step gains this share of the deviance at the offset. Default 1e-7. */
  readonly tolerance?: number;
  /** 1 for a sample that is fitted, and 0 for one that is only predicted. Default: all are fitted. */
  readonly fitted?: Float64Array;
}

interface Coordinate {
  readonly column: Float64Array;
  /** The standard deviation by which the penalty is scaled; 0 for a covariate. */
  readonly spread: number;
  coefficient: number;
  gradient: number;
  curvature: number;
}

const MAX_NEWTON_STEPS = 50;
const MAX_SWEEPS = 10_000;
const MAX_HALVINGS = 30;
/** As a share of the mean curvature. It keeps steps finite where a covariate separates the outcomes. */
const CURVATURE_FLOOR = 1e-6;

/**
 * The elastic net (Zou and Hastie 2005) by cyclic coordinate descent with warm starts (Friedman, Hastie and Tibshirani
 * 2010) and the strong rule (Tibshirani et al. 2012). With b the coefficients of the standardised variants, it minimises
 *
 *     deviance / 2n + penalty × Σ (α |b_j| + (1 − α) b_j² / 2).
 *
 * As in glmnet, a Gaussian outcome's standard deviation divides the ridge term, so that its unit does not matter.
 * Departure: glmnet's penalty is this one times variants / (variants + covariates), as it rescales its penalty factors.
 */
export class ElasticNet {
  /** The linear predictor of every sample, fitted or not. */
  readonly predictor: Float64Array;
  /** The least penalty at which no variant has a coefficient. */
  readonly largestPenalty: number;
  private readonly loss: Loss;
  private readonly mixing: number;
  private readonly ridgeShare: number;
  private readonly threshold: number;
  /** Each sample's weight: 1/n, or 0. */
  private readonly shares: Float64Array;
  private readonly weights: Float64Array;
  private readonly residuals: Float64Array;
  private readonly variants: readonly Coordinate[];
  private readonly working: Coordinate[];
  private waiting: Coordinate[];
  private penalty = 0;

  /** Fits the covariates alone. */
  constructor(
    private readonly data: ElasticNetData,
    { mixing = 0.5, tolerance = 1e-7, fitted = data.outcome.map(() => 1) }: ElasticNetOptions = {},
  ) {
    const { values, variantCount, outcome, family, design, offset } = data;
    const count = outcome.length;
    const fittedCount = dot(fitted, fitted);
    this.loss = LOSSES[family];
    this.shares = fitted.map((flag) => flag / fittedCount);
    this.predictor = offset.slice();
    this.weights = new Float64Array(count);
    this.residuals = new Float64Array(count);
    this.linearise();

    const coordinate = (column: Float64Array, spread: number): Coordinate => ({
      column,
      spread,
      coefficient: 0,
      gradient: 0,
      curvature: 0,
    });
    this.working = orthonormalColumns(design, this.weights).map((column) => coordinate(column, 0));
    this.variants = Array.from({ length: variantCount }, (_, row) => {
      const column = values.subarray(row * count, (row + 1) * count);
      return coordinate(column, standardDeviation(column, this.shares));
    });
    this.waiting = this.variants.filter(({ spread }) => spread > 0);

    const centred = outcome.map((value, at) => value - offset[at]);
    this.mixing = mixing;
    this.ridgeShare = (1 - mixing) / ((family === 'gaussian' && standardDeviation(centred, this.shares)) || 1);
    this.threshold = 2 * tolerance * this.objective();
    this.descend();
    this.updateGradients();
    this.largestPenalty = this.waiting.reduce((top, next) => Math.max(top, this.entryPenalty(next)), 0);
    this.penalty = this.largestPenalty;
  }

  /** Per unit of each variant's values. */
  coefficients(): Float64Array {
    return Float64Array.from(this.variants, ({ coefficient }) => coefficient);
  }

  /** Refits at another penalty. Small steps downwards are the quickest. */
  moveTo(penalty: number): void {
    this.admit(Math.min(penalty, 2 * penalty - this.penalty));
    this.penalty = penalty;
    do {
      this.descend();
      this.updateGradients();
    } while (this.admit(penalty));
  }

  private entryPenalty({ gradient, spread }: Coordinate): number {
    return Math.abs(gradient) / (this.mixing * spread);
  }

  private updateGradients(): void {
    for (const variant of this.waiting) variant.gradient = dot(variant.column, this.residuals);
  }

  /** Starts to work on the variants that would enter at this penalty, and says whether there were any. */
  private admit(penalty: number): boolean {
    const before = this.waiting.length;
    this.waiting = this.waiting.filter((variant) => {
      const enters = this.entryPenalty(variant) > penalty;
      if (enters) this.working.push(variant);
      return !enters;
    });
    return this.waiting.length < before;
  }

  /** Newton's method on the working coordinates. It leaves the residuals up to date. */
  private descend(): void {
    const isQuadratic = this.data.family === 'gaussian';
    let objective = isQuadratic ? 0 : this.objective();
    for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
      const starts = this.working.map(({ coefficient }) => coefficient);
      for (const coordinate of this.working) if (!isQuadratic) coordinate.curvature = 0;
      this.solveQuadratic();
      const changes = this.working.map(({ coefficient }, at) => coefficient - starts[at]);
      for (const [at, { column }] of this.working.entries()) {
        if (changes[at] !== 0) addMultiple(this.predictor, changes[at], column);
      }
      if (isQuadratic) return;

      const before = objective;
      objective = this.objective();
      for (let halving = 1; halving <= MAX_HALVINGS && !(objective <= before + this.threshold); halving++) {
        for (const [at, coordinate] of this.working.entries()) {
          coordinate.coefficient -= changes[at] / 2 ** halving;
          addMultiple(this.predictor, -changes[at] / 2 ** halving, coordinate.column);
        }
        objective = this.objective();
      }
      this.linearise();
      if (this.working.every(({ curvature }, at) => curvature * changes[at] ** 2 <= this.threshold)) return;
    }
  }

  private solveQuadratic(): void {
    for (let sweeps = 0; sweeps < MAX_SWEEPS && this.sweep(this.working); sweeps++) {
      const active = this.working.filter(({ coefficient }) => coefficient !== 0);
      while (sweeps < MAX_SWEEPS && this.sweep(active)) sweeps++;
    }
  }

  /** Minimises along each coordinate in turn, and says whether any moved enough to matter. */
  private sweep(coordinates: readonly Coordinate[]): boolean {
    let moved = false;
    for (const coordinate of coordinates) {
      const { column, spread, coefficient } = coordinate;
      const lasso = this.penalty * this.mixing * spread;
      const gradient = dot(column, this.residuals);
      if (coefficient === 0 && Math.abs(gradient) <= lasso) continue;
      coordinate.curvature ||= weightedDot(column, column, this.weights);
      const pull = gradient + coordinate.curvature * coefficient;
      const stiffness = coordinate.curvature + this.penalty * this.ridgeShare * spread * spread;
      coordinate.coefficient = Math.abs(pull) > lasso ? (pull - Math.sign(pull) * lasso) / stiffness : 0;
      const change = coordinate.coefficient - coefficient;
      addWeighted(this.residuals, -change, column, this.weights);
      moved ||= coordinate.curvature * change * change > this.threshold;
    }
    return moved;
  }

  private linearise(): void {
    const { loss, shares, weights, residuals, predictor } = this;
    const { outcome } = this.data;
    let total = 0;
    for (let at = 0; at < outcome.length; at++) {
      if (shares[at] === 0) continue;
      const mean = loss.mean(predictor[at]);
      residuals[at] = shares[at] * loss.score(outcome[at], mean);
      weights[at] = shares[at] * loss.curvature(outcome[at], mean);
      total += weights[at];
    }
    for (let at = 0; at < outcome.length; at++)
      weights[at] = Math.max(weights[at], CURVATURE_FLOOR * total * shares[at]);
  }

  private objective(): number {
    const { loss, shares, predictor } = this;
    const { outcome } = this.data;
    let total = 0;
    for (let at = 0; at < outcome.length; at++) {
      if (shares[at] > 0) total += shares[at] * loss.value(outcome[at], predictor[at]);
    }
    for (const { coefficient, spread } of this.working) {
      const size = Math.abs(coefficient) * spread;
      total += this.penalty * size * (this.mixing + (this.ridgeShare * size) / 2);
    }
    return total;
  }
}
