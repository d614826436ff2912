import type { OptionTable } from '../arguments/option-table.js';
import { checkChoice, checkInteger, checkRange } from '../option-checks.js';
import type { Family } from '../stats/null-models/null-model.js';
import type { Random } from '../stats/random.js';

/** A scan takes two for Gaussian: `skewed`, with log-normal noise, and `zeros`, a count that is mostly 0. */
export type TraitFamily = Family | 'skewed' | 'zeros';

const FAMILIES: readonly TraitFamily[] = [
  'gaussian',
  'binomial',
  'poisson',
  'quasipoisson',
  'gamma',
  'skewed',
  'zeros',
];

/** What simulated traits have in common. Each option is the flag of the same name, in camel case. */
export interface TraitModel {
  /** How many covariates. The first is 0 or 1, and the others are standard normal. Default 2. */
  readonly covariates?: number;
  /** The expected share of cases in a binomial trait. Default 0.5. */
  readonly caseFraction?: number;
  /** The expected mean of a Poisson, quasi-Poisson or gamma trait. Default 1. */
  readonly mean?: number;
}

export const TRAIT_MODEL_OPTIONS: OptionTable<TraitModel> = {
  covariates: 'number',
  caseFraction: 'number',
  mean: 'number',
};

export type TraitDesign = Required<TraitModel>;

/** The first two covariates have this coefficient, and the others none. */
const COVARIATE_EFFECT = 0.5;
/** About 80% of such counts are 0. */
const MOSTLY_ZERO_MEAN = 0.23;
const GAMMA_SHAPE = 2;
const LOG_NORMAL_MEAN = Math.exp(0.5);
const LOG_NORMAL_SPREAD = Math.sqrt(Math.E * (Math.E - 1));

export function resolveTraitDesign(options: TraitModel): TraitDesign {
  return {
    covariates: checkInteger('--covariates', options.covariates ?? 2, 0, 1000),
    caseFraction: checkRange('--case-fraction', options.caseFraction ?? 0.5, 1e-6, 1 - 1e-6),
    mean: checkRange('--mean', options.mean ?? 1, 1e-6, 1e6),
  };
}

export const checkFamily = (family: string): TraitFamily => checkChoice('--family', family, FAMILIES);

/** The family under which a scan fits such a trait. */
export const fittedFamily = (family: TraitFamily): Family =>
  family === 'skewed' || family === 'zeros' ? 'gaussian' : family;

export function drawCovariates(samples: number, count: number, random: Random): Record<string, Float64Array> {
  const drawColumn = (at: number): Float64Array =>
    new Float64Array(samples).map(() => (at === 0 ? random.below(2) : random.normal()));
  return Object.fromEntries(Array.from({ length: count }, (_, at) => [`c${at + 1}`, drawColumn(at)]));
}

/** The covariates' part of the linear predictor. */
export function covariatePredictor(samples: number, covariates: Record<string, Float64Array>): Float64Array {
  const predictor = new Float64Array(samples);
  for (const column of Object.values(covariates).slice(0, 2)) {
    for (let sample = 0; sample < samples; sample++) predictor[sample] += COVARIATE_EFFECT * column[sample];
  }
  return predictor;
}

const average = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Each sample's chance of being a case, under the intercept at which these average to the case fraction. */
function caseChances(predictor: Float64Array, caseFraction: number): Float64Array {
  const oddsAgainst = predictor.map((value) => Math.exp(-value));
  let intercept = Math.log(caseFraction / (1 - caseFraction)) - average(predictor);
  for (let step = 0; ; step++) {
    const scale = Math.exp(-intercept);
    const chances = oddsAgainst.map((odds) => 1 / (1 + scale * odds));
    const change = (caseFraction - average(chances)) / average(chances.map((chance) => chance * (1 - chance)));
    if (!(Math.abs(change) > 1e-8) || step === 200) return chances;
    // Newton's step overshoots where the curve is flat.
    intercept += Math.max(-1, Math.min(1, change));
  }
}

function logLinkMeans(predictor: Float64Array, mean: number): Float64Array {
  const greatest = predictor.reduce((most, value) => Math.max(most, value));
  const relative = predictor.map((value) => Math.exp(value - greatest));
  const scale = mean / average(relative);
  return relative.map((value) => value * scale);
}

/** One trait, from its linear predictor without the intercept. */
export function drawTrait(
  family: TraitFamily,
  predictor: Float64Array,
  design: TraitDesign,
  random: Random,
): Float64Array {
  switch (family) {
    case 'gaussian':
      return predictor.map((mean) => mean + random.normal());
    case 'skewed':
      return predictor.map((mean) => mean + (Math.exp(random.normal()) - LOG_NORMAL_MEAN) / LOG_NORMAL_SPREAD);
    case 'binomial':
      return caseChances(predictor, design.caseFraction).map((chance) => (random.uniform() < chance ? 1 : 0));
    case 'poisson':
      return logLinkMeans(predictor, design.mean).map((mean) => random.poisson(mean));
    case 'zeros':
      return logLinkMeans(predictor, MOSTLY_ZERO_MEAN).map((mean) => random.poisson(mean));
    case 'quasipoisson':
      // A negative binomial whose variance is twice its mean.
      return logLinkMeans(predictor, design.mean).map((mean) => random.poisson(random.gamma(mean)));
    case 'gamma':
      return logLinkMeans(predictor, design.mean).map((mean) => (mean * random.gamma(GAMMA_SHAPE)) / GAMMA_SHAPE);
  }
}
