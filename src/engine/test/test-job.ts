import { reasonIfUntestable } from '../../errors.js';
import type { Genotypes } from '../../genotypes/chunk.js';
import { kernelArena } from '../../kernels/kernels.js';
import { WINDOW } from '../../stats/run-tests.js';
import { BestVariants } from '../../stats/screens/best-variants.js';
import type { TestOutcome } from '../../stats/set-test.js';
import { type GroupModel, splitCountOf } from '../model/group-model.js';
import type { Layout } from '../model/layout.js';
import { rankingLimits } from '../model/select-limits.js';
import { wholeSampleTestsOf } from '../model/settings.js';
import { CONSTANT, isRare, USED } from '../model/variant-state.js';
import { allocateRecords, type KeptRecords, type LayoutRecords } from '../score/kept-records.js';
import { type JobContext, scoreVariants, type TraitScores } from '../score/score-job.js';
import type { Selection, TestedSplit, TestedTrait } from '../screen/set-stages.js';
import { Arranger } from '../sums/arranger.js';
import { mergeRare } from '../sums/merge-rare.js';
import { VariantReader } from '../sums/variant-reader.js';
import { selectByElasticNet } from './elastic-net-selection.js';
import { unpackSelections } from './packed-selections.js';
import { serve } from './requests.js';
import { SplitTest } from './split-test.js';
import { WholeSample } from './whole-sample.js';

export interface TestJob extends JobContext {
  readonly name: string;
  readonly genotypes: readonly Genotypes[];
  readonly outsideWeights: Float64Array | undefined;
  readonly records: KeptRecords['values'] | undefined;
  /** By trait; undefined for one that is not to be tested. */
  readonly traits: readonly ({ readonly selections: Float64Array; readonly states: Uint8Array } | undefined)[];
}

/** A set's variants for one cohort. If its rare ones merge into one that varies, that is the last row. */
interface SetVariants {
  readonly reader: VariantReader;
  readonly outsideWeights: Float64Array | undefined;
  readonly merged: readonly TraitScores[] | undefined;
  readonly records: readonly LayoutRecords[] | undefined;
}

/** One trait's tests, as they are filled in. */
interface TraitWork {
  readonly trait: number;
  readonly selections: Selection[];
  readonly tests: (SplitTest | undefined)[];
  failure?: string;
  outcomes: (TestOutcome | string)[];
}

function rowsWhere(states: Uint8Array, wanted: (state: number) => boolean): number[] {
  const rows: number[] = [];
  for (let row = 0; row < states.length; row++) if (wanted(states[row])) rows.push(row);
  return rows;
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

async function withMergedRare(
  job: TestJob,
  model: GroupModel,
  states: Uint8Array,
  records: SetVariants['records'],
): Promise<SetVariants> {
  const { genotypes, kind, outsideWeights } = job;
  const plain = { reader: new VariantReader(genotypes, kind), outsideWeights, merged: undefined, records };
  const rare = rowsWhere(states, isRare);
  if (rare.length === 0) return plain;
  const matrix = await mergeRare(plain.reader, rare, states);
  const weight =
    outsideWeights && Float64Array.of(rare.reduce((sum, row) => sum + outsideWeights[row], 0) / rare.length);
  const own = records && allocateRecords(model, 1);
  const merged = await scoreVariants(new VariantReader([matrix], kind), model, job, {
    outsideWeights: weight,
    records: own,
  });
  if (merged[0].states[0] === CONSTANT) return plain;
  return {
    reader: new VariantReader([...genotypes, matrix], kind),
    outsideWeights: outsideWeights && weight && joined(outsideWeights, weight),
    merged,
    records: own && records.map((others, layout) => joined(others, own[layout])),
  };
}

/** The merged variant competes for a place as the set's last variant. */
function offerMerged(
  selections: readonly Selection[],
  limits: readonly number[],
  row: number,
  scores: TraitScores,
): Selection[] {
  return selections.map((selection, split) => {
    const weight = scores.weights[split];
    if (Number.isNaN(weight)) return selection;
    const best = new BestVariants(Math.max(limits[split], selection.rows.length));
    for (const [at, other] of selection.rows.entries()) best.offer(other, selection.merits[at], selection.weights[at]);
    best.offer(row, scores.merits?.[split] ?? Math.abs(weight), weight);
    return best;
  });
}

function tallyUsage(selections: readonly Selection[], rowCount: number): TestedTrait['usage'] {
  const times = new Uint32Array(rowCount);
  const weightSums = new Float64Array(rowCount);
  for (const { rows, weights } of selections) {
    for (let at = 0; at < rows.length; at++) {
      times[rows[at]]++;
      weightSums[rows[at]] += weights[at];
    }
  }
  return { times, weightSums };
}

async function planSplits(
  job: TestJob,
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

async function testGroup(job: TestJob, number: number, results: (TestedTrait | undefined)[]): Promise<void> {
  const model = job.models[number];
  const screened = model.traitIndexes.map((index) => job.traits[index]);
  const states = screened.find((trait) => trait)?.states;
  if (!states) return;
  const { reader, outsideWeights, merged, records } = await withMergedRare(job, model, states, job.records?.[number]);
  const works = screened.flatMap((own, trait): TraitWork[] => {
    if (!own) return [];
    const ranked = unpackSelections(own.selections);
    const selections = merged
      ? offerMerged(ranked, rankingLimits(model, job.settings), states.length, merged[trait])
      : ranked;
    return [{ trait, selections, tests: [], outcomes: [] }];
  });

  const tests = wholeSampleTestsOf(job.settings);
  const rows = rowsWhere(states, (state) => tests.length > 0 && state === USED).concat(merged ? [states.length] : []);
  // Unless it was asked for, the double Cauchy test runs only beside the windows of a large set.
  const splitting = job.settings.doubleCauchy || rows.length > WINDOW ? works : [];

  for (const [deal, layout] of model.layouts.entries()) {
    await kernelArena().scopeAsync(async () => {
      const arranger = new Arranger(reader, layout);
      const splitTests: SplitTest[] = [];
      for (const work of splitting) splitTests.push(...(await planSplits(job, model, arranger, layout, work)));
      const traits = works.map(({ trait }) => trait);
      const set = { job, name: job.name, model, arranger, outsideWeights, kept: records?.[deal], traits };
      const whole = deal === 0 && tests.length > 0 && rows.length > 0 ? new WholeSample(set, rows, tests) : undefined;
      // Requests for the same subsample lie side by side, so that they stay together if the list has to be divided.
      const requests = [...(whole?.requests ?? []), ...splitTests];
      requests.sort(
        (a, b) =>
          a.subsample - b.subsample || (a.needsCorrelation ? 0 : a.rows[0]) - (b.needsCorrelation ? 0 : b.rows[0]),
      );
      await serve(arranger, layout, requests, job.workBytes, records?.[deal]);
      for (const [at, outcomes] of (await whole?.outcomes())?.entries() ?? []) works[at].outcomes = outcomes;
    });
  }

  for (const { trait, selections, tests, failure, outcomes } of works) {
    const splits = selections.map(
      ({ rows }, split): TestedSplit => ({ selected: rows.length, logPs: tests[split]?.logPs }),
    );
    results[model.traitIndexes[trait]] = {
      splits,
      failure: failure ?? tests.find((test) => test?.failure)?.failure,
      usage: tallyUsage(selections, reader.count),
      mergedZ: merged?.[trait].z[0],
      outcomes,
    };
  }
}

/** Every test of one set, by trait. */
export async function testSet(job: TestJob): Promise<(TestedTrait | undefined)[]> {
  const results = job.traits.map((): TestedTrait | undefined => undefined);
  for (const number of job.models.keys()) await testGroup(job, number, results);
  return results;
}
