import { reasonIfUntestable } from '../../errors.js';
import type { Genotypes } from '../../genotypes/chunk.js';
import { listedGenotypes } from '../../genotypes/listed.js';
import { kernelArena } from '../../kernels/kernels.js';
import { WINDOW } from '../../stats/run-tests.js';
import { BestVariants } from '../../stats/screens/best-variants.js';
import type { TestOutcome } from '../../stats/set-test.js';
import { burdenScores, type GuardedBurden } from '../effects/burden-scores.js';
import { alikeTraits } from '../missing/alike-traits.js';
import { formFor, type Merged } from '../missing/guarded-merge.js';
import { type GroupModel, splitCountOf } from '../model/group-model.js';
import type { Layout } from '../model/layout.js';
import { rankingLimits } from '../model/select-limits.js';
import { wholeSampleTestsOf } from '../model/settings.js';
import { CONSTANT, isRare, rowsWhere, USED } from '../model/variant-state.js';
import { allocateRecords, type LayoutRecords } from '../score/kept-records.js';
import { type JobContext, scoreVariants, type TraitScores } from '../score/score-job.js';
import type { Selection, TestedSplit, TestedTrait } from '../screen/set-stages.js';
import { Arranger } from '../sums/arranger.js';
import { mergeRare } from '../sums/merge-rare.js';
import { VariantReader } from '../sums/variant-reader.js';
import { selectByElasticNet } from './elastic-net-selection.js';
import { type Request, serve } from './requests.js';
import { offerScored, type SetRows } from './set-rows.js';
import { SplitTest } from './split-test.js';
import { WholeSample } from './whole-sample.js';

/** Some of a set's variants, tested as a set of their own: all of them, a mask, or all but one. */
export interface Subset {
  readonly name: string;
  /** By row. It holds those that are used or rare. */
  readonly states: Uint8Array;
  /** For each trait that is tested, what screening selected. Without them the subset is screened here, if need be. */
  readonly selections?: readonly Selection[][];
}

/** The set's variants, followed by the one that each subset's rare variants merge into. */
interface WithMerged {
  readonly reader: VariantReader;
  readonly outsideWeights: Float64Array | undefined;
  readonly records: readonly LayoutRecords[] | undefined;
  /** By trait, for the merged variants alone. */
  readonly scores: readonly TraitScores[];
  /** By subset, its place among those, if it has one that varies. */
  readonly places: readonly (number | undefined)[];
}

/** One trait's tests, as they are filled in. */
interface TraitWork {
  readonly trait: number;
  readonly selections: Selection[];
  readonly tests: (SplitTest | undefined)[];
  failure?: string;
  outcomes: (TestOutcome | string)[];
}

const isUsed = (state: number): boolean => state === USED;

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** By subset, what its rare variants merge into. Bounds above the collapsing count leave masks the same one. */
async function mergeSubsets(
  set: SetRows,
  subsets: readonly Subset[],
  traits: readonly number[],
): Promise<(Merged | undefined)[]> {
  const known = new Map<string, Merged>();
  const merged: (Merged | undefined)[] = [];
  for (const { states } of subsets) {
    const rare = rowsWhere(states, isRare);
    const key = rare.join();
    if (rare.length > 0 && !known.has(key)) known.set(key, await mergeRare(set, rare, states, traits));
    merged.push(known.get(key));
  }
  return merged;
}

async function withMergedRare(
  set: SetRows,
  subsets: readonly Subset[],
  merged: readonly (Merged | undefined)[],
  trait: number,
): Promise<WithMerged> {
  const { job, model, reader, records } = set;
  const { genotypes, kind, outsideWeights } = job;
  const known = new Map<Merged | undefined, number>();
  const parts: Genotypes[] = [];
  const weights: number[] = [];
  const places: (number | undefined)[] = [];
  for (const [at, own] of merged.entries()) {
    if (own && !known.has(own)) {
      const rare = rowsWhere(subsets[at].states, isRare);
      known.set(own, parts.push(listedGenotypes([formFor(own, trait)], kind.sampleCount)) - 1);
      if (outsideWeights) weights.push(rare.reduce((sum, row) => sum + outsideWeights[row], 0) / rare.length);
    }
    places.push(known.get(own));
  }
  if (parts.length === 0) return { reader, outsideWeights, records, scores: [], places };
  const weight = outsideWeights && Float64Array.from(weights);
  const own = records && allocateRecords(model, parts.length);
  const scores = await scoreVariants(new VariantReader(parts, kind), model, job, {
    outsideWeights: weight,
    records: own,
    wholeOnly: !job.settings.doubleCauchy && subsets.every(({ states }) => rowsWhere(states, isUsed).length < WINDOW),
  });
  return {
    reader: new VariantReader([...genotypes, ...parts], kind),
    outsideWeights: outsideWeights && weight && joined(outsideWeights, weight),
    records: own && records.map((others, layout) => joined(others, own[layout])),
    scores,
    places: places.map((place) => (scores[0].states[place ?? 0] === CONSTANT ? undefined : place)),
  };
}

/** The merged variant competes for a place as the set's last variant. */
function offerMerged(
  selections: readonly Selection[],
  limits: readonly number[],
  scores: TraitScores,
  place: number,
  row: number,
): Selection[] {
  const best = selections.map(({ rows, merits, weights }, split) => {
    const own = new BestVariants(Math.max(limits[split], rows.length));
    for (const [at, other] of rows.entries()) own.offer(other, merits[at], weights[at]);
    return own;
  });
  offerScored(best, scores, place, row);
  return best;
}

/** In what leaves this file, any merged variant is the row `count`, the one after the set's own. */
function tallyUsage(selections: readonly Selection[], count: number, hasMerged: boolean): TestedTrait['usage'] {
  const times = new Uint32Array(count + Number(hasMerged));
  const weightSums = new Float64Array(times.length);
  for (const { rows, weights } of selections) {
    for (let at = 0; at < rows.length; at++) {
      times[Math.min(rows[at], count)]++;
      weightSums[Math.min(rows[at], count)] += weights[at];
    }
  }
  return { times, weightSums };
}

function withOneMergedRow(outcome: TestOutcome | string, count: number): TestOutcome | string {
  if (typeof outcome === 'string' || !outcome.details) return outcome;
  const details = Object.entries(outcome.details).map(([name, value]) => [
    name,
    Array.isArray(value) ? value.map((row) => Math.min(row, count)) : value,
  ]);
  return { ...outcome, details: Object.fromEntries(details) };
}

async function planSplits(
  job: JobContext,
  model: GroupModel,
  arranger: Arranger,
  layout: Layout,
  work: TraitWork,
): Promise<SplitTest[]> {
  const planned: SplitTest[] = [];
  for (let split = 0; split < splitCountOf(model, layout); split++) {
    const number = layout.firstSplit + split;
    if (job.settings.screen === 'enet') {
      const survivors = work.selections[number];
      const selected = await reasonIfUntestable(() =>
        selectByElasticNet(job, model, arranger, layout, split, work.trait, survivors),
      );
      if (typeof selected === 'string') {
        work.failure = selected;
        return [];
      }
      work.selections[number] = selected;
    }
    if (work.selections[number].weights.every((weight) => weight === 0)) continue;
    const test = new SplitTest(job, model, layout, split, work.trait, work.selections[number]);
    work.tests[number] = test;
    planned.push(test);
  }
  return planned;
}

interface SubsetWork {
  readonly name: string;
  /** Those of the tests on the whole sample. */
  readonly rows: readonly number[];
  readonly isSplit: boolean;
  readonly works: readonly TraitWork[];
}

async function planSubset(
  set: SetRows,
  { name, states, selections: given }: Subset,
  traits: readonly number[],
  scores: WithMerged['scores'],
  place: number | undefined,
): Promise<SubsetWork> {
  const { settings } = set.job;
  const used = rowsWhere(states, isUsed);
  const mergedRow = states.length + (place ?? 0);
  const rows = settings.wholeSampleTests.length === 0 ? [] : place === undefined ? used : [...used, mergedRow];
  // Unless it was asked for, the double Cauchy test runs only beside the windows of a large set.
  const isSplit = settings.doubleCauchy || (rows.length > WINDOW && settings.splittingTest !== undefined);
  const works: TraitWork[] = [];
  for (const [at, trait] of traits.entries()) {
    let selections = isSplit ? (given?.[at] ?? (await set.selections(used, trait))) : [];
    if (isSplit && place !== undefined)
      selections = offerMerged(selections, rankingLimits(set.model, settings), scores[trait], place, mergedRow);
    works.push({ trait, selections, tests: [], outcomes: [] });
  }
  return { name, rows, isSplit, works };
}

async function burdensOf(
  set: SetRows,
  subsets: readonly Subset[],
  traits: readonly number[],
): Promise<GuardedBurden[][]> {
  const { job, model, reader } = set;
  if (!job.kind.countsAlleles || !wholeSampleTestsOf(job.settings).some((test) => test.needsBurden)) return [];
  const lists = subsets.map(({ states }) => rowsWhere(states, (state) => state < CONSTANT));
  return burdenScores(job, model, reader, await set.tallies(), lists, traits);
}

/** Every test of each subset, by subset and then in the order of `traits`. */
export async function testSubsets(
  set: SetRows,
  subsets: readonly Subset[],
  traits: readonly number[],
): Promise<TestedTrait[][]> {
  if (subsets.length === 0) return [];
  const merged = await mergeSubsets(set, subsets, traits);
  const fills = (trait: number): boolean[] => merged.map((own) => own?.tiedTraits.includes(trait) ?? false);
  const results = subsets.map((): TestedTrait[] => []);
  for (const alike of alikeTraits(traits, (trait) => fills(trait).join())) {
    const places = alike.map((trait) => traits.indexOf(trait));
    const own = subsets.map(({ selections, ...subset }) => ({
      ...subset,
      selections: selections && places.map((place) => selections[place]),
    }));
    const rows = fills(alike[0]).includes(true) ? set.withFractions() : set;
    for (const [subset, tested] of (await testAlike(rows, own, merged, alike)).entries())
      for (const [at, place] of places.entries()) results[subset][place] = tested[at];
  }
  return results;
}

/** The same for traits that take one form of each merged variant. They share one decoding and their sums. */
async function testAlike(
  set: SetRows,
  subsets: readonly Subset[],
  merged: readonly (Merged | undefined)[],
  traits: readonly number[],
): Promise<TestedTrait[][]> {
  const { job, model } = set;
  const { reader, outsideWeights, records, scores, places } = await withMergedRare(set, subsets, merged, traits[0]);
  const burdens = await burdensOf(set, subsets, traits);
  const tests = wholeSampleTestsOf(job.settings);
  const plans: SubsetWork[] = [];
  for (const [at, subset] of subsets.entries()) plans.push(await planSubset(set, subset, traits, scores, places[at]));

  for (const [deal, layout] of model.layouts.entries()) {
    await kernelArena().scopeAsync(async () => {
      const arranger = new Arranger(reader, layout);
      const shared = { job, model, arranger, outsideWeights, kept: records?.[deal], traits };
      const wholes = plans.map(({ name, rows }, at) =>
        deal === 0 && rows.length > 0
          ? new WholeSample({ ...shared, name, burdens: burdens[at] }, rows, tests)
          : undefined,
      );
      const requests: Request[] = wholes.flatMap((whole) => whole?.requests ?? []);
      for (const work of plans.flatMap(({ isSplit, works }) => (isSplit ? works : [])))
        requests.push(...(await planSplits(job, model, arranger, layout, work)));
      // Requests for the same subsample lie side by side, so that they stay together if the list has to be divided.
      requests.sort(
        (a, b) =>
          a.subsample - b.subsample || (a.needsCorrelation ? 0 : a.rows[0]) - (b.needsCorrelation ? 0 : b.rows[0]),
      );
      await serve(arranger, layout, requests, job.workBytes, records?.[deal]);
      for (const [subset, whole] of wholes.entries())
        for (const [at, outcomes] of (await whole?.outcomes())?.entries() ?? [])
          plans[subset].works[at].outcomes = outcomes;
    });
  }

  const { count } = set.reader;
  return plans.map(({ works }, subset) => {
    const place = places[subset];
    return works.map(({ trait, selections, tests, failure, outcomes }, at) => ({
      splits: selections.map(({ rows }, split): TestedSplit => ({ selected: rows.length, logPs: tests[split]?.logPs })),
      failure: failure ?? tests.find((test) => test?.failure)?.failure,
      usage: tallyUsage(selections, count, place !== undefined),
      mergedZ: place === undefined ? undefined : scores[trait].z[place],
      isFilled: merged[subset]?.tiedTraits.includes(trait) || burdens[subset]?.[at].isFilled,
      outcomes: outcomes.map((outcome) => withOneMergedRow(outcome, count)),
    }));
  });
}
