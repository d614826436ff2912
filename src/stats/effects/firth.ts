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

export const MOST_STEPS = 200;
const LAST_STEP = 1e-7;
/** In log odds. A longer step can pass into the flat part of the likelihood. */
export const LONGEST_STEP = 2;

const clamp = (value: number, size: number): number => Math.max(-size, Math.min(size, value));

/**
 * The fit along the projected genotype alone. The other samples move little, and enter by their score and its
 * variance, so the cost is that of the carriers.
 */
export function firthAlongCarriers({ score, variance, projected, means, residuals }: CarrierScore): Effect {
  let restScore = score;
  let restVariance = variance;
  let largest = 0;
  for (let at = 0; at < projected.length; at++) {
    restScore -= projected[at] * residuals[at];
    restVariance -= means[at] * (1 - means[at]) * projected[at] ** 2;
    largest = Math.max(largest, Math.abs(projected[at]));
  }
  restVariance = Math.max(0, restVariance);
  let beta = 0;
  let below = -Infinity;
  let above = Infinity;
  let information = variance;
  for (let step = 0; step < MOST_STEPS; step++) {
    let slope = restScore - beta * restVariance;
    let third = 0;
    let fourth = 0;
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
