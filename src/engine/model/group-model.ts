import { shareDoubles } from '../../resources/shared-arrays.js';
import type { Design, Family, NullFit } from '../../stats/null-models/null-model.js';
import type { BlockPlan } from '../../study/splits.js';
import type { FittedTrait } from '../../study/trait.js';
import { buildLayout, type Layout } from './layout.js';
import { mixedModel } from './mixed-layout.js';
import { type Settings, wholeSampleTestsOf } from './settings.js';
import type { SyntheticSplits } from './synthetic-splits.js';

/** Traits that share samples, working weights and splits, and so every sum but their own scores. */
export interface TraitGroup {
  /** Their places among the study's traits. */
  readonly traitIndexes: readonly number[];
  readonly traits: readonly FittedTrait[];
  readonly plans: readonly BlockPlan[];
}

/** A group of traits as a worker sees it. */
export interface GroupModel {
  readonly traitIndexes: readonly number[];
  readonly traitNames: readonly string[];
  readonly family: Family;
  readonly splitCount: number;
  readonly layouts: readonly Layout[];
  /** The key of the one chromosome that it is for, under leave-one-out predictions. */
  readonly chromosome?: string;
  /** Present where the splits are made by adding noise to the whole sample's scores. */
  readonly synthetic?: SyntheticSplits;
  /** The models in the samples' own order, where a test or a screen needs more than sums. */
  readonly individuals?: {
    readonly design: Design;
    readonly fits: readonly NullFit[];
    readonly outcomes: readonly Float64Array[];
  };
}

export function needsIndividuals(settings: Settings): boolean {
  return wholeSampleTestsOf(settings).some((test) => test.needsIndividuals) || settings.screen === 'enet';
}

/** How many of a model's splits one of its layouts serves. */
export const splitCountOf = (model: GroupModel, layout: Layout): number =>
  model.synthetic ? model.splitCount : layout.splitCount;

function shareFit({ mean, residuals, weights }: NullFit): NullFit {
  return { mean: shareDoubles(mean), residuals: shareDoubles(residuals), weights: shareDoubles(weights) };
}

/** Gives a group's model, or nothing if its traits were fitted in another way. */
export type NullModel = (group: TraitGroup, fits: readonly NullFit[], settings: Settings) => GroupModel | undefined;

/** The null models besides the generalised linear one. A new one is a file here and an entry in this list. */
const NULL_MODELS: readonly NullModel[] = [mixedModel];

export function buildGroupModel(group: TraitGroup, fits: readonly NullFit[], settings: Settings): GroupModel {
  for (const build of NULL_MODELS) {
    const model = build(group, fits, settings);
    if (model) return model;
  }
  return generalisedLinearModel(group, fits, settings);
}

function generalisedLinearModel(group: TraitGroup, fits: readonly NullFit[], settings: Settings): GroupModel {
  const { family, samples, design } = group.traits[0];
  let splitCount = 0;
  const layouts = group.plans.map((plan) => {
    const layout = buildLayout(
      { family, samples, design, fits },
      plan,
      splitCount,
      settings.saddlepoint && !settings.singleSteps,
    );
    splitCount += layout.splitCount;
    return layout;
  });
  const individuals = needsIndividuals(settings)
    ? {
        design: { rank: design.rank, values: shareDoubles(design.values) },
        fits: fits.map(shareFit),
        outcomes: group.traits.map((trait) => shareDoubles(trait.outcome)),
      }
    : undefined;
  const traitNames = group.traits.map((trait) => trait.name);
  return { traitIndexes: group.traitIndexes, traitNames, family, splitCount, layouts, individuals };
}
