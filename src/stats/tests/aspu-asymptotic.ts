import { UntestableError } from '../../errors.js';
import { dispersionEstimator } from '../resampling/covariate-projection.js';
import { addPoweredScores, SPU_NAMES } from '../resampling/powered-scores.js';
import { scoreUnits } from '../resampling/score-units.js';
import type { IndividualData, SetTest } from '../set-test.js';
import { crossValidatedBand, widestBand } from '../tails/aspu-law/banded-covariance.js';
import { logMaximumTail } from '../tails/aspu-law/normal-maximum.js';
import { POWERS, PowerMoments } from '../tails/aspu-law/power-moments.js';
import { logNormalTail, logTwoSidedNormal } from '../tails/normal.js';

/** Below this ln p, 1 − (1 − p)^k is kp and 1 − exp(−p) is p, to double precision. */
const TINY = -40;

/**
 * aSPU by Theorem 2 of Wu, Xu and Pan (2019), which needs thousands of variants in weak LD. The covariance comes from the
 * working weights and not from each squared residual, which would fail for a rare variant with no case among its carriers.
 */
export const aspuAsymptotic: SetTest<IndividualData> = {
  statistics: ['aspu', ...SPU_NAMES].map((name) => `${name}_asymptotic`),
  needsIndividuals: true,
  async run(data) {
    const { z } = data.scores;
    if (z.length < 2) throw new UntestableError('the asymptotic law is not defined for one variant; use aspu');
    const { units } = scoreUnits(data);
    const moments = new PowerMoments(units, widestBand(data));
    const band = await crossValidatedBand(data, (variant, lag, value) => moments.addPair(variant, lag, value));
    const sums = new Float64Array(SPU_NAMES.length);
    addPoweredScores(sums, z, units, 0);

    // In a large set, the residuals' own sum of squares moves the even powers by more than their standard deviation.
    const excess = dispersionEstimator(data.design, data.fit)(data.fit.residuals) / data.dispersion;
    const deviation = (power: number): number => Math.sqrt(moments.covariance(power, power, band));
    const standard = (power: number): number =>
      (sums[power - 1] / excess ** (power / 2) - moments.mean(power)) / deviation(power);
    const correlation = (s: number, t: number): number =>
      moments.covariance(s, t, band) / (deviation(s) * deviation(t));
    if (![1, 3, 5].every((power) => deviation(power) > 0)) {
      throw new UntestableError('the banded covariance gives an odd power no variance; use aspu');
    }

    const odd = [1, 3, 5].map((power) => Math.abs(standard(power)));
    const even = [2, 4, 6].map(standard);
    const logOdd = logMaximumTail(Math.max(...odd), [correlation(1, 3), correlation(1, 5), correlation(3, 5)], true);
    const logEven = logMaximumTail(Math.max(...even), [correlation(2, 4), correlation(2, 6), correlation(4, 6)], false);
    const logGreatest = logGumbelTail(sums[POWERS] / excess, z.length);
    const byPower = odd.flatMap((size, at) => [logTwoSidedNormal(size), logNormalTail(even[at])]);
    return { logP: [logLeastOfThree(Math.min(logOdd, logEven, logGreatest)), ...byPower, logGreatest] };
  },
};

function logGumbelTail(greatestSquare: number, variants: number): number {
  const centre = 2 * Math.log(variants) - Math.log(Math.log(variants));
  const logRate = -(greatestSquare - centre + Math.log(Math.PI)) / 2;
  return logRate < TINY ? logRate : Math.log(-Math.expm1(-Math.exp(logRate)));
}

function logLeastOfThree(logP: number): number {
  return logP < TINY ? logP + Math.log(3) : Math.log(-Math.expm1(3 * Math.log1p(-Math.exp(logP))));
}
