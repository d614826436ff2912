import type { IndividualData } from '../set-test.js';
import type { Resampled } from './resample.js';
import { scoreUnits } from './score-units.js';

/** A statistic of rᵀXXᵀr and of its diagonal part rᵀDr, for standardised genotypes X, both in the same unit. */
export function sumOfSquares(data: IndividualData, compare: (whole: number, diagonal: number) => number): Resampled {
  const { units, meanVariance } = scoreUnits(data);
  return {
    width: 1,
    needsDiagonals: true,
    add(values, z, firstVariant, diagonal) {
      let sum = values[0];
      for (let at = 0; at < z.length; at++) sum += (z[at] * units[firstVariant + at]) ** 2;
      values[0] = diagonal === undefined ? sum : compare(sum, diagonal / meanVariance);
    },
  };
}
