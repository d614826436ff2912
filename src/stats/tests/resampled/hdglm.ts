import { resample } from '../../resampling/resample.js';
import { sumOfSquares } from '../../resampling/sum-of-squares.js';
import type { IndividualData, SetTest } from '../../set-test.js';

const offDiagonal = (whole: number, diagonal: number): number => whole - diagonal;

/** The test of Guo and Chen (2016), rᵀ(XXᵀ − D)r. By parametric bootstrap, since its normal law fails under LD. */
export const hdglm: SetTest<IndividualData> = {
  statistics: ['hdglm'],
  needsIndividuals: true,
  resamples: true,
  run: async (data, settings) => resample(data, settings, sumOfSquares(data, offDiagonal)),
};
