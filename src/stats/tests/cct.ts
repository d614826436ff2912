import type { SetTest } from '../set-test.js';
import { logCauchyCombination } from '../tails/cauchy.js';
import { logScoreP } from '../tails/score-law.js';
import { relativeWeights } from './parts/weighted-scores.js';

/**
 * The Cauchy combination of the single-variant score tests (Liu and Xie 2020), with equal or outside weights.
 * Departure: p-values near 1 are capped, as `CauchySum` describes.
 */
export const cct = {
  statistics: ['cct'],
  async run({ scores: { z, weights }, freedom }) {
    const logPs = z.map((score) => logScoreP(score, freedom));
    return { logP: [logCauchyCombination(logPs, weights && relativeWeights(weights))] };
  },
} as const satisfies SetTest;
