import type { Genotypes } from '../../genotypes/chunk.js';
import { kernelArena } from '../../kernels/kernels.js';
import { distanceCorrelationWith } from '../../stats/screens/distance-correlation.js';
import { boundRules } from '../masks/mask-bounds.js';
import { findTiedVariants } from '../missing/tied-variants.js';
import type { GroupModel } from '../model/group-model.js';
import { type Layout, samplesOf } from '../model/layout.js';
import type { Settings } from '../model/settings.js';
import { testHalf, trainingHalf, WHOLE } from '../model/shapes.js';
import type { GenotypeKind } from '../model/study.js';
import { CONSTANT, RARE_ALT, RARE_REF, rowsWhere, TIED_MISSING, USED } from '../model/variant-state.js';
import { storeBytesOf } from '../run/work-memory.js';
import { Arranger } from '../sums/arranger.js';
import { VariantGroup } from '../sums/variant-group.js';
import { VariantReader } from '../sums/variant-reader.js';
import { allocateRecords, type LayoutRecords } from './kept-records.js';
import { weighSynthetic } from './synthetic-weights.js';

/** One trait's scores for some variants. Signs are those of `alt`. */
export interface TraitScores {
  /** @internal */
  readonly states: Uint8Array;
  /** @internal Each variant's count of its minor allele. */
  readonly minorCounts: Float64Array;
  /** @internal The share by which missing calls make each score's variance exceed the model's. */
  readonly excesses: Float32Array;
  /** Each variant's score on the whole sample. */
  readonly z: Float64Array;
  /** By variant and split: the training score times any outside weight, or NaN where the split cannot use the variant. */
  readonly weights: Float64Array;
  /** By variant and split: what screening ranks by. Absent where that is the weight's size. */
  readonly merits?: Float64Array;
}

/** What every job on a study's genotypes needs. */
export interface JobContext {
  readonly settings: Settings;
  readonly kind: GenotypeKind;
  readonly models: readonly GroupModel[];
  readonly workBytes: number;
}

export interface ScoreJob extends JobContext {
  readonly genotypes: Genotypes;
  readonly outsideWeights: Float64Array | undefined;
  /** By group, each variant's state after filtering. */
  readonly filtered: readonly Uint8Array[] | undefined;
  readonly keepsRecords: boolean;
}

export interface ChunkScores {
  /** By trait, with a hole for each trait that has no model. */
  readonly scores: (TraitScores | undefined)[];
  /** By group, then by layout. */
  readonly records: LayoutRecords[][] | undefined;
}

interface ScoringOptions {
  readonly outsideWeights: Float64Array | undefined;
  /** The variants that these states mark are never decoded. */
  readonly filtered?: Uint8Array;
  /** To be filled in, by layout. */
  readonly records: readonly LayoutRecords[] | undefined;
  /** Whether variants whose missing calls are tied to a trait are left out for it. */
  readonly guarded?: boolean;
  /** Where no split will be tested from these scores. The weights then stay NaN, and the halves' records 0. */
  readonly wholeOnly?: boolean;
  /** Leaves a variant that is too common for any mask as used, with no score. */
  readonly masksOnly?: boolean;
}

const ROUNDING_NOISE = 1e-8;
const RECORD_BYTES_AT_ONCE = 2 ** 20;

function classify(group: VariantGroup, { settings, kind }: JobContext, scores: readonly TraitScores[]): void {
  const { rows, tallies } = group;
  const records = group.recordsOf(WHOLE);
  for (const [trait, { states, z, minorCounts }] of scores.entries()) {
    for (let member = 0; member < rows.length; member++) {
      const { flipped, minorCount } = tallies[member];
      const rare = kind.countsAlleles && minorCount <= settings.collapseMac;
      const varies = !Number.isNaN(records.inverseDeviation(member));
      states[rows[member]] = !varies ? CONSTANT : !rare ? USED : flipped ? RARE_REF : RARE_ALT;
      minorCounts[rows[member]] = minorCount;
      z[rows[member]] = (flipped ? -1 : 1) * records.score(member, trait);
    }
  }
}

function leaveOutTied(group: VariantGroup, scores: readonly TraitScores[]): Promise<void> {
  const unmerged = group.rows.map((row) => scores[0].states[row] === USED);
  return findTiedVariants(
    group,
    scores.length,
    (member) => unmerged[member],
    (member, trait, isTied, excess) => {
      const { states, excesses } = scores[trait];
      excesses[group.rows[member]] = excess;
      if (isTied && states[group.rows[member]] < CONSTANT) states[group.rows[member]] = TIED_MISSING;
    },
  );
}

function weigh(group: VariantGroup, splitCount: number, scores: readonly TraitScores[], outside?: Float64Array): void {
  const { layout, rows, tallies } = group;
  for (let split = 0; split < layout.splitCount; split++) {
    const training = group.recordsOf(trainingHalf(split));
    const test = group.recordsOf(testHalf(split));
    scores.forEach(({ weights }, trait) => {
      for (let member = 0; member < rows.length; member++) {
        if (Number.isNaN(test.score(member, trait))) continue;
        const score = training.score(member, trait);
        const z = Math.abs(score) < ROUNDING_NOISE ? 0 : score;
        const factor = (tallies[member].flipped ? -1 : 1) * (outside?.[rows[member]] ?? 1);
        weights[rows[member] * splitCount + layout.firstSplit + split] = factor * z;
      }
    });
  }
}

async function rankByDistance(
  group: VariantGroup,
  splitCount: number,
  scores: readonly TraitScores[],
  outside?: Float64Array,
): Promise<void> {
  const { layout, rows } = group;
  const { rank, width } = layout.shapes;
  for (let split = 0; split < layout.splitCount; split++) {
    const places = samplesOf(layout, trainingHalf(split)).map((sample) => layout.places[sample]);
    if (places.length < 2) continue;
    const correlations = scores.map((_, trait) =>
      distanceCorrelationWith(Float64Array.from(places, (place) => layout.rows[place * width + rank + trait])),
    );
    const values = new Float64Array(places.length);
    await group.visit([...rows.keys()], (descriptor, member) => {
      const at = rows[member] * splitCount + layout.firstSplit + split;
      group.arranger.expand(descriptor, places, values);
      scores.forEach(({ merits, weights }, trait) => {
        if (merits && !Number.isNaN(weights[at]))
          merits[at] = correlations[trait](values) * (outside?.[rows[member]] ?? 1);
      });
    });
  }
}

/** One common variant would cost a pass over every sample's row. Those that may be constant or collapsed stay. */
async function withinMasks(arranger: Arranger, rows: number[], settings: Settings, bytes: number): Promise<number[]> {
  const rules = boundRules(settings.masks);
  const tallies = await arranger.tallies(rows, bytes);
  return rows.filter(
    (_, at) => tallies[at].minorCount <= settings.collapseMac || rules.some((holds) => holds(tallies[at])),
  );
}

/** Scores the reader's variants for each trait of a cohort. */
export async function scoreVariants(
  reader: VariantReader,
  model: GroupModel,
  context: JobContext,
  { outsideWeights, filtered, guarded, records, wholeOnly, masksOnly }: ScoringOptions,
): Promise<TraitScores[]> {
  const arena = kernelArena();
  const { count } = reader;
  const { splitCount } = model;
  const byDistance = context.settings.screen === 'dcsis';
  const scores = model.traitIndexes.map(() => ({
    states: filtered?.slice() ?? new Uint8Array(count),
    minorCounts: new Float64Array(count),
    excesses: new Float32Array(count),
    z: new Float64Array(count).fill(Number.NaN),
    weights: new Float64Array(count * splitCount).fill(Number.NaN),
    merits: byDistance ? new Float64Array(count * splitCount) : undefined,
  }));
  let rows = rowsWhere(scores[0].states, (state) => state === USED);
  const storeBytes = storeBytesOf(context.workBytes);

  const scoreLayout = async (layout: Layout, kept: LayoutRecords | undefined): Promise<void> => {
    const arranger = new Arranger(reader, layout);
    if (masksOnly) rows = await withinMasks(arranger, rows, context.settings, storeBytes);
    const subsamples = Array.from({ length: wholeOnly ? 1 : 1 + 2 * layout.splitCount }, (_, subsample) => subsample);
    const step = Math.ceil(RECORD_BYTES_AT_ONCE / (8 * subsamples.length * layout.shapes.record) / 128) * 128;
    for (let first = 0; first < rows.length; first += step) {
      await arena.scopeAsync(async () => {
        const group = await VariantGroup.load(
          arranger,
          layout,
          rows.slice(first, first + step),
          subsamples,
          storeBytes,
        );
        if (layout.firstSplit === 0) classify(group, context, scores);
        if (layout.firstSplit === 0 && guarded) await leaveOutTied(group, scores);
        if (kept) group.keep(kept);
        if (wholeOnly) return;
        if (model.synthetic) await weighSynthetic(group, model, context.settings, scores, outsideWeights);
        else weigh(group, splitCount, scores, outsideWeights);
        if (byDistance) await rankByDistance(group, splitCount, scores, outsideWeights);
      });
    }
  };
  for (const [at, layout] of model.layouts.slice(0, wholeOnly ? 1 : undefined).entries())
    await arena.scopeAsync(() => scoreLayout(layout, records?.[at]));
  return scores;
}

/** A mask is screened as a set of its own when it is tested, so the first reading's splits would go unused. */
export const screensLater = ({ masks, doubleCauchy }: Settings): boolean => masks.bounds !== undefined && !doubleCauchy;

export async function scoreChunk(job: ScoreJob): Promise<ChunkScores> {
  const { outsideWeights, filtered } = job;
  const reader = new VariantReader([job.genotypes], job.kind);
  const records = job.keepsRecords ? job.models.map((model) => allocateRecords(model, reader.count)) : undefined;
  const scores: (TraitScores | undefined)[] = [];
  const later = screensLater(job.settings);
  for (const [at, model] of job.models.entries()) {
    const options = {
      outsideWeights,
      filtered: filtered?.[at],
      records: records?.[at],
      wholeOnly: later,
      masksOnly: later,
    };
    const byTrait = await scoreVariants(reader, model, job, { ...options, guarded: job.settings.missingGuard });
    for (const [own, trait] of model.traitIndexes.entries()) scores[trait] = byTrait[own];
  }
  return { scores, records };
}
