import { setImmediate } from 'node:timers/promises';
import { InputError } from '../errors.js';
import { dot } from '../stats/correlation.js';
import type { Design, NullFit } from '../stats/null-models/null-model.js';
import { triangleLength } from './algebra/row-products.js';
import { Covariance } from './covariance.js';
import type { Families } from './families.js';
import { findHeritability, type Slope } from './find-heritability.js';
import { meanDiagonal } from './repair.js';

/** One trait, with its samples in the families' order. */
export interface MixedProblem {
  readonly family: 'gaussian' | 'binomial';
  readonly families: Families;
  readonly kinship: Float32Array;
  readonly design: Design;
  readonly outcome: Float64Array;
  /** The fit without kinship, which holds any offset. */
  readonly plain: NullFit;
}

export interface MixedFit {
  /** The genetic share of the variance. For a binary trait, that of the log odds plus a logistic error. */
  readonly heritability: number;
  readonly standardError: number;
  readonly bound: 'lower' | 'upper' | undefined;
  /** Var y = dispersion × Σ. It is 1 for a binary trait. */
  readonly dispersion: number;
  /** The fit given the predicted genetic values. Its residuals are Py. */
  readonly conditional: NullFit;
  /** Σ⁻¹X */
  readonly solvedDesign: Float64Array;
  /** Σ⁻¹, as the families' packed triangles, in shared memory. */
  readonly inverse: Float64Array;
  /** Each of the given noises as a draw from N(0, P). */
  readonly draws: readonly Float64Array[];
}

const LOGISTIC_VARIANCE = Math.PI ** 2 / 3;
const HIGHEST = { gaussian: 0.999, binomial: 0.9 };
const START = { gaussian: 0.4, binomial: 0.1 };

/** Newton's method converges quadratically, so a step this small in the log odds leaves about its square. */
const LAST_STEP = 1e-5;
const LONGEST_STEP = 3;
const MOST_STEPS = 50;

/** For a given τ: factors Σ and gives the conditional fit, with the working trait y. Undefined where there is none. */
type Conditioner = (tau: number) => { fit: NullFit; working: Float64Array } | undefined;

function gaussianConditioner({ outcome, plain }: MixedProblem, covariance: Covariance): Conditioner {
  const { weights, residuals: working } = plain;
  return (tau) => {
    if (!covariance.factor(tau, weights)) return undefined;
    const residuals = covariance.project(working);
    return { fit: { mean: outcome.map((value, at) => value - residuals[at]), residuals, weights }, working };
  };
}

/** Penalised quasi-likelihood (Breslow and Clayton 1993; Chen et al. 2016). Each call starts where the last one ended. */
function binomialConditioner({ outcome, plain }: MixedProblem, covariance: Covariance): Conditioner {
  const offset = plain.mean.map((mean, at) => Math.log((mean * mean) / plain.weights[at]));
  let settled = new Float64Array(outcome.length);
  const [mean, weights, working] = Array.from({ length: 3 }, () => new Float64Array(outcome.length));
  return (tau) => {
    const shift = settled.slice();
    for (let step = 0; step < MOST_STEPS; step++) {
      for (let at = 0; at < shift.length; at++) {
        const odds = Math.exp(Math.max(-30, Math.min(30, offset[at] + shift[at])));
        mean[at] = odds / (1 + odds);
        weights[at] = mean[at] / (1 + odds);
        working[at] = shift[at] + (outcome[at] - mean[at]) / weights[at];
      }
      if (!covariance.factor(tau, weights)) return undefined;
      const residuals = covariance.project(working);
      const change = residuals.map((residual, at) => (outcome[at] - mean[at] - residual) / weights[at]);
      const largest = change.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      if (largest < LAST_STEP) {
        settled = shift;
        return { fit: { mean, residuals, weights }, working };
      }
      for (let at = 0; at < shift.length; at++) shift[at] += Math.min(1, LONGEST_STEP / largest) * change[at];
    }
    return undefined;
  };
}

/**
 * Fits Σ = τK + W⁻¹ by restricted maximum likelihood, with average information (Gilmour et al. 1995). The noises are
 * independent standard normals, and become the draws. An `InputError` says why there is no fit.
 */
export async function fitMixedModel(
  problem: MixedProblem,
  noises: readonly Float64Array[],
  signal?: AbortSignal,
): Promise<MixedFit> {
  const { family, families, kinship, design, outcome } = problem;
  const isGaussian = family === 'gaussian';
  const covariance = new Covariance(families, kinship, design, new Float64Array(triangleLength(families.largest)));
  const condition = (isGaussian ? gaussianConditioner : binomialConditioner)(problem, covariance);
  const unit = (isGaussian ? 1 : LOGISTIC_VARIANCE) / meanDiagonal(families, kinship);
  const tauOf = (heritability: number): number => (unit * heritability) / (1 - heritability);
  const freedom = outcome.length - design.rank;
  const dispersionOf = (working: Float64Array, { residuals }: NullFit): number =>
    isGaussian ? dot(working, residuals) / freedom : 1;

  const slopeAt = async (heritability: number): Promise<Slope | undefined> => {
    // A dense fit takes minutes, and must hear an interruption.
    await setImmediate();
    signal?.throwIfAborted();
    const state = condition(tauOf(heritability));
    if (!state) return undefined;
    const dispersion = dispersionOf(state.working, state.fit);
    const genetic = covariance.timesKinship(state.fit.residuals, 1);
    const explained = dot(genetic, state.fit.residuals) / dispersion;
    const curvature =
      dot(genetic, covariance.project(genetic)) / dispersion - (isGaussian ? explained ** 2 / freedom : 0);
    covariance.invert();
    const rate = unit / (1 - heritability) ** 2;
    return {
      slope: (rate * (explained - covariance.traceWithKinship())) / 2,
      information: (rate * rate * curvature) / 2,
    };
  };
  // Without relatives, nothing tells a genetic variance from the rest.
  const found =
    families.relatedCount > 0
      ? await findHeritability(slopeAt, START[family], HIGHEST[family])
      : { heritability: 0, information: 0, isAtBound: true };
  const state = found && condition(tauOf(found.heritability));
  if (!found || !state) {
    throw new InputError(
      'its mixed model does not converge. Check the kinship matrix, and drop covariates that nearly separate the families or the cases.',
    );
  }
  const draws = noises.map((noise) => covariance.colour(noise));
  covariance.invert();
  const { heritability, information, isAtBound } = found;
  return {
    heritability,
    standardError: information ** -0.5,
    bound: !isAtBound ? undefined : heritability === 0 ? 'lower' : 'upper',
    dispersion: dispersionOf(state.working, state.fit),
    conditional: state.fit,
    solvedDesign: covariance.solvedDesign,
    inverse: covariance.packed,
    draws,
  };
}
