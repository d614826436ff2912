import { greatestDeparture } from '../../resampling/ordered-p-values.js';
import { resample } from '../../resampling/resample.js';
import type { IndividualData, SetTest } from '../../set-test.js';

// A shortfall counts as negative, not as 0, so that sets with no excess do not all tie at p = 1.
const likelihoodRatio = greatestDeparture((logP, place) => {
  const p = Math.exp(logP);
  const above = place < 1 ? (1 - place) * Math.log((1 - place) / (1 - p)) : 0;
  const divergence = place * (Math.log(place) - logP) + above;
  return p < place ? divergence : -divergence;
});

/** The test of Berk and Jones (1979): the greatest binomial likelihood ratio for an excess of small p-values. */
export const bj: SetTest<IndividualData> = {
  statistics: ['bj'],
  needsIndividuals: true,
  resamples: true,
  run: (data, settings) => resample(data, settings, likelihoodRatio),
};
