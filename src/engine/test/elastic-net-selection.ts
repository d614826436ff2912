import type { Family } from '../../stats/null-models/null-model.js';
import { mixSeed } from '../../stats/random.js';
import { BestVariants } from '../../stats/screens/best-variants.js';
import { elasticNetScreen } from '../../stats/screens/elastic-net.js';
import type { GroupModel } from '../model/group-model.js';
import { type Layout, samplesOf } from '../model/layout.js';
import { selectOf } from '../model/select-limits.js';
import { trainingHalf } from '../model/shapes.js';
import { storeBytesOf } from '../run/work-memory.js';
import type { JobContext } from '../score/score-job.js';
import type { Selection } from '../screen/set-stages.js';
import type { Arranger } from '../sums/arranger.js';

function linearPredictor(family: Family, mean: number): number {
  if (family === 'gaussian') return mean;
  return Math.log(family === 'binomial' ? mean / (1 - mean) : mean);
}

/** Of the survivors of ranking, those with a non-zero elastic-net coefficient: at most J₂, the largest first. */
export async function selectByElasticNet(
  { settings, workBytes }: JobContext,
  model: GroupModel,
  arranger: Arranger,
  layout: Layout,
  split: number,
  trait: number,
  survivors: Selection,
): Promise<Selection> {
  if (survivors.rows.length === 0) return survivors;
  const { design, fits, outcomes } = model.individuals as NonNullable<GroupModel['individuals']>;
  const { rank } = design;
  const rising = [...survivors.rows.keys()].sort((a, b) => survivors.rows[a] - survivors.rows[b]);
  const rows = rising.map((at) => survivors.rows[at]);
  const samples = samplesOf(layout, trainingHalf(split));
  const places = samples.map((sample) => layout.places[sample]);
  const values = await arranger.values(rows, places, storeBytesOf(workBytes));
  const lengths = rows.map((_, at) =>
    Math.sqrt(
      values.subarray(at * samples.length, (at + 1) * samples.length).reduce((sum, value) => sum + value * value, 0),
    ),
  );
  const covariates = new Float64Array(samples.length * rank);
  for (const [at, sample] of samples.entries())
    covariates.set(design.values.subarray(sample * rank, (sample + 1) * rank), at * rank);
  const coefficients = elasticNetScreen({
    values,
    variantCount: rows.length,
    outcome: Float64Array.from(samples, (sample) => outcomes[trait][sample]),
    family: model.family,
    design: { rank, values: covariates },
    offset: Float64Array.from(samples, (sample) => linearPredictor(model.family, fits[trait].mean[sample])),
    seed: mixSeed(settings.seed, layout.firstSplit + split),
  });
  const best = new BestVariants(selectOf(layout, split, settings));
  coefficients.forEach((coefficient, at) => {
    if (coefficient !== 0) best.offer(rows[at], Math.abs(coefficient) * lengths[at], survivors.weights[rising[at]]);
  });
  return best;
}
