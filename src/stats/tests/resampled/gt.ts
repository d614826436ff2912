import { resample } from '../../resampling/resample.js';
import { sumOfSquares } from '../../resampling/sum-of-squares.js';
import type { IndividualData, SetTest } from '../../set-test.js';

const ratio = (whole: number, diagonal: number): number => (diagonal > 0 ? whole / diagonal : 0);

/** The global test of Goeman, van Houwelingen and Finos (2011), rᵀXXᵀr / rᵀDr, by parametric bootstrap. */
export const gt: SetTest<IndividualData> = {
  statistics: ['gt'],
  needsIndividuals: true,
  resamples: true,
  run: async (data, settings) => resample(data, settings, sumOfSquares(data, ratio)),
};
