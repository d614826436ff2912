import { type Resampled, resample } from '../../resampling/resample.js';
import type { IndividualData, SetTest } from '../../set-test.js';

const greatestScore: Resampled = {
  width: 1,
  add(values, z) {
    let greatest = values[0];
    for (let at = 0; at < z.length; at++) greatest = Math.max(greatest, Math.abs(z[at]));
    values[0] = greatest;
  },
};

/** Tippett's test: the least single-variant p-value, against its law under the set's own LD. */
export const minp: SetTest<IndividualData> = {
  statistics: ['minp'],
  needsIndividuals: true,
  resamples: true,
  run: (data, settings) => resample(data, settings, greatestScore),
};
