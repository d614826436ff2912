import { createHash } from 'node:crypto';
import type { GenotypeSource } from '../../genotypes/source.js';
import { mixedModels } from '../../kinship/mixed-models.js';
import { SILENT } from '../../log.js';
import { loadVariantWeights } from '../../sets/variant-weights.js';
import type { ConditionedVariants } from '../../study/conditioned-variants.js';
import { loadTraits } from '../../study/load-traits.js';
import { lazySexes } from '../../study/samples/sexes.js';
import type { BlockPlan } from '../../study/splits.js';
import type { FittedTrait, Trait } from '../../study/trait.js';
import { buildGroupModel, type TraitGroup } from './group-model.js';
import { type GroupOutline, outlineOf } from './outline.js';
import { resolveSettings, wholeSampleTestsOf } from './settings.js';
import { choosePlanner } from './split-planner.js';
import type { Study, StudyOptions } from './study.js';
import { ChromosomeModels, genomeModels } from './study-models.js';
import { FitBytes } from './trait-memory.js';

type StudySource = Pick<GenotypeSource, 'samples' | 'encoding' | 'countsAlleles' | 'decodeBytes' | 'sexes'>;

/** Some traits that lie side by side: the first, and the one after the last. */
export interface TraitRange {
  readonly first: number;
  readonly end: number;
}

/** What is remembered of a fitted trait when its fit is not. */
export interface TraitOutline {
  /** As a group of its own. */
  readonly alone: GroupOutline;
  /** Equal for traits on the same samples, which share a design. */
  readonly sampleKey: string;
  /** Equal for traits that share their splits too. */
  readonly splitKey: string;
  /** Equal for traits that share their working weights too, and so all but their residuals. */
  readonly groupKey: string;
  readonly leavesOutChromosomes: boolean;
}

/** A scan's traits, each fitted once, from which a study is made for as many as the memory holds. */
export interface StudyTraits extends Pick<Study, 'traitNames' | 'summaries'> {
  /** @internal */ readonly settings: Study['settings'];
  /** @internal */ readonly kind: Study['kind'];
  /** @internal */ readonly weights: Study['weights'];
  /** @internal */ readonly gwas?: Study['gwas'];
  /** Undefined for a trait that cannot be fitted. */
  readonly outlines: readonly (TraitOutline | undefined)[];
  /** The memory of the first fits, which are held for the first study. */
  readonly heldBytes: number;
  /** It fits again the traits that are not held, and lets go of all others. */
  studyOf(range: TraitRange): Promise<Study>;
}

function splitKeyOf(sampleKey: string, plans: readonly BlockPlan[]): string {
  const hash = createHash('sha1').update(sampleKey);
  for (const { blockOf, training } of plans) for (const part of [blockOf, ...training]) hash.update(part);
  return hash.digest('base64');
}

function groupTraits(
  traits: readonly Trait[],
  outlines: StudyTraits['outlines'],
  plansOf: (trait: FittedTrait) => BlockPlan[],
): TraitGroup[] {
  const groups = new Map<string, { traitIndexes: number[]; traits: FittedTrait[]; plans: BlockPlan[] }>();
  traits.forEach((trait, index) => {
    if ('failure' in trait) return;
    const { groupKey } = outlines[index] as TraitOutline;
    const group = groups.get(groupKey) ?? { traitIndexes: [], traits: [], plans: plansOf(trait) };
    group.traitIndexes.push(index);
    group.traits.push(trait);
    groups.set(groupKey, group);
  });
  return [...groups.values()];
}

/** Fits every trait, and holds the first fits up to `holdBytes`. */
export async function loadStudyTraits(
  source: StudySource,
  options: StudyOptions,
  conditioned?: ConditionedVariants,
  holdBytes = Number.POSITIVE_INFINITY,
): Promise<StudyTraits> {
  const { samples, encoding, countsAlleles, decodeBytes = 0 } = source;
  const { log = SILENT } = options;
  const settings = resolveSettings(options);
  const kind = { sampleCount: samples.iid.length, encoding, countsAlleles, decodeBytes };
  const mixed = mixedModels(
    source,
    { ...options, log },
    {
      seed: settings.seed,
      draws: settings.splittingTest ? settings.splits * settings.repeats : 0,
      unfitTests: wholeSampleTestsOf(settings).flatMap((test) => (test.needsIndividuals ? [test.statistics[0]] : [])),
    },
  );
  const planner = await choosePlanner(samples, options, settings);
  const plansOf = (trait: FittedTrait): BlockPlan[] => (trait.mixed ? [] : planner(trait));
  const outlines: (TraitOutline | undefined)[] = [];
  const fitBytes = new FitBytes(kind);
  let heldBytes = 0;
  const holds = (trait: FittedTrait, index: number, sampleKey: string): boolean => {
    const plans = plansOf(trait);
    const splitKey = splitKeyOf(sampleKey, plans);
    const outline = {
      alone: outlineOf({ traits: [trait], plans }),
      sampleKey,
      splitKey,
      // Only Gaussian traits have the same working weights.
      groupKey: trait.family === 'gaussian' && !trait.mixed ? splitKey : String(index),
      leavesOutChromosomes: trait.fitWithout !== undefined,
    };
    outlines[index] = outline;
    const bytes = fitBytes.add(outline);
    if (heldBytes > 0 && bytes > holdBytes) return false;
    heldBytes = bytes;
    return true;
  };
  const { summaries, traitsBetween } = await loadTraits(samples, options, log, conditioned?.columns, mixed, holds);
  outlines.length = summaries.length;
  const common = {
    samples,
    sexes: lazySexes(source, log),
    settings,
    kind,
    weights: options.weights === undefined ? undefined : await loadVariantWeights(options.weights, log),
    screen: typeof options.screen === 'function' ? options.screen : undefined,
  };
  const traitNames = summaries.map(({ name }) => name);
  const studyOf = async ({ first, end }: TraitRange): Promise<Study> => {
    const traits = await traitsBetween(first, end);
    const groups = groupTraits(traits, outlines.slice(first, end), plansOf);
    return {
      ...common,
      kind: { ...kind, isReread: groups.length > 1 },
      summaries: summaries.slice(first, end),
      ...modelled(traits, groups, settings),
    };
  };
  return { ...common, traitNames, summaries, outlines, heldBytes, studyOf };
}

/** Apart from the loading, so that a study does not keep the trait table alive. */
function modelled(
  traits: readonly Trait[],
  groups: readonly TraitGroup[],
  settings: Study['settings'],
): Pick<Study, 'traitNames' | 'traits' | 'groups' | 'outlines' | 'leavesOutChromosomes' | 'models'> {
  const leavesOutChromosomes = groups.some((group) => group.traits.some((trait) => trait.fitWithout));
  const fitsOf = (group: TraitGroup): FittedTrait['fit'][] => group.traits.map((trait) => trait.fit);
  return {
    traitNames: traits.map(({ name }) => name),
    traits,
    groups,
    outlines: groups.map((group) => outlineOf(group)),
    leavesOutChromosomes,
    models: leavesOutChromosomes
      ? new ChromosomeModels(groups, settings)
      : genomeModels(() => groups.map((group) => buildGroupModel(group, fitsOf(group), settings))),
  };
}

/** A study that is already whole, as that of summary statistics is. */
export function traitsOfStudy(study: Study): StudyTraits {
  const shared = { sampleKey: '', splitKey: '', groupKey: '', leavesOutChromosomes: false };
  // Its fits and models are resident already, so they have no samples to plan for.
  const outlines = study.outlines.map((own) => ({ alone: { ...own, samples: 0, layouts: [] }, ...shared }));
  return { ...study, outlines, heldBytes: 0, studyOf: async () => study };
}

/**
 * Joins traits and covariates to a source's samples, fits the null models and deals the splits.
 *
 * @example
 * const study = await loadStudy(source, { pheno: 'traits.tsv', covar: 'covariates.tsv', splits: 20 });
 */
export async function loadStudy(source: StudySource, options: StudyOptions): Promise<Study> {
  const traits = await loadStudyTraits(source, options);
  return traits.studyOf({ first: 0, end: traits.traitNames.length });
}
