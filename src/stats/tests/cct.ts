import type { SetTest } from '../set-test.js';
import { logCauchyCombination } from '../tails/cauchy.js';
import { logTwoSidedNormal } from '../tails/normal.js';
import { relativeWeights } from './parts/weighted-scores.js';

/**
 * The Cauchy combination of the single-variant score tests (Liu and Xie 2020), with equal or outside weights.
 * Departure: p-values near 1 are capped, as `CauchySum` describes.
 */
export const cct: SetTest = {
  statistics: ['cct'],
  async run({ scores: { z, weights } }) {
    return { logP: [logCauchyCombination(z.map(logTwoSidedNormal), weights && relativeWeights(weights))] };
  },
};
