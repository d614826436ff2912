import { twoSidedNormalQuantile } from '../stats/tails/normal.js';
import { logScoreP } from '../stats/tails/score-law.js';
import type { GeneCovariance } from './gene-covariance.js';

const LEAST_SCORE = -3;
const MOST_DEVIATIONS = 6;
/** No p in a file is told apart from 0 beyond this. */
const GREATEST_SCORE = 1e4;
/** A column with less than this share of its length outside the span of the others depends on them. */
const DEPENDENT = 1e-9;

const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, at) => sum + value * b[at], 0);
const sumAt = (values: Float64Array, rows: readonly number[]): number =>
  rows.reduce((sum, row) => sum + values[row], 0);

function upperQuantile(logP: number): number {
  if (logP <= -Math.LN2) return twoSidedNormalQuantile(logP + Math.LN2);
  return -twoSidedNormalQuantile(Math.log(-2 * Math.expm1(logP)));
}

/** Φ⁻¹(1 − p), clipped so that a few genes cannot decide a pathway. */
export function geneScores(logPs: readonly number[]): { scores: Float64Array; clipped: number } {
  const raw = Float64Array.from(logPs, (logP) => Math.min(GREATEST_SCORE, Math.max(LEAST_SCORE, upperQuantile(logP))));
  const mean = raw.reduce((sum, score) => sum + score, 0) / raw.length;
  const deviation = Math.sqrt(raw.reduce((sum, score) => sum + (score - mean) ** 2, 0) / (raw.length - 1));
  const top = mean + MOST_DEVIATIONS * deviation;
  return { scores: raw.map((score) => Math.min(score, top)), clipped: raw.filter((score) => score > top).length };
}

export interface PathwayEffect {
  readonly beta: number;
  readonly se: number;
  /** One-sided: of an effect at least this far above 0. */
  readonly logP: number;
}

/** A column x, and Σ⁻¹x. */
interface Weighed {
  readonly values: Float64Array;
  readonly solved: Float64Array;
}

/** Generalised least squares of the genes' scores on their properties and on one pathway (de Leeuw et al. 2015). */
export class CompetitiveModel {
  /** The covariates, orthonormal under Σ⁻¹. */
  private readonly basis: Weighed[] = [];
  private readonly residual: Weighed;
  private readonly residualSquares: number;

  constructor(
    private readonly covariance: GeneCovariance,
    scores: Float64Array,
    covariates: readonly Float64Array[],
  ) {
    for (const column of [scores.map(() => 1), ...covariates]) {
      const { values, solved } = this.project(column);
      const squares = dot(values, solved);
      if (!(squares > DEPENDENT * dot(column, covariance.solve(column)))) continue;
      const unit = (vector: Float64Array): Float64Array => vector.map((value) => value / Math.sqrt(squares));
      this.basis.push({ values: unit(values), solved: unit(solved) });
    }
    this.residual = this.project(scores);
    const squares = dot(this.residual.values, this.residual.solved);
    this.residualSquares = squares > DEPENDENT * scores.length ? squares : 0;
  }

  /** For each pathway, given as its rising rows: its effect, or why it has none. */
  test(pathways: readonly (readonly number[])[]): (PathwayEffect | string)[] {
    const freedom = this.covariance.genes.length - this.basis.length;
    const squares = this.covariance.indicatorSquares(pathways);
    return pathways.map((rows, at) => {
      if (this.residualSquares === 0) return "the genes' p-values do not vary";
      const information = this.basis.reduce((left, { solved }) => left - sumAt(solved, rows) ** 2, squares[at]);
      if (!(information > DEPENDENT * squares[at])) return 'no other genes to compare with';
      const score = sumAt(this.residual.solved, rows);
      const explained = score ** 2 / information;
      const logHalf = logScoreP(Math.sqrt((freedom * explained) / this.residualSquares), freedom) - Math.LN2;
      return {
        beta: score / information,
        se: Math.sqrt(Math.max(0, this.residualSquares - explained) / (freedom - 1) / information),
        logP: score > 0 ? logHalf : Math.log1p(-Math.exp(logHalf)),
      };
    });
  }

  /** Twice, since a property and its logarithm can be nearly dependent. */
  private project(column: Float64Array): Weighed {
    const values = column.slice();
    for (const unit of [...this.basis, ...this.basis]) {
      const along = dot(values, unit.solved);
      for (let row = 0; row < values.length; row++) values[row] -= along * unit.values[row];
    }
    return { values, solved: this.covariance.solve(values) };
  }
}
