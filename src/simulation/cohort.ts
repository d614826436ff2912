import type { OptionTable } from '../arguments/option-table.js';
import { InputError } from '../errors.js';
import { variantValues } from '../genotypes/matrix.js';
import type { GenotypeSource } from '../genotypes/source.js';
import { checkInteger } from '../option-checks.js';
import { Random } from '../stats/random.js';
import { addEffect, chooseDistinct, drawEffects, resolveSignalDesign, type SignalDesign } from './effects.js';
import {
  addBatchEffect,
  countSets,
  describeSet,
  GENOTYPE_MODEL_OPTIONS,
  type GenotypeDesign,
  type GenotypeLayout,
  type GenotypeModel,
  resolveGenotypeDesign,
  variantId,
} from './genotype-design.js';
import { simulatedSource, variantDrawer } from './simulated-source.js';
import {
  checkFamily,
  covariatePredictor,
  drawCovariates,
  drawTrait,
  resolveTraitDesign,
  TRAIT_MODEL_OPTIONS,
  type TraitFamily,
  type TraitModel,
} from './traits.js';

/** Each option is the `simulate` flag of the same name, in camel case. */
export interface CohortOptions extends GenotypeModel, GenotypeLayout, TraitModel {
  /** A trait for each entry, which is a family or `NAME=FAMILY`. Default `['gaussian']`. */
  readonly family?: readonly string[];
  /** How many sets act on each trait. Default 0. */
  readonly causalSets?: number;
  /** The sum of a causal set's squared effects, each per standard deviation of its variant. Default 0.05. */
  readonly strength?: number;
  /** The share of a causal set's variants that act. The causal sets take the entries in turn. Default `[0.1]`. */
  readonly causalFraction?: readonly number[];
  /** The share of effects that are positive. Default 0.5. */
  readonly positiveFraction?: number;
}

export const COHORT_OPTIONS: OptionTable<CohortOptions> = {
  ...GENOTYPE_MODEL_OPTIONS,
  ...TRAIT_MODEL_OPTIONS,
  variants: 'number',
  chromosomes: 'number',
  seed: 'number',
  family: 'texts',
  causalSets: 'number',
  strength: 'number',
  causalFraction: 'numbers',
  positiveFraction: 'number',
};

/** A causal variant, and its effect on the linear predictor per allele (or unit) and per standard deviation. */
export type TrueEffect = {
  readonly trait: string;
  readonly set: string;
  readonly variant: string;
  readonly effect: number;
  readonly effect_per_sd: number;
};

/** Every array follows `geno.samples`. */
export interface Cohort {
  readonly geno: GenotypeSource;
  readonly traits: Readonly<Record<string, Float64Array>>;
  readonly covariates: Readonly<Record<string, Float64Array>>;
  readonly truth: readonly TrueEffect[];
}

function nameTraits(entries: readonly string[], covariates: number): Map<string, TraitFamily> {
  if (entries.length === 0) throw new InputError('--family is empty. Give a family for each trait.');
  const traits = new Map<string, TraitFamily>();
  for (const entry of entries) {
    const equals = entry.indexOf('=');
    const family = checkFamily(entry.slice(equals + 1));
    let name = equals < 0 ? family : entry.slice(0, equals);
    if (equals < 0) for (let copy = 2; traits.has(name); copy++) name = `${family}_${copy}`;
    if (!/^\p{L}[\p{L}\p{N}_.-]*$/u.test(name)) {
      throw new InputError(
        `--family names a trait "${name}". Start with a letter, and go on with letters, digits or _.-`,
      );
    }
    if (traits.has(name) || /^[fi]?id$/i.test(name) || Number(/^c(\d+)$/.exec(name)?.[1]) <= covariates) {
      throw new InputError(`--family names a trait "${name}", like another trait, an ID or a covariate. Rename it.`);
    }
    traits.set(name, family);
  }
  return traits;
}

/** Adds the effects of the given sets to the predictor, drawing only those sets' genotypes. */
function plantSets(
  predictor: Float64Array,
  trait: string,
  design: GenotypeDesign,
  signals: ReadonlyMap<number, SignalDesign>,
  random: Random,
): TrueEffect[] {
  const draw = variantDrawer(design);
  return [...signals].flatMap(([index, signal]) => {
    const set = describeSet(design, index);
    return drawEffects(set.size, signal, random).map(({ place, size }) => {
      const effect = addEffect(predictor, variantValues(draw([set.first + place]), 0), size);
      return { trait, set: set.name, variant: variantId(set.first + place), effect, effect_per_sd: effect && size };
    });
  });
}

/**
 * A cohort whose genotypes are drawn as they are read. The traits and covariates are held in memory.
 *
 * @example
 * const { geno, traits, truth } = simulateCohort({ samples: 5000, family: ['binomial'], causalSets: 3 });
 */
export function simulateCohort(options: CohortOptions = {}): Cohort {
  const design = resolveGenotypeDesign(options);
  const traitDesign = resolveTraitDesign(options);
  const families = nameTraits(options.family ?? ['gaussian'], traitDesign.covariates);
  const causalSets = checkInteger('--causal-sets', options.causalSets ?? 0, 0, countSets(design));
  if (causalSets === 0 && (options.strength ?? options.causalFraction ?? options.positiveFraction) !== undefined) {
    throw new InputError('A signal is described, but no set carries it. Add --causal-sets N.');
  }
  const fractions = options.causalFraction?.length ? options.causalFraction : [undefined];
  const signals = fractions.map((causalFraction) => resolveSignalDesign({ ...options, causalFraction }));

  const covariates = drawCovariates(design.samples, traitDesign.covariates, new Random('covariates', design.seed));
  const drawn = [...families].map(([name, family]) => {
    const random = new Random('trait', design.seed, name);
    const predictor = addBatchEffect(covariatePredictor(design.samples, covariates), design.missingTie);
    const sets = chooseDistinct(causalSets, countSets(design), random);
    const bySet = new Map(sets.map((set, at) => [set, signals[at % signals.length]]));
    const truth = plantSets(predictor, name, design, bySet, random);
    return { name, truth, values: drawTrait(family, predictor, traitDesign, random) };
  });
  return {
    geno: simulatedSource(design),
    traits: Object.fromEntries(drawn.map(({ name, values }) => [name, values])),
    covariates,
    truth: drawn.flatMap(({ truth }) => truth),
  };
}
