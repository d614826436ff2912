import type { Random } from '../random.js';
import type { IndividualData } from '../set-test.js';

type NullModel = Pick<IndividualData, 'family' | 'fit' | 'dispersion'>;

/** Fills `residuals` with the score residuals of a trait drawn from the fitted null model, up to a common factor. */
export function drawResiduals(residuals: Float64Array, model: NullModel, random: Random): void {
  const { family, dispersion } = model;
  const { mean } = model.fit;
  const samples = mean.length;
  if (family === 'gaussian') {
    for (let at = 0; at < samples; at++) residuals[at] = random.normal();
  } else if (family === 'gamma') {
    for (let at = 0; at < samples; at++) residuals[at] = dispersion * random.gamma(1 / dispersion) - 1;
  } else if (family === 'binomial') {
    // A constant trait is never tested, so a constant draw is made again.
    for (let cases = 0; cases === 0 || cases === samples; ) cases = drawCases(residuals, mean, random);
  } else {
    for (let total = 0; total === 0; ) total = drawCounts(residuals, mean, dispersion, random);
  }
}

function drawCases(residuals: Float64Array, mean: Float64Array, random: Random): number {
  let cases = 0;
  for (let at = 0; at < mean.length; at++) {
    const outcome = Number(random.uniform() < mean[at]);
    residuals[at] = outcome - mean[at];
    cases += outcome;
  }
  return cases;
}

function drawCounts(residuals: Float64Array, mean: Float64Array, dispersion: number, random: Random): number {
  let total = 0;
  for (let at = 0; at < mean.length; at++) {
    const outcome = drawCount(mean[at], dispersion, random);
    residuals[at] = outcome - mean[at];
    total += outcome;
  }
  return total;
}

/** With variance `dispersion × mean`: negative binomial above a dispersion of 1, and a scaled Poisson count up to it. */
function drawCount(mean: number, dispersion: number, random: Random): number {
  if (dispersion <= 1) return dispersion * random.poisson(mean / dispersion);
  const excess = dispersion - 1;
  return random.poisson(excess * random.gamma(mean / excess));
}
