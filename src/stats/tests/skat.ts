import type { SetTest } from '../set-test.js';
import { logSquaresP, squaresOf } from './parts/sums-of-squares.js';
import { weightedScores } from './parts/weighted-scores.js';

/**
 * The sequence kernel association test with the weighted linear kernel (Wu et al. 2011): the sum of squared weighted
 * scores. Departure: the tail is exact at any depth, and never falls back on matching moments.
 */
export const skat = {
  statistics: ['skat'],
  needsCorrelation: true,
  async run(data, { tail }) {
    const { coefficients, inflation } = await weightedScores(data);
    const squares = squaresOf(data, coefficients, await data.spectrum(coefficients));
    return { logP: [logSquaresP(data, { ...squares, stepped: squares.stepped / inflation }, tail)] };
  },
} as const satisfies SetTest;
