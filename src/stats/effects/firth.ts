import { inverseRoot } from '../null-models/inverse-root.js';
import type { Design, NullFit } from '../null-models/null-model.js';

// Firth's penalised log odds ratio (Firth 1993; Heinze and Schemper 2002), which is finite even where every carrier is
// a case.

export interface Effect {
  readonly beta: number;
  readonly se: number;
}

/** One variant's score under the null fit, and its carriers. */
export interface CarrierScore {
  readonly score: number;
  readonly variance: number;
  /** By carrier: the genotype with the covariates projected out. */
  readonly projected: ArrayLike<number>;
  /** By carrier: the probability of being a case under the null fit. */
  readonly means: ArrayLike<number>;
  /** By carrier: the outcome less that probability. */
  readonly residuals: ArrayLike<number>;
}

const MOST_STEPS = 200;
const LAST_STEP = 1e-7;
/** In log odds. A longer step can pass into the flat part of the likelihood. */
const LONGEST_STEP = 2;

const clamp = (value: number, size: number): number => Math.max(-size, Math.min(size, value));

/**
 * The fit along the projected genotype alone. The other samples move little, and enter by their score and its
 * variance, so the cost is that of the carriers.
 */
export function firthAlongCarriers({ score, variance, projected, means, residuals }: CarrierScore): Effect {
  let [restScore, restVariance, largest] = [score, variance, 0];
  for (let at = 0; at < projected.length; at++) {
    restScore -= projected[at] * residuals[at];
    restVariance -= means[at] * (1 - means[at]) * projected[at] ** 2;
    largest = Math.max(largest, Math.abs(projected[at]));
  }
  restVariance = Math.max(0, restVariance);
  let [beta, below, above, information] = [0, -Infinity, Infinity, variance];
  for (let step = 0; step < MOST_STEPS; step++) {
    let [slope, third, fourth] = [restScore - beta * restVariance, 0, 0];
    information = restVariance;
    for (let at = 0; at < projected.length; at++) {
      const value = projected[at];
      const odds = means[at] * Math.exp(beta * value);
      const mean = odds / (1 - means[at] + odds);
      const weight = mean * (1 - mean) * value * value;
      slope += value * (residuals[at] + means[at] - mean);
      information += weight;
      third += weight * value * (1 - 2 * mean);
      fourth += weight * value * value * (1 - 6 * mean * (1 - mean));
    }
    slope += third / (2 * information);
    const curvature = information - (fourth / information - (third / information) ** 2) / 2;
    if (slope > 0) below = beta;
    else above = beta;
    const change = clamp(slope / Math.max(curvature, information / 2), LONGEST_STEP / largest);
    if (Math.abs(change) < LAST_STEP) break;
    beta = beta + change > below && beta + change < above ? beta + change : (below + above) / 2;
  }
  return { beta, se: 1 / Math.sqrt(information) };
}

/** Fills `along` with a lower triangular matrix times `row`, and returns its squared length. */
function transform(root: Float64Array, row: Float64Array, along: Float64Array): number {
  const size = row.length;
  let length = 0;
  for (let line = 0; line < size; line++) {
    let sum = 0;
    for (let at = 0; at <= line; at++) sum += root[line * size + at] * row[at];
    along[line] = sum;
    length += sum * sum;
  }
  return length;
}

function addOuterProduct(lower: Float64Array, row: Float64Array, weight: number): void {
  const size = row.length;
  for (let line = 0; line < size; line++) {
    const scaled = weight * row[line];
    for (let at = 0; at <= line; at++) lower[line * size + at] += scaled * row[at];
  }
}

/**
 * The joint fit of a genotype and the covariates, from the null fit and a first guess of the effect. Its standard error
 * is from the inverse of XᵀWX. Undefined if it does not converge.
 */
export function firthJointly(design: Design, fit: NullFit, genotype: Float64Array, start: number): Effect | undefined {
  const { rank, values } = design;
  const [size, count] = [rank + 1, genotype.length];
  const [row, along, coefficients] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
  const means = new Float64Array(count);
  const load = (sample: number): void => {
    for (let at = 0; at < rank; at++) row[at] = values[sample * rank + at];
    row[rank] = genotype[sample];
  };
  coefficients[rank] = start;
  for (let step = 0; step < MOST_STEPS; step++) {
    const information = new Float64Array(size * size);
    for (let sample = 0; sample < count; sample++) {
      load(sample);
      let shift = 0;
      for (let at = 0; at < size; at++) shift += coefficients[at] * row[at];
      const odds = fit.mean[sample] * Math.exp(shift);
      means[sample] = odds / (1 - fit.mean[sample] + odds);
      addOuterProduct(information, row, means[sample] * (1 - means[sample]));
    }
    const { root, rank: found } = inverseRoot(information, size);
    if (found < size) return undefined;
    const gradient = new Float64Array(size);
    for (let sample = 0; sample < count; sample++) {
      load(sample);
      const weight = means[sample] * (1 - means[sample]);
      const leverage = weight * transform(root, row, along);
      const residual = fit.residuals[sample] + fit.mean[sample] - means[sample] + leverage * (0.5 - means[sample]);
      for (let at = 0; at < size; at++) gradient[at] += residual * row[at];
      // The penalty's own curvature, without which steps for a few carriers overshoot.
      if (leverage > 0.01) addOuterProduct(information, row, leverage * weight);
    }
    const stepRoot = inverseRoot(information, size).root;
    const distance = Math.sqrt(transform(stepRoot, gradient, along));
    const change = along.map((_, at) =>
      along.reduce((sum, value, line) => sum + stepRoot[line * size + at] * value, 0),
    );
    const length = Math.min(1, LONGEST_STEP / Math.max(...change.map(Math.abs)));
    for (let at = 0; at < size; at++) coefficients[at] += length * change[at];
    // `distance` is the step in standard errors.
    if (distance < 1e-4) return { beta: coefficients[rank], se: root[size * size - 1] };
  }
  return undefined;
}
