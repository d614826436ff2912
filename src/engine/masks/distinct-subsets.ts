import { logCauchyCombination } from '../../stats/tails/cauchy.js';
import { statesKey } from '../missing/alike-traits.js';
import { type Settings, testsOf } from '../model/settings.js';
import { CONSTANT } from '../model/variant-state.js';
import type { TestedTrait } from '../screen/set-stages.js';
import type { SetRows } from '../test/set-rows.js';
import { type Subset, testSubsets } from '../test/subsets.js';
import { testCells } from '../test/test-columns.js';
import { copiesOf } from './mask-bounds.js';
import { tooFewAlleles } from './mask-options.js';

/** What became of a subset. Subsets with the same variants share one such object. */
export interface SubsetOutcome {
  readonly states: Uint8Array;
  readonly alleles: number;
  /** By place among the traits that were asked for, or why there is no test. */
  readonly tested: readonly TestedTrait[] | string;
}

/** Tests each distinct subset that has enough alleles, all on one reading. */
export async function testDistinct(
  set: SetRows,
  subsets: readonly Subset[],
  traits: readonly number[],
): Promise<SubsetOutcome[]> {
  const { settings, kind } = set.job;
  const tallies = await set.tallies();
  const known = new Map<string, { states: Uint8Array; alleles: number; tested: readonly TestedTrait[] | string }>();
  const testable: { subset: Subset; outcome: { tested: SubsetOutcome['tested'] } }[] = [];
  const outcomes = subsets.map((subset) => {
    const { states } = subset;
    const key = statesKey(states);
    const twin = known.get(key);
    if (twin) return twin;
    let [count, alleles] = [0, 0];
    for (let row = 0; row < states.length; row++) {
      if (states[row] >= CONSTANT) continue;
      count++;
      alleles += copiesOf(tallies[row], settings.masks.countsAlt);
    }
    const reason = count === 0 ? 'no variants' : kind.countsAlleles && tooFewAlleles(alleles, settings.masks);
    const outcome = { states, alleles, tested: reason || [] };
    if (!reason) testable.push({ subset, outcome });
    known.set(key, outcome);
    return outcome;
  });
  const results = await testSubsets(
    set,
    testable.map(({ subset }) => subset),
    traits,
  );
  for (const [at, { outcome }] of testable.entries()) outcome.tested = results[at];
  return outcomes;
}

/** The name of each test's own statistic. */
export const statisticsOf = (settings: Settings): string[] => testsOf(settings).map(({ statistics }) => statistics[0]);

/** ln p for each test, NaN where it has none. */
export function logPsOf(tested: TestedTrait, settings: Settings): number[] {
  const { cells } = testCells(tested, settings, () => null);
  return statisticsOf(settings).map((name) => -Math.LN10 * Number(cells[`mlog10p_${name}`] ?? Number.NaN));
}

/** The Cauchy combination of those that are numbers. One alone stands as it is. */
export function combineLogPs(logPs: readonly number[]): number {
  const known = logPs.filter((logP) => !Number.isNaN(logP));
  return known.length > 1 ? logCauchyCombination(known) : (known[0] ?? Number.NaN);
}

/** The place of the least, the first of equals, or −1 if none is a number. */
export function leastOf(values: readonly number[]): number {
  return values.indexOf(Math.min(...values.filter((value) => !Number.isNaN(value))));
}
