import type { Design, Family, NullFit } from './null-model.js';

/** The likelihood has no maximum: it keeps rising along `direction`, a coefficient per column of the design. */
export class SeparationError extends Error {
  override readonly name = 'SeparationError';

  constructor(readonly direction: Float64Array) {
    super('The covariates predict some outcomes perfectly, so the model has no finite fit.');
  }
}

const MOST_STEPS = 100;

/** Newton's method converges quadratically, so a step this small in the linear predictor leaves only rounding error. */
const LAST_STEP = 1e-9;

/** Below this step the likelihood is as good as quadratic, and comparing its values would only compare rounding. */
const SAFE_STEP = 0.1;

/** A pivot this far below the total weight means that some direction rests on samples of vanishing weight. */
const SINGULAR = 1e-11;

/** Keeps every mean and weight positive and finite. */
const LARGEST_PREDICTOR = 300;

/**
 * The maximum-likelihood fit of the covariates-only model. Links are canonical, except for gamma's, which is log.
 * `offset` is added to the linear predictor. Throws `SeparationError` where no finite fit exists.
 */
export function fitNullModel(family: Family, outcome: Float64Array, design: Design, offset?: Float64Array): NullFit {
  if (family === 'gaussian') return fitLeastSquares(outcome, design, offset);
  const count = outcome.length;
  const fit = { mean: new Float64Array(count), residuals: new Float64Array(count), weights: new Float64Array(count) };
  const predictor = startingPredictor(family, outcome, design, offset);
  const change = new Float64Array(count);
  let direction: Float64Array = new Float64Array(design.rank);
  for (let step = 0; step < MOST_STEPS; step++) {
    evaluate(family, outcome, predictor, fit);
    const next = newtonDirection(design, fit.residuals, fit.weights);
    if (next === undefined) break;
    direction = next;
    let largest = 0;
    multiply(design, direction, change);
    for (let at = 0; at < count; at++) largest = Math.max(largest, Math.abs(change[at]));
    const length = largest > SAFE_STEP ? stepLength(family, outcome, predictor, change, largest) : 1;
    for (let at = 0; at < count; at++) predictor[at] += length * change[at];
    if (largest < LAST_STEP) {
      evaluate(family, outcome, predictor, fit);
      if (family === 'gamma') fit.weights.fill(1);
      return fit;
    }
  }
  throw new SeparationError(direction);
}

function fitLeastSquares(outcome: Float64Array, design: Design, offset?: Float64Array): NullFit {
  const residuals = offset ? outcome.map((value, at) => value - offset[at]) : outcome.slice();
  // The second pass removes what rounding left of a large mean.
  projectOut(design, residuals);
  projectOut(design, residuals);
  const mean = outcome.map((value, at) => value - residuals[at]);
  return { mean, residuals, weights: new Float64Array(outcome.length).fill(1) };
}

/** Subtracts from `values` their projection on the first `rank` columns of the design, and returns its coefficients. */
export function projectOut(design: Design, values: Float64Array, rank: number = design.rank): Float64Array {
  const { values: basis, rank: stride } = design;
  const coefficients = new Float64Array(rank);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    for (let column = 0; column < rank; column++) coefficients[column] += basis[at * stride + column] * value;
  }
  for (let column = 0; column < rank; column++) coefficients[column] /= values.length;
  for (let at = 0; at < values.length; at++) {
    let fitted = 0;
    for (let column = 0; column < rank; column++) fitted += basis[at * stride + column] * coefficients[column];
    values[at] -= fitted;
  }
  return coefficients;
}

function multiply({ values, rank }: Design, coefficients: Float64Array, product: Float64Array): void {
  for (let at = 0; at < product.length; at++) {
    let sum = 0;
    for (let column = 0; column < rank; column++) sum += values[at * rank + column] * coefficients[column];
    product[at] = sum;
  }
}

/** The overall mean, plus the part of the offset that the covariates cannot absorb. */
function startingPredictor(family: Family, outcome: Float64Array, design: Design, offset?: Float64Array): Float64Array {
  const predictor = offset ? offset.slice() : new Float64Array(outcome.length);
  if (offset) projectOut(design, predictor);
  let total = 0;
  let exposure = 0;
  for (let at = 0; at < outcome.length; at++) {
    total += outcome[at];
    exposure += Math.exp(predictor[at]);
  }
  const intercept = Math.log(total / (family === 'binomial' ? outcome.length - total : exposure));
  return predictor.map((value) => value + intercept);
}

/** Leaves the observed information in `weights`. It is the working weight for all but gamma, where it converges faster. */
function evaluate(family: Family, outcome: Float64Array, predictor: Float64Array, fit: NullFit): void {
  const { mean, residuals, weights } = fit;
  for (let at = 0; at < outcome.length; at++) {
    const exponential = Math.exp(Math.max(-LARGEST_PREDICTOR, Math.min(LARGEST_PREDICTOR, predictor[at])));
    if (family === 'binomial') {
      const complement = 1 / (1 + exponential);
      mean[at] = exponential / (1 + exponential);
      residuals[at] = outcome[at] * complement - (1 - outcome[at]) * mean[at];
      weights[at] = mean[at] * complement;
    } else {
      mean[at] = exponential;
      residuals[at] = family === 'gamma' ? outcome[at] / exponential - 1 : outcome[at] - exponential;
      weights[at] = family === 'gamma' ? outcome[at] / exponential : exponential;
    }
  }
}

/** Halves a step until the likelihood does not fall. */
function stepLength(
  family: Family,
  outcome: Float64Array,
  predictor: Float64Array,
  change: Float64Array,
  largest: number,
): number {
  const logLikelihood = (length: number): number => {
    let sum = 0;
    for (let at = 0; at < outcome.length; at++) {
      const eta = predictor[at] + length * change[at];
      if (family === 'binomial') sum += outcome[at] * eta - Math.max(eta, 0) - Math.log1p(Math.exp(-Math.abs(eta)));
      else sum += family === 'gamma' ? -outcome[at] * Math.exp(-eta) - eta : outcome[at] * eta - Math.exp(eta);
    }
    return sum;
  };
  const current = logLikelihood(0);
  const floor = current - 1e-12 * Math.abs(current);
  let length = 1;
  while (length * largest > SAFE_STEP && !(logLikelihood(length) >= floor)) length /= 2;
  return length;
}

/** Solves XᵀWX d = Xᵀr by Cholesky's method; undefined where the matrix is singular. */
function newtonDirection(
  { values, rank }: Design,
  residuals: Float64Array,
  weights: Float64Array,
): Float64Array | undefined {
  const lower = new Float64Array(rank * rank);
  const direction = new Float64Array(rank);
  for (let at = 0, start = 0; at < residuals.length; at++, start += rank) {
    for (let row = 0; row < rank; row++) {
      const weighted = weights[at] * values[start + row];
      direction[row] += residuals[at] * values[start + row];
      for (let column = 0; column <= row; column++) lower[row * rank + column] += weighted * values[start + column];
    }
  }
  const totalWeight = lower[0];
  for (let row = 0; row < rank; row++) {
    for (let column = 0; column <= row; column++) {
      let rest = lower[row * rank + column];
      for (let k = 0; k < column; k++) rest -= lower[row * rank + k] * lower[column * rank + k];
      if (column === row && !(rest > SINGULAR * totalWeight)) return undefined;
      lower[row * rank + column] = column === row ? Math.sqrt(rest) : rest / lower[column * rank + column];
    }
    for (let k = 0; k < row; k++) direction[row] -= lower[row * rank + k] * direction[k];
    direction[row] /= lower[row * rank + row];
  }
  for (let row = rank - 1; row >= 0; row--) {
    for (let k = row + 1; k < rank; k++) direction[row] -= lower[k * rank + row] * direction[k];
    direction[row] /= lower[row * rank + row];
  }
  return direction;
}
