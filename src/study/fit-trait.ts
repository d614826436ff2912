import { InputError, UntestableError } from '../errors.js';
import type { Log } from '../log.js';
import { rootMeanSquare } from '../stats/null-models/design.js';
import { fitNullModel, SeparationError } from '../stats/null-models/glm.js';
import { inverseNormalRanks, residualShape } from '../stats/null-models/inverse-normal.js';
import type { Design, Family, NullFit } from '../stats/null-models/null-model.js';
import type { Covariates } from './covariates.js';
import type { Predictions } from './loco.js';
import type { Outcome } from './outcome.js';
import { explainSeparation } from './separation.js';
import type { FittedTrait } from './trait.js';

export interface TraitModel {
  readonly name: string;
  readonly samples: Int32Array;
  readonly outcome: Outcome;
  readonly covariates: Covariates;
  readonly offset: Float64Array | undefined;
  readonly predictions: Predictions | undefined;
  readonly rint: boolean;
}

/** Fits one trait's null model. An `InputError` says why it cannot be fitted. */
export function fitTrait(model: TraitModel, log: Log): FittedTrait {
  const { name, samples, covariates, predictions } = model;
  const { design } = covariates;
  const { family } = model.outcome;
  let { offset } = model;
  let outcome = model.outcome.values;
  let fit: NullFit;
  try {
    fit = fitNullModel(family, outcome, design, offset);
  } catch (error) {
    if (!(error instanceof SeparationError)) throw error;
    throw new InputError(explainSeparation(family, outcome, samples, covariates, error.direction));
  }
  if (family !== 'binomial' && isExact(outcome, fit)) {
    throw new InputError(
      'the covariates explain it exactly, so nothing is left to test. Drop the covariate that repeats it.',
    );
  }
  if (family === 'gaussian' && model.rint) {
    // Sofer et al. (2019): transform the residuals, then adjust for the covariates once more.
    outcome = inverseNormalRanks(fit.residuals);
    offset = undefined;
    fit = fitNullModel(family, outcome, design);
  } else if (family === 'gaussian' && !model.outcome.mayHoldCodes) warnOfHeavyTails(name, fit.residuals, log);
  else if (family === 'poisson') warnOfOverdispersion(name, fit, design, log);
  const trait = { name, family, samples, design, outcome, fit };
  return predictions ? { ...trait, fitWithout: chromosomeFitter(trait, offset, predictions) } : trait;
}

function isExact(outcome: Float64Array, { mean }: NullFit): boolean {
  const average = outcome.reduce((sum, value) => sum + value, 0) / outcome.length;
  let total = 0;
  let left = 0;
  for (let at = 0; at < outcome.length; at++) {
    total += (outcome[at] - average) ** 2;
    left += (outcome[at] - mean[at]) ** 2;
  }
  return left <= 1e-18 * total;
}

/** Each bound also lies far out in the sampling error of a normal trait, so that small samples do not trip it. */
function warnOfHeavyTails(name: string, residuals: Float64Array, log: Log): void {
  const { skewness, kurtosis } = residualShape(residuals);
  const isSkewed = Math.abs(skewness) > Math.max(1, 4 * Math.sqrt(6 / residuals.length));
  if (!isSkewed && kurtosis <= Math.max(2, 6 * Math.sqrt(24 / residuals.length))) return;
  log.warn(
    `${name} has skewed or heavy-tailed residuals (skewness ${skewness.toFixed(1)}, excess kurtosis ${kurtosis.toFixed(1)}), ` +
      'which costs power, and without the saddlepoint step makes the p-values of rare variants too small. Use --rint.',
  );
}

/** The Poisson family takes the dispersion to be 1, and every score's variance is too small by the true one. */
function warnOfOverdispersion(name: string, { residuals, weights }: NullFit, design: Design, log: Log): void {
  const freedom = residuals.length - design.rank;
  const dispersion = residuals.reduce((sum, residual, at) => sum + (residual * residual) / weights[at], 0) / freedom;
  if (dispersion <= 1 + Math.max(0.1, 5 * Math.sqrt(2 / freedom))) return;
  log.warn(
    `${name} varies ${dispersion.toFixed(2)} times as much as a Poisson count, which makes its p-values too small. ` +
      'Use --family quasipoisson.',
  );
}

/**
 * regenie predicts a quantitative trait after removing the covariates and dividing by the residuals' standard deviation,
 * so its predictions are scaled back by that. For binary traits and counts they are on the scale of the linear predictor.
 */
function predictionScale(family: Family, { residuals }: NullFit, design: Design): number {
  if (family !== 'gaussian') return 1;
  return rootMeanSquare(residuals) * Math.sqrt(residuals.length / (residuals.length - design.rank));
}

function chromosomeFitter(
  { family, samples, design, outcome, fit }: FittedTrait,
  offset: Float64Array | undefined,
  predictions: Predictions,
): (chromosome: string) => NullFit | undefined {
  const scale = predictionScale(family, fit, design);
  return (chromosome) => {
    // The pseudo-autosomal regions lie on X.
    const row = predictions.get(chromosome) ?? (/^(XY|PAR[12])$/.test(chromosome) ? predictions.get('X') : undefined);
    if (row === undefined) return undefined;
    const shifted = outcome.map((_, at) => scale * row[samples[at]] + (offset?.[at] ?? 0));
    try {
      return fitNullModel(family, outcome, design, shifted);
    } catch (error) {
      if (!(error instanceof SeparationError)) throw error;
      throw new UntestableError(`the null model does not converge with the predictions for chromosome ${chromosome}`);
    }
  };
}
