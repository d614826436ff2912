import { denseRows, type Rows, rowProducts } from '../../kernels/resampling.js';
import type { Design, NullFit } from '../null-models/null-model.js';
import { semidefiniteFactor } from './semidefinite-factor.js';

/** Samples whose fitted values are held at once. */
export const PROJECTION_SPAN = 512;

/** The factor of XᵀWX, which every set of a trait needs. */
const factors = new WeakMap<NullFit, Float64Array>();

/** Replaces each row r of `residuals` by r − WX (XᵀWX)⁻ Xᵀr: one step of refitting the covariates. */
export function projectResiduals(residuals: Float64Array, design: Design, fit: NullFit): void {
  const { rank, values } = design;
  const { weights } = fit;
  const samples = weights.length;
  const columns: Rows = { values, count: rank, rowStep: 1, step: rank };
  const coefficients = denseRows(rowProducts(denseRows(residuals, samples), columns, samples), rank);
  const factor = informationFactor(design, fit);
  for (let row = 0; row < coefficients.count; row++) {
    solve(factor, coefficients.values.subarray(row * rank, (row + 1) * rank));
  }
  for (let start = 0; start < samples; start += PROJECTION_SPAN) {
    const span = Math.min(PROJECTION_SPAN, samples - start);
    const fitted = rowProducts(
      coefficients,
      denseRows(values.subarray(start * rank, (start + span) * rank), rank),
      rank,
    );
    for (let row = 0; row < coefficients.count; row++) {
      const first = row * samples + start;
      for (let at = 0; at < span; at++) residuals[first + at] -= weights[start + at] * fitted[row * span + at];
    }
  }
}

/** The mean square of projected residuals over what the working weights predict. For a Gaussian trait it is φ. */
export function dispersionEstimator(design: Design, fit: NullFit): (residuals: Float64Array) => number {
  const samples = fit.weights.length;
  const expected = fit.weights.reduce((sum, weight) => sum + weight, 0) * (1 - design.rank / samples);
  return (residuals) => {
    let squares = 0;
    for (let at = 0; at < samples; at++) squares += residuals[at] * residuals[at];
    return squares / expected;
  };
}

function informationFactor({ rank, values }: Design, fit: NullFit): Float64Array {
  const known = factors.get(fit);
  if (known) return known;
  const information = new Float64Array(rank * rank);
  for (let sample = 0; sample < fit.weights.length; sample++) {
    for (let row = 0; row < rank; row++) {
      const weighted = fit.weights[sample] * values[sample * rank + row];
      for (let at = 0; at <= row; at++) information[row * rank + at] += weighted * values[sample * rank + at];
    }
  }
  const factor = semidefiniteFactor(information, rank, 1e-12);
  factors.set(fit, factor);
  return factor;
}

/** Solves LLᵀx = b in place, with 0 for each column that the factor dropped. */
function solve(factor: Float64Array, vector: Float64Array): void {
  const size = vector.length;
  const divide = (row: number): void => {
    const pivot = factor[row * size + row];
    vector[row] = pivot > 0 ? vector[row] / pivot : 0;
  };
  for (let row = 0; row < size; row++) {
    for (let at = 0; at < row; at++) vector[row] -= factor[row * size + at] * vector[at];
    divide(row);
  }
  for (let row = size - 1; row >= 0; row--) {
    for (let at = row + 1; at < size; at++) vector[row] -= factor[at * size + row] * vector[at];
    divide(row);
  }
}
