import { UntestableError } from '../../errors.js';
import type { SetTest } from '../set-test.js';
import { CauchySum } from '../tails/cauchy.js';
import { logQuadraticFormTail } from '../tails/quadratic-form.js';
import { allocateSquare, fillCovariance, relativeWeights } from './parts/weighted-scores.js';

const HIGHEST_POWER = 10;

/**
 * Zhao and Sun's test with side information (AdapSide in their R package): Σ s_j^k z_j² for outside weights s and
 * k = 0 to 10, Cauchy-combined. At k = 0 every variant counts, those of weight 0 too.
 * Departure: the null law comes from the sample correlation, not from a positive-definite estimate of it.
 */
export const side: SetTest = {
  statistics: ['side'],
  needsCorrelation: true,
  needsWeights: true,
  async run(data, { tail }) {
    const { z, weights } = data.scores;
    if (!weights) throw new UntestableError('no variant weights; give them with --weights');
    const relative = relativeWeights(weights);
    const covariance = allocateSquare(data);
    const correlation = await data.correlation();
    const combination = new CauchySum(HIGHEST_POWER + 1);
    for (let power = 0; power <= HIGHEST_POWER; power++) {
      const coefficients = relative.map((weight) => weight ** (power / 2));
      const statistic = z.reduce((sum, score, at) => sum + (coefficients[at] * score) ** 2, 0);
      fillCovariance(covariance, correlation, coefficients);
      combination.add(logQuadraticFormTail(statistic, covariance, z.length, tail));
    }
    return { logP: [combination.logP()] };
  },
};
