import { InputError } from '../../errors.js';
import type { SampleIds } from '../../genotypes/source.js';
import { Random } from '../../stats/random.js';
import { readSplitFile } from '../../study/split-file.js';
import { type BlockPlan, dealBlocks, planGivenSplits, trainingBlocks, unsplit } from '../../study/splits.js';
import type { FittedTrait } from '../../study/trait.js';
import type { Settings } from './settings.js';
import type { StudyOptions } from './study.js';

const ADVISED_SPLITS = 50;

export type Planner = (trait: FittedTrait) => BlockPlan[];

export async function choosePlanner(
  samples: SampleIds,
  { splitFile, log }: StudyOptions,
  settings: Settings,
): Promise<Planner> {
  const { repeats, seed } = settings;
  if (!settings.splittingTest) return (trait) => [unsplit(trait.samples.length)];
  let warned = false;
  const checkCount = (splits: number): void => {
    if (splits <= ADVISED_SPLITS || warned) return;
    warned = true;
    log?.warn(
      `With ${splits} splits the combined p can be too small at strict thresholds. Use at most ${ADVISED_SPLITS}, and --repeats for a steadier figure.`,
    );
  };
  if (splitFile === undefined) {
    checkCount(settings.splits);
    const training = trainingBlocks(settings.splits, settings.trainFraction);
    return (trait) =>
      Array.from({ length: repeats }, (_, repeat) => dealBlocks(trait, training, new Random('deal', seed, repeat)));
  }
  const splitsOf = await readSplitFile(splitFile, samples);
  return (trait) => {
    const splits = splitsOf(trait);
    if (splits.length % repeats !== 0) {
      throw new InputError(`${splitFile}: its ${splits.length} splits do not divide into ${repeats} repeats.`);
    }
    checkCount(splits.length / repeats);
    return planGivenSplits(splits);
  };
}
