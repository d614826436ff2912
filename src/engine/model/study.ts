import type { OptionTable } from '../../arguments/option-table.js';
import { InputError, UntestableError } from '../../errors.js';
import type { Encoding } from '../../genotypes/matrix.js';
import type { GenotypeSource, SampleIds } from '../../genotypes/source.js';
import { KINSHIP_OPTIONS, type KinshipOptions } from '../../kinship/kinship-options.js';
import { mixedModels } from '../../kinship/mixed-models.js';
import { type Log, SILENT } from '../../log.js';
import type { VariantWeights } from '../../sets/set-collection.js';
import { loadVariantWeights } from '../../sets/variant-weights.js';
import type { NullFit } from '../../stats/null-models/null-model.js';
import { Random } from '../../stats/random.js';
import type { ConditionedVariants } from '../../study/conditioned-variants.js';
import { loadTraits, type TraitOptions } from '../../study/load-traits.js';
import { lazySexes } from '../../study/sexes.js';
import { readSplitFile } from '../../study/split-file.js';
import { type BlockPlan, dealBlocks, planGivenSplits, trainingBlocks, unsplit } from '../../study/splits.js';
import type { FittedTrait, Trait, TraitSummary } from '../../study/trait.js';
import { TRAIT_OPTIONS } from '../../study/trait-options.js';
import type { LoadedGwas } from '../../sumstats/load-gwas.js';
import type { MaskOptions } from '../masks/mask-options.js';
import { buildGroupModel, type GroupModel, type TraitGroup } from './group-model.js';
import { resolveSettings, type Settings, wholeSampleTestsOf } from './settings.js';
import { type ScreenFunction, TEST_OPTIONS, type TestOptions } from './test-options.js';

export interface StudyOptions
  extends TraitOptions,
    KinshipOptions,
    TestOptions,
    Pick<MaskOptions, 'maskRule' | 'minMac' | 'followUp'> {
  readonly log?: Log;
}

export const STUDY_OPTIONS: OptionTable<StudyOptions> = {
  ...TRAIT_OPTIONS,
  ...KINSHIP_OPTIONS,
  ...TEST_OPTIONS,
  maskRule: 'text',
  minMac: 'number',
  followUp: 'number',
  log: 'log',
};

/** What a job must know of the genotypes before it decodes any. */
export interface GenotypeKind {
  readonly sampleCount: number;
  readonly encoding: Encoding;
  readonly countsAlleles: boolean;
  readonly decodeBytes: number;
}

/** The null models for one chromosome, or for all. */
export interface StudyModel {
  readonly models: readonly GroupModel[];
  /** Why a trait has no model with this chromosome's leave-one-out predictions. */
  readonly failures: ReadonlyMap<number, string>;
}

/** Traits, null models, splits and settings: all that the operators need beside genotypes and sets. */
export interface Study {
  readonly traitNames: readonly string[];
  readonly summaries: readonly TraitSummary[];
  /** @internal */ readonly samples: SampleIds;
  /** @internal */ readonly sexes?: () => Promise<Uint8Array | undefined>;
  /** @internal */ readonly traits: readonly Trait[];
  /** @internal */ readonly groups: readonly TraitGroup[];
  /** @internal */ readonly settings: Settings;
  /** @internal */ readonly kind: GenotypeKind;
  /** @internal */ readonly weights: VariantWeights | undefined;
  /** @internal */ readonly screen: ScreenFunction | undefined;
  /** @internal */ readonly leavesOutChromosomes: boolean;
  /** @internal The scores, where the genotypes are only a reference panel. */
  readonly gwas?: LoadedGwas;
  /** @internal */ modelFor(chromosome: string): StudyModel;
}

const ADVISED_SPLITS = 50;

type Planner = (trait: FittedTrait) => BlockPlan[];

async function choosePlanner(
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

export function samePlans(first: readonly BlockPlan[], second: readonly BlockPlan[]): boolean {
  const same = (a: Int32Array | Uint8Array, b: Int32Array | Uint8Array | undefined): boolean =>
    a.length === b?.length && a.every((value, at) => value === b[at]);
  return (
    first.length === second.length &&
    first.every(
      ({ blockOf, training }, at) =>
        same(blockOf, second[at].blockOf) &&
        training.length === second[at].training.length &&
        training.every((blocks, split) => same(blocks, second[at].training[split])),
    )
  );
}

function groupTraits(traits: readonly Trait[], planner: Planner): TraitGroup[] {
  const groups: { traitIndexes: number[]; traits: FittedTrait[]; plans: BlockPlan[] }[] = [];
  traits.forEach((trait, index) => {
    if ('failure' in trait) return;
    const plans = trait.mixed ? [] : planner(trait);
    // Only Gaussian traits have the same working weights.
    const shares = ({ family, samples, design }: FittedTrait): boolean =>
      family === 'gaussian' && trait.family === 'gaussian' && samples === trait.samples && design === trait.design;
    const group = trait.mixed
      ? undefined
      : groups.find((other) => shares(other.traits[0]) && samePlans(other.plans, plans));
    group?.traitIndexes.push(index);
    group?.traits.push(trait);
    if (!group) groups.push({ traitIndexes: [index], traits: [trait], plans });
  });
  return groups;
}

function fitFor(trait: FittedTrait, chromosome: string): NullFit | string {
  if (!trait.fitWithout) return trait.fit;
  try {
    return trait.fitWithout(chromosome) ?? `no --loco predictions for chromosome ${chromosome}`;
  } catch (error) {
    if (error instanceof UntestableError) return error.message;
    throw error;
  }
}

/** Sets finish a little after their variants are scored, so two chromosomes are in use at a time. */
function cacheModels(groups: readonly TraitGroup[], settings: Settings, byChromosome: boolean): Study['modelFor'] {
  const cache = new Map<string, StudyModel>();
  return (chromosome) => {
    const key = byChromosome ? chromosome : '';
    const known = cache.get(key);
    if (known) return known;
    if (cache.size === 2) cache.delete([...cache.keys()][0]);
    const failures = new Map<number, string>();
    const models = groups.map((group) => {
      const fits = group.traits.map((trait, at) => {
        const fit = fitFor(trait, key);
        if (typeof fit !== 'string') return fit;
        failures.set(group.traitIndexes[at], fit);
        return trait.fit;
      });
      return buildGroupModel(group, fits, settings);
    });
    const built = { models, failures };
    cache.set(key, built);
    return built;
  };
}

/**
 * Joins traits and covariates to a source's samples, fits the null models and deals the splits.
 *
 * @example
 * const study = await loadStudy(source, { pheno: 'traits.tsv', covar: 'covariates.tsv', splits: 20 });
 */
export async function loadStudy(
  source: Pick<GenotypeSource, 'samples' | 'encoding' | 'countsAlleles' | 'decodeBytes' | 'sexes'>,
  options: StudyOptions,
  conditioned?: ConditionedVariants,
): Promise<Study> {
  const { samples, encoding, countsAlleles, decodeBytes = 0 } = source;
  const { log = SILENT } = options;
  const settings = resolveSettings(options);
  const mixed = mixedModels(
    source,
    { ...options, log },
    {
      seed: settings.seed,
      draws: settings.splittingTest ? settings.splits * settings.repeats : 0,
      unfitTests: wholeSampleTestsOf(settings).flatMap((test) => (test.needsIndividuals ? [test.statistics[0]] : [])),
    },
  );
  const { traits, summaries } = await loadTraits(samples, options, log, conditioned?.columns, mixed);
  const groups = groupTraits(traits, await choosePlanner(samples, options, settings));
  const leavesOutChromosomes = groups.some((group) => group.traits.some((trait) => trait.fitWithout));
  return {
    traitNames: traits.map((trait) => trait.name),
    summaries,
    samples,
    sexes: lazySexes(source, log),
    traits,
    groups,
    settings,
    kind: { sampleCount: samples.iid.length, encoding, countsAlleles, decodeBytes },
    weights: options.weights === undefined ? undefined : await loadVariantWeights(options.weights, log),
    screen: typeof options.screen === 'function' ? options.screen : undefined,
    leavesOutChromosomes,
    modelFor: cacheModels(groups, settings, leavesOutChromosomes),
  };
}
