import { openExperiment } from '../../dist/commands/calibrate/experiment.js';
import { mixSeed } from '../../dist/src/stats/random.js';

/**
 * A cell of null draws through the engine. `options` are those of `calibrate`, and `shape` is the number of `traits` and
 * `sets` of one scan, which is a batch. `data` holds the options that name files, which the stored design leaves out.
 */
export function sizeCell({ name, draws, options, shape, data, skip }) {
  return {
    name,
    draws,
    skip,
    design: { ...options, ...shape },
    async batch(index, tally) {
      const experiment = await openExperiment({ seed: mixSeed(name), threads: 1, ...options, ...data });
      try {
        const groups = await experiment.drawNull(index, shape);
        for (const group of groups) tally.add(group);
        return groups.flat().length;
      } finally {
        await experiment.close();
      }
    },
  };
}
