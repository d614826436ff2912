import type { VariantKeys } from '../../genotypes/chunk.js';
import type { SampleIds } from '../../genotypes/source.js';
import type { VariantWeights } from '../../sets/set-collection.js';
import { Random } from '../../stats/random.js';
import { unsplit } from '../../study/splits.js';
import type { FittedTrait } from '../../study/trait.js';
import { SHORTFALL_STEPS } from '../../sumstats/guards/sample-size-guard.js';
import type { LoadedGwas } from '../../sumstats/load-gwas.js';
import type { GroupModel } from './group-model.js';
import { buildLayout, type Layout } from './layout.js';
import { outlineOf } from './outline.js';
import type { Settings } from './settings.js';
import type { GenotypeKind, Study } from './study.js';
import { genomeModels } from './study-models.js';
import type { ScreenFunction } from './test-options.js';
import { NO_SCORE } from './variant-state.js';

// A reference panel is scanned as if it were a cohort with an intercept and no splits. That gives the correlations, and
// the noise of the synthetic splits. Each job brings the GWAS's scores for its rows, which replace the panel's own.

export interface PanelParts {
  readonly ids: SampleIds;
  /** The panel's samples to use, by sorted ID. */
  readonly samples: Int32Array;
  readonly droppedSamples: Readonly<Record<string, number>>;
  readonly kind: GenotypeKind;
  readonly weights: VariantWeights | undefined;
  readonly screen: ScreenFunction | undefined;
}

function panelLayout(samples: Int32Array, splitCount: number, seed: number): Layout {
  const ones = new Float64Array(samples.length).fill(1);
  // The first column only holds the trait's place. Scoring scales each to unit variance, so the noise has the panel's LD.
  const fits = Array.from({ length: 1 + splitCount }, (_, column) => {
    const random = new Random('panel noise', seed, column);
    return { mean: ones, weights: ones, residuals: ones.map(() => random.normal()) };
  });
  const models = { family: 'gaussian', samples, design: { rank: 1, values: ones }, fits } as const;
  return { ...buildLayout(models, unsplit(samples.length), 0), freedoms: undefined };
}

/** Each trait is a group of its own, since each has its own variants. */
export function panelStudy(gwas: LoadedGwas, parts: PanelParts, settings: Settings): Study {
  const { samples, droppedSamples, kind, weights, screen } = parts;
  const splitCount = settings.splittingTest ? settings.splits * settings.repeats : 0;
  const layouts = [panelLayout(samples, splitCount, settings.seed)];
  const ones = new Float64Array(samples.length).fill(1);
  const traits = gwas.traits.map(
    ({ name }): FittedTrait => ({
      name,
      family: 'gaussian',
      // Filters take groups with the very same array to have the same variants.
      samples: samples.slice(),
      design: { rank: 1, values: ones },
      outcome: ones,
      fit: { mean: ones, residuals: ones, weights: ones },
    }),
  );
  const models = traits.map(
    ({ name, family }, trait): GroupModel => ({
      traitIndexes: [trait],
      traitNames: [name],
      family,
      splitCount,
      layouts,
      synthetic: { trainFraction: settings.trainFraction },
    }),
  );
  const groups = traits.map((trait, at) => ({ traitIndexes: [at], traits: [trait], plans: [unsplit(samples.length)] }));
  return {
    traitNames: traits.map(({ name }) => name),
    summaries: gwas.traits.map(({ name, samples: size, outcomes }) => ({
      name,
      samples: samples.length,
      covariates: [],
      droppedSamples,
      sumstats: { samples: size, rows: outcomes },
    })),
    samples: parts.ids,
    traits,
    groups,
    outlines: groups.map((group) => outlineOf(group, splitCount)),
    settings,
    kind,
    weights,
    screen,
    leavesOutChromosomes: false,
    gwas,
    models: genomeModels(() => models),
  };
}

/** By trait, the states in which the guards left these variants. */
export function guardedStates({ places, traits }: LoadedGwas, { index }: VariantKeys): Uint8Array[] {
  const own = index.map((at) => places.placeOf(at));
  return traits.map(({ states }) => Uint8Array.from(own, (place) => states[place] ?? NO_SCORE));
}

/** The models for a job on these variants: with a GWAS, they carry its scores. */
export function withGivenScores(
  models: readonly GroupModel[],
  { gwas }: Study,
  { index }: VariantKeys,
): readonly GroupModel[] {
  if (!gwas) return models;
  const own = index.map((at) => gwas.places.placeOf(at));
  return gwas.traits.map(({ z, shortfalls, drift, misfits }, trait) => {
    const given = {
      z: own.map((place) => z[place]),
      shortfalls: own.map((place) => shortfalls[place] / SHORTFALL_STEPS),
      samples: models[trait].layouts[0].places.length,
      drift,
      misfits,
    };
    return { ...models[trait], layouts: [{ ...models[trait].layouts[0], given }] };
  });
}
