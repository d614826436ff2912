import { countBelow } from '../../count-below.js';
import { addPoweredScores, SPU_NAMES } from '../../resampling/powered-scores.js';
import { lowestTie, resample, type Verdict } from '../../resampling/resample.js';
import { scoreUnits } from '../../resampling/score-units.js';
import type { IndividualData, SetTest } from '../../set-test.js';

const width = SPU_NAMES.length;

/** The adaptive sum of powered scores (Wu, Xu and Pan 2019) by parametric bootstrap, with each power's own p. */
export const aspu: SetTest<IndividualData> = {
  statistics: ['aspu', ...SPU_NAMES],
  needsIndividuals: true,
  resamples: true,
  async run(data, settings) {
    const { units } = scoreUnits(data);
    return resample(data, settings, {
      width,
      add: (sums, z, firstVariant) => addPoweredScores(sums, z, units, firstVariant),
      judge: judgeLeastP,
    });
  },
};

/** Ranks the data among the draws as one of them, so that the same draws give each least p and its law. */
function judgeLeastP(sums: Float64Array): Verdict {
  const rows = sums.length / width;
  const fewestRivals = new Float64Array(rows).fill(rows);
  const sorted = new Float64Array(rows);
  const byPower = SPU_NAMES.map((_, power) => {
    const size = (row: number): number => Math.abs(sums[row * width + power]);
    const rivals = (row: number): number => rows - 1 - countBelow(sorted, lowestTie(size(row)));
    for (let row = 0; row < rows; row++) sorted[row] = size(row);
    sorted.sort();
    for (let row = 0; row < rows; row++) fewestRivals[row] = Math.min(fewestRivals[row], rivals(row));
    return rivals(0);
  });
  let extreme = 0;
  for (let row = 1; row < rows; row++) if (fewestRivals[row] <= fewestRivals[0]) extreme++;
  return { extreme: [extreme, ...byPower], atFloor: fewestRivals[0] === 0 };
}
