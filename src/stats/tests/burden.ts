import type { SetTest } from '../set-test.js';
import { logTwoSidedNormal } from '../tails/normal.js';
import { weightedScores } from './parts/weighted-scores.js';

/**
 * The score test of each sample's weighted count of minor alleles: ρ = 1 in Lee, Wu and Lin (2012). Its p is 1 where
 * the covariates leave that count constant.
 */
export const burden: SetTest = {
  statistics: ['burden'],
  needsCorrelation: true,
  async run(data) {
    const { burdenScore, sumVariance } = await weightedScores(data);
    return { logP: [sumVariance > 0 ? logTwoSidedNormal(burdenScore / Math.sqrt(sumVariance)) : 0] };
  },
};
