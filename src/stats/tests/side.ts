import { UntestableError } from '../../errors.js';
import type { SetTest } from '../set-test.js';
import { CauchySum } from '../tails/cauchy.js';
import { leadOf, logJointlySteppedP, squaresOf } from './parts/sums-of-squares.js';
import { relativeWeights } from './parts/weighted-scores.js';

const HIGHEST_POWER = 10;

/**
 * Zhao and Sun's test with side information (AdapSide in their R package): Σ s_j^k z_j² for outside weights s and
 * k = 0 to 10, Cauchy-combined. At k = 0 every variant counts, those of weight 0 too.
 * Departure: the null law comes from the sample correlation, not from a positive-definite estimate of it.
 */
export const side = {
  statistics: ['side'],
  needsCorrelation: true,
  needsWeights: true,
  async run(data, { tail }) {
    const { z, weights } = data.scores;
    if (!weights) throw new UntestableError('no variant weights; give them with --weights');
    const relative = relativeWeights(weights);
    const correlation = await data.correlation();
    const combination = new CauchySum(HIGHEST_POWER + 1);
    for (let power = 0; power <= HIGHEST_POWER; power++) {
      const scales = relative.map((weight) => weight ** (power / 2));
      const squares = squaresOf(data, scales, correlation.spectrum(scales));
      combination.add(await logJointlySteppedP(data, squares, leadOf(z, scales), tail));
    }
    return { logP: [combination.logP()] };
  },
} as const satisfies SetTest;
