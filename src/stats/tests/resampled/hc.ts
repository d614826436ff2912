import { greatestDeparture } from '../../resampling/ordered-p-values.js';
import { resample } from '../../resampling/resample.js';
import type { IndividualData, SetTest } from '../../set-test.js';

/** Keeps 1/√p finite. No draw comes near it. */
const LEAST_LOG_P = -700;

const criticism = greatestDeparture((logP, place) => {
  const p = Math.exp(Math.max(LEAST_LOG_P, logP));
  return (place - p) / Math.sqrt(p * (1 - p));
});

/** Higher criticism (Donoho and Jin 2004): the greatest standardised excess of small p-values. */
export const hc: SetTest<IndividualData> = {
  statistics: ['hc'],
  needsIndividuals: true,
  resamples: true,
  run: (data, settings) => resample(data, settings, criticism),
};
