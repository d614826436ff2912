import { listedGenotypes } from '../../genotypes/listed.js';
import { kernelArena } from '../../kernels/kernels.js';
import {
  combineLogPs,
  leastOf,
  logPsOf,
  type SubsetOutcome,
  statisticsOf,
  testDistinct,
} from '../masks/distinct-subsets.js';
import { formFor } from '../missing/guarded-merge.js';
import { CONSTANT, isRare, rowsWhere, UNLISTED, USED } from '../model/variant-state.js';
import { storeBytesOf } from '../run/work-memory.js';
import type { TestedTrait } from '../screen/set-stages.js';
import { Arranger } from '../sums/arranger.js';
import { mergeRare } from '../sums/merge-rare.js';
import { VariantReader } from '../sums/variant-reader.js';
import { SetRows } from '../test/set-rows.js';
import type { Subset } from '../test/subsets.js';
import { modelGiven } from './given-column.js';

/** A row's strongest test, run again. A ln p is NaN where nothing is left to test. */
export interface FollowUp {
  readonly test: string;
  readonly givenLead: number;
  /** By row, for the variants that were left out. */
  readonly without: ReadonlyMap<number, number>;
}

/** One of the subsets whose Cauchy combination is a row. Most rows have one. */
export interface RowPart extends Subset {
  readonly tested: TestedTrait | string;
}

/** Each variant costs a whole test. Past this many that are not collapsed, or this many in all, only the strongest do. */
const MOST_UNCOLLAPSED = 200;
const MOST_VARIANTS = 2000;
const STRONGEST = 100;
const LEFT_OUT_AT_ONCE = 8;

const without = (states: Uint8Array, rows: readonly number[]): Uint8Array => {
  const left = states.slice();
  for (const row of rows) left[row] = UNLISTED;
  return left;
};

/** The greatest |z| first. */
export const bySize = (rows: readonly number[], z: Float64Array): number[] =>
  rows.toSorted((a, b) => Math.fround(Math.abs(z[b])) - Math.fround(Math.abs(z[a])) || a - b);

function combinedLogP(set: SetRows, outcomes: readonly SubsetOutcome[], test: number): number {
  const { settings } = set.job;
  return combineLogPs(
    [...new Set(outcomes)].map(({ tested }) =>
      typeof tested === 'string' ? Number.NaN : logPsOf(tested[0], settings)[test],
    ),
  );
}

/** The lead is the one that `lead_variant` names: a variant, or the collapsed one with all its members. */
async function givenLead(
  set: SetRows,
  trait: number,
  parts: readonly RowPart[],
  leading: number,
): Promise<SubsetOutcome[]> {
  const { job, model, reader } = set;
  const { states, tested } = parts[leading];
  const { z } = (await set.scores())[trait];
  const [strongest] = bySize(
    rowsWhere(states, (state) => state === USED),
    z,
  );
  const { mergedZ } = tested as TestedTrait;
  const isMerged = strongest === undefined || Math.abs(mergedZ ?? 0) > Math.abs(z[strongest]);
  const leads = isMerged ? rowsWhere(states, isRare) : [strongest];
  const merged = leads.length > 1 ? await mergeRare(set, leads, states, [trait]) : undefined;
  const { kind } = (merged?.filled ? set.withFractions() : set).job;
  const source = merged
    ? new VariantReader([listedGenotypes([formFor(merged, trait)], kind.sampleCount)], kind)
    : reader;
  const [layout] = model.layouts;
  const column = await kernelArena().scopeAsync(() =>
    new Arranger(source, layout).values(leads.length > 1 ? [0] : leads, layout.places, storeBytesOf(job.workBytes)),
  );
  const given = new SetRows(job, modelGiven(model, trait, column, job.settings), undefined);
  // The lead's twins no longer vary.
  const [now] = await given.scores();
  const gone = [...leads, ...rowsWhere(now.states, (state) => state === CONSTANT)];
  return testDistinct(
    given,
    parts.map((part) => ({ name: part.name, states: without(part.states, gone) })),
    [0],
  );
}

async function leaveEachOut(
  set: SetRows,
  trait: number,
  parts: readonly RowPart[],
  test: number,
): Promise<Map<number, number>> {
  const union = parts[0].states.map((_, row) => Math.min(...parts.map(({ states }) => states[row])));
  const all = rowsWhere(union, (state) => state < CONSTANT);
  const isSmall = all.length <= MOST_VARIANTS && all.filter((row) => union[row] === USED).length <= MOST_UNCOLLAPSED;
  const rows = isSmall ? all : bySize(all, (await set.scores())[trait].z).slice(0, STRONGEST);
  const logPs = new Map<number, number>();
  for (let first = 0; first < rows.length; first += LEFT_OUT_AT_ONCE) {
    const batch = rows.slice(first, first + LEFT_OUT_AT_ONCE);
    const subsets = batch.flatMap((row) =>
      parts.map(({ name, states }) => ({ name, states: states[row] < CONSTANT ? without(states, [row]) : states })),
    );
    const outcomes = await testDistinct(set, subsets, [trait]);
    for (const [at, row] of batch.entries())
      logPs.set(row, combinedLogP(set, outcomes.slice(at * parts.length, (at + 1) * parts.length), test));
  }
  return logPs;
}

/** Undefined unless some test of the row has a p below `--follow-up`. `leading` is the part whose lead is the row's. */
export async function followUp(
  set: SetRows,
  trait: number,
  parts: readonly RowPart[],
  leading: number,
): Promise<FollowUp | undefined> {
  const { settings } = set.job;
  if (settings.masks.followUp === undefined) return undefined;
  const byPart = parts.flatMap(({ tested }) => (typeof tested === 'string' ? [] : [logPsOf(tested, settings)]));
  const names = statisticsOf(settings);
  const logPs = names.map((_, test) => combineLogPs(byPart.map((own) => own[test])));
  const test = leastOf(logPs);
  if (!(logPs[test] < Math.log(settings.masks.followUp))) return undefined;
  return {
    test: names[test],
    givenLead: combinedLogP(set, await givenLead(set, trait, parts, leading), test),
    without: await leaveEachOut(set, trait, parts, test),
  };
}
