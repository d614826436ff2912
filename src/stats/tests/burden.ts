import type { SetTest } from '../set-test.js';
import { logScoreP } from '../tails/score-law.js';
import { weightedScores } from './parts/weighted-scores.js';

/**
 * The score test of each sample's weighted count of minor alleles: ρ = 1 in Lee, Wu and Lin (2012). Its p is 1 where
 * the covariates leave that count constant.
 */
export const burden = {
  statistics: ['burden'],
  async run(data) {
    const { burdenZ } = await weightedScores(data);
    return { logP: [burdenZ === 0 ? 0 : logScoreP(burdenZ, data.freedom)] };
  },
} as const satisfies SetTest;
