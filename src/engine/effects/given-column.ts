import { buildDesign } from '../../stats/null-models/design.js';
import { fitNullModel, SeparationError } from '../../stats/null-models/glm.js';
import type { Design, Family, NullFit } from '../../stats/null-models/null-model.js';
import { buildGroupModel, type GroupModel } from '../model/group-model.js';
import { mixedModelWith } from '../model/mixed-layout.js';
import type { Settings } from '../model/settings.js';
import { nullModelsOf, planOf } from './null-models-of.js';

function outcomeOf(family: Family, { mean, residuals }: NullFit): Float64Array {
  if (family === 'gamma') return mean.map((value, at) => value * (1 + residuals[at]));
  const outcome = mean.map((value, at) => value + residuals[at]);
  return family === 'binomial'
    ? outcome.map(Math.round)
    : outcome.map((y) => (family === 'gaussian' ? y : Math.max(0, y)));
}

/** The earlier fit is the offset, which carries over the user's offset and any predictions. */
function refit(family: Family, outcome: Float64Array, design: Design, fit: NullFit): NullFit {
  const link = (mean: number): number => Math.log(family === 'binomial' ? mean / (1 - mean) : mean);
  try {
    return fitNullModel(family, outcome, design, family === 'gaussian' ? fit.mean : fit.mean.map(link));
  } catch (error) {
    // Where every carrier is a case there is no finite fit. Scores then project the column out at the earlier one.
    if (error instanceof SeparationError) return fit;
    throw error;
  }
}

/** One trait's model with one more covariate, in the samples' own order, and with the same splits. */
export function modelGiven(model: GroupModel, trait: number, column: Float64Array, settings: Settings): GroupModel {
  const { family, layouts, individuals } = model;
  const { conditional, relatives } = layouts[0];
  const { samples, design: earlier, fits } = nullModelsOf(conditional ?? layouts[0], family, trait);
  const { design } = buildDesign(samples.length, earlier.rank, (place, values) => {
    if (place === earlier.rank - 1) values.set(column);
    else for (let at = 0; at < values.length; at++) values[at] = earlier.values[at * earlier.rank + place + 1];
  });
  const before = individuals?.fits[trait] ?? fits[0];
  const outcome = outcomeOf(family, before);
  // A mixed model keeps its fit, and its scores project the column out.
  const mixed = relatives && mixedModelWith(layouts[0], relatives, design);
  const fit = mixed ? before : refit(family, outcome, design, before);
  const traits = [{ name: model.traitNames[trait], family, samples, design, outcome, fit, mixed }];
  return buildGroupModel(
    { traitIndexes: [model.traitIndexes[trait]], traits, plans: layouts.map(planOf) },
    [fit],
    settings,
  );
}
