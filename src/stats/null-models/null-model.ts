export type Family = 'gaussian' | 'binomial' | 'poisson' | 'quasipoisson' | 'gamma';

/** Whether the family's dispersion is 1 by definition, rather than estimated. */
export function hasUnitDispersion(family: Family): boolean {
  return family === 'binomial' || family === 'poisson';
}

/** The covariates, as a basis of their span. */
export interface Design {
  /** The number of columns, the intercept included. */
  readonly rank: number;
  /** Row-major, a row per sample. The first column is 1; the others are orthogonal to it and to each other, with mean square 1. */
  readonly values: Float64Array;
}

/** The covariates-only fit of one trait. */
export interface NullFit {
  /** The fitted mean μ. */
  readonly mean: Float64Array;
  /** Score residuals, (y − μ) μ′ / v(μ). */
  readonly residuals: Float64Array;
  /** Working weights, μ′² / v(μ). */
  readonly weights: Float64Array;
}
