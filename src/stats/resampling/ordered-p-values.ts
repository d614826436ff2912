import { logTwoSidedNormal } from '../tails/normal.js';
import type { Resampled } from './resample.js';

/** A score of 0 has p = 1, where departures are infinite and round-off would rank them. */
const GREATEST_LOG_P = -1e-4;

/**
 * The greatest `departure` of the i-th least p-value from its expected place i/d, over the smaller half of the d
 * p-values. A departure must fall as p grows.
 */
export function greatestDeparture(departure: (logP: number, place: number) => number): Resampled {
  return {
    width: 1,
    needsWholeSet: true,
    add(values, z) {
      const count = z.length;
      for (let at = 0; at < count; at++) z[at] = Math.abs(z[at]);
      z.sort();
      let greatest = Number.NEGATIVE_INFINITY;
      for (let rank = 1; rank <= Math.max(1, count / 2); rank++) {
        const logP = Math.min(GREATEST_LOG_P, logTwoSidedNormal(z[count - rank]));
        greatest = Math.max(greatest, departure(logP, rank / count));
      }
      values[0] = greatest;
    },
  };
}
