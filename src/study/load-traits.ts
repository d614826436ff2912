import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError } from '../errors.js';
import type { SampleIds } from '../genotypes/source.js';
import type { MixedModels } from '../kinship/mixed-models.js';
import type { MixedFitter } from '../kinship/mixed-trait.js';
import { type Log, SILENT } from '../log.js';
import { TooLittleMemory } from '../resources/require-memory.js';
import { checkCovariate, notANumber, termName } from './covariates.js';
import { Designs, sampleKeyOf } from './designs.js';
import { fitTrait } from './fit-trait.js';
import { type Predictions, readPredictionList, readPredictions } from './loco.js';
import { warnOfCodes, warnOfMinusNine } from './missing-codes.js';
import { readOutcome } from './outcome.js';
import { SampleIndex } from './samples/sample-index.js';
import { readSampleList } from './samples/sample-list.js';
import { readStudyColumns, type StudyColumns } from './study-columns.js';
import type { FittedTrait, Trait, TraitSummary } from './trait.js';
import { type AskedFamily, familiesOfTraits } from './trait-families.js';
import { checkTraitOptions, type TraitOptions } from './trait-options.js';
import type { ValueColumn } from './value-column.js';

export type { TraitOptions };

/** The samples still in an analysis, in sorted order, and how many left it for each reason. */
interface ChosenSamples {
  readonly samples: Int32Array;
  readonly dropped: Readonly<Record<string, number>>;
}

/** What the traits of one scan have in common. */
interface TraitInputs {
  readonly options: TraitOptions;
  readonly index: SampleIndex;
  readonly columns: StudyColumns;
  readonly listed: ChosenSamples;
  readonly predictionFile: ((trait: string) => string) | undefined;
  readonly mixed: MixedFitter | undefined;
  readonly designs: Designs;
  readonly log: Log;
}

/** A fitted trait, or why it is not. `sampleKey` is equal for traits on the same samples. */
interface LoadedTrait {
  readonly trait: Trait;
  readonly summary: TraitSummary;
  readonly sampleKey?: string;
}

export interface LoadedTraits {
  readonly summaries: readonly TraitSummary[];
  /** Those that were held are handed over once, and the others fitted again in silence, to the same bits. */
  traitsBetween(first: number, end: number): Promise<Trait[]>;
}

/**
 * Joins traits and covariates to the genotyped samples, and fits each trait's null model. A trait that cannot be fitted
 * comes back with its reason; if none can be, that is an `InputError`. `holds` says which fits to keep for now.
 */
export async function loadTraits(
  samples: SampleIds,
  options: TraitOptions,
  log: Log,
  conditioned: readonly ValueColumn[] = [],
  mixedModels?: MixedModels,
  holds: (trait: FittedTrait, index: number, sampleKey: string) => boolean = () => true,
): Promise<LoadedTraits> {
  checkTraitOptions(options);
  const index = new SampleIndex(samples);
  const columns = await readStudyColumns(options, index, log);
  const listed = await applySampleLists(options, index, columns.notGenotyped, log);
  checkCovariates(columns, listed.samples, index, log);
  const predictionFile = options.loco === undefined ? undefined : await readPredictionList(options.loco);
  const hasTrait = (sample: number): boolean => columns.traits.some(({ values }) => !Number.isNaN(values[sample]));
  const mixed = await mixedModels?.({ index, listed: listed.samples, hasTrait });
  const designs = new Designs(columns.covariates, conditioned);
  const inputs: TraitInputs = { options, index, columns, listed, predictionFile, mixed, designs, log };
  const held = new Map<number, LoadedTrait>();
  const summaries: TraitSummary[] = [];
  const families = familiesOfTraits(
    options.family,
    columns.traits.map(({ name }) => name),
  );
  const heldKeys = new Set<string | undefined>();
  for (const [at, column] of columns.traits.entries()) {
    const loaded = await loadTrait(column, families[at], inputs);
    const { trait, summary, sampleKey = '' } = loaded;
    summaries.push(summary);
    if ('failure' in trait || holds(trait, at, sampleKey)) {
      held.set(at, loaded);
      heldKeys.add(loaded.sampleKey);
    } else await nextTurn();
    designs.keep((key) => key === sampleKey || heldKeys.has(key));
  }
  const failures = summaries.flatMap(({ name, failure }) =>
    failure ? [`The trait ${name} cannot be fitted: ${failure}`] : [],
  );
  if (failures.length === summaries.length) throw new InputError(failures.slice(0, 5).join('\n'));
  for (const failure of failures) log.warn(failure);

  const traitsBetween = async (first: number, end: number): Promise<Trait[]> => {
    for (const at of held.keys()) if (at < first || at >= end) held.delete(at);
    const wanted = new Set([...held.values()].map(({ sampleKey }) => sampleKey));
    designs.keep((key) => wanted.has(key));
    const traits: Trait[] = [];
    for (let at = first; at < end; at++) {
      if (!held.has(at)) await nextTurn();
      const { trait, summary } =
        held.get(at) ?? (await loadTrait(columns.traits[at], families[at], { ...inputs, log: SILENT }));
      if (summary.samples !== summaries[at].samples || summary.failure !== summaries[at].failure)
        throw new InputError(
          `The trait ${trait.name} no longer fits as it did. Check that its --loco file is unchanged.`,
        );
      traits.push(trait);
    }
    held.clear();
    designs.keep(() => false);
    return traits;
  };
  return { summaries, traitsBetween };
}

function drop(selection: ChosenSamples, reason: string, leaves: (sample: number) => boolean): ChosenSamples {
  if (!selection.samples.some(leaves)) return selection;
  const samples = selection.samples.filter((sample) => !leaves(sample));
  const count = (selection.dropped[reason] ?? 0) + selection.samples.length - samples.length;
  return { samples, dropped: { ...selection.dropped, [reason]: count } };
}

async function applySampleLists(
  options: TraitOptions,
  index: SampleIndex,
  notGenotyped: number,
  log: Log,
): Promise<ChosenSamples> {
  let selection: ChosenSamples = {
    samples: index.order,
    dropped: notGenotyped > 0 ? { 'not genotyped': notGenotyped } : {},
  };
  if (options.keep !== undefined) {
    const kept = await readSampleList(options.keep, 'keep', index, log);
    selection = drop(selection, 'not in --keep', (sample) => !kept[sample]);
  }
  if (options.remove !== undefined) {
    const removed = await readSampleList(options.remove, 'remove', index, log);
    selection = drop(selection, 'in --remove', (sample) => removed[sample] === 1);
  }
  return selection;
}

function checkCovariates(
  { covariates, offset, doubts }: StudyColumns,
  samples: Int32Array,
  index: SampleIndex,
  log: Log,
): void {
  const text = offset?.isText && samples.find((sample) => offset.isText?.[sample] === 1);
  if (offset && text !== undefined) throw notANumber(offset, text, index);
  for (const column of offset ? [...covariates, offset] : covariates) {
    const doubt = doubts.get(column);
    if (doubt) throw new InputError(doubt);
    if (column.values.every(Number.isNaN)) {
      throw new InputError(
        `${column.source}: column ${column.name} has no value for any genotyped sample. Leave it out with --covar-names.`,
      );
    }
    checkCovariate(column, samples, index, log);
    warnOfCodes(column, samples, log);
    warnOfMinusNine(column, log);
  }
}

function selectSamples(trait: ValueColumn, { listed, columns }: TraitInputs): ChosenSamples {
  const lacks = (column: ValueColumn) => (sample: number) => Number.isNaN(column.values[sample]);
  let selection = drop(listed, 'not in the trait table', (sample) => !trait.hasRow[sample]);
  selection = drop(selection, 'missing trait', lacks(trait));
  for (const hasRow of new Set(columns.covariates.map((column) => column.hasRow))) {
    selection = drop(selection, 'not in the covariate table', (sample) => !hasRow[sample]);
  }
  for (const column of columns.covariates) {
    if (column.values.includes(Number.NaN)) selection = drop(selection, 'missing covariate', lacks(column));
  }
  return columns.offset ? drop(selection, 'missing offset', lacks(columns.offset)) : selection;
}

function withPredictions(
  name: string,
  selection: ChosenSamples,
  predictions: Predictions,
  { index, log }: TraitInputs,
): ChosenSamples {
  const rows = [...predictions.values()];
  const lacks = (sample: number): boolean => rows.some((row) => Number.isNaN(row[sample]));
  const lacking = selection.samples.filter(lacks);
  if (lacking.length === 0) return selection;
  const examples = Array.from(lacking.subarray(0, 3), (sample) => `"${index.label(sample)}"`).join(', ');
  const message = `${name}: ${lacking.length} samples have no --loco prediction and are left out, such as ${examples}.`;
  if (lacking.length > 0.1 * selection.samples.length) log.warn(message);
  else log.info(message);
  return drop(selection, 'no --loco prediction', lacks);
}

function describeDropped({ dropped }: ChosenSamples): string {
  const counts = Object.entries(dropped).map(([reason, count]) => `${count} ${reason}`);
  return counts.length === 0 ? '' : ` (left out: ${counts.join(', ')})`;
}

async function loadTrait(column: ValueColumn, family: AskedFamily, inputs: TraitInputs): Promise<LoadedTrait> {
  const { options, index, columns, predictionFile, mixed, designs, log } = inputs;
  const { name } = column;
  let selection = selectSamples(column, inputs);
  const counts = () => ({ name, samples: selection.samples.length, droppedSamples: selection.dropped });
  const requireSamples = (least: number): void => {
    if (selection.samples.length >= least) return;
    throw new InputError(
      `only ${selection.samples.length} samples have genotypes, the trait and every covariate${describeDropped(selection)}, ` +
        `and the model needs at least ${least}.`,
    );
  };
  try {
    const doubt = columns.doubts.get(column);
    if (doubt) throw new InputError(doubt);
    const predictions = predictionFile && (await readPredictions(predictionFile(name), index));
    if (predictions) selection = withPredictions(name, selection, predictions, inputs);
    if (mixed) selection = drop(selection, 'not in the kinship matrix', (sample) => mixed.lacks(sample));
    requireSamples(3);
    const outcome = readOutcome(column, selection.samples, family, index, log);
    const sampleKey = sampleKeyOf(selection.samples);
    const { samples, covariates } = designs.of(sampleKey, selection.samples, log);
    requireSamples(covariates.design.rank + 2);
    const offsets = columns.offset?.values;
    const offset = offsets && outcome.values.map((_, at) => offsets[samples[at]]);
    const trait = fitTrait(
      { name, samples, outcome, covariates, offset, predictions, rint: options.rint === true },
      log,
    );
    const transform = options.rint && outcome.family === 'gaussian' ? ', rank-normalised' : '';
    log.info(`${name}: ${outcome.description}${transform}, ${samples.length} samples${describeDropped(selection)}.`);
    warnOfMinusNine(column, log);
    const cases = outcome.cases === undefined ? {} : { cases: outcome.cases };
    const summary = { ...counts(), family: outcome.family, ...cases, covariates: covariates.terms.map(termName) };
    const related = await mixed?.fit(trait, log);
    if (!related) return { trait, summary, sampleKey };
    return { trait: related.trait, summary: { ...summary, kinship: related.summary }, sampleKey };
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof TooLittleMemory) throw error;
    return {
      trait: { name, failure: error.message },
      summary: { ...counts(), failure: error.message, covariates: [] },
    };
  }
}
