import { asksForMemory, reasonIfUntestable } from '../errors.js';
import type { SetData, SetTest, TestOutcome, TestSettings } from './set-test.js';
import { logCauchyCombination } from './tails/cauchy.js';

/** A set with more variants is cut into windows. It is fixed, so that no p depends on the memory. */
export const WINDOW = 1000;

const lacksMemory = (outcome: TestOutcome | string): boolean => typeof outcome === 'string' && asksForMemory(outcome);

/** Each test's outcome, or the reason why it has none. A test that others build on runs once. */
export async function runTests(
  tests: readonly SetTest[],
  data: SetData,
  settings: TestSettings,
): Promise<(TestOutcome | string)[]> {
  const known = new Map<SetTest, TestOutcome | string>();
  const runAll = async (some: readonly SetTest[]): Promise<(TestOutcome | string)[]> => {
    for (const test of some) {
      if (known.has(test)) continue;
      const parts = await runAll(test.buildsOn ?? []);
      // A part that lacks memory is not one that does not apply: leaving it out would change the p.
      const refused = parts.find(lacksMemory);
      known.set(test, refused ?? (await reasonIfUntestable(() => test.run(data, settings, parts))));
    }
    return some.map((test) => known.get(test) as TestOutcome | string);
  };
  return runAll(tests);
}

/** The fewest near-equal runs of at most `WINDOW`. */
export function cutIntoWindows<Item>(items: readonly Item[]): Item[][] {
  const count = Math.ceil(items.length / WINDOW);
  const edge = (at: number): number => Math.ceil((at * items.length) / count);
  return Array.from({ length: count }, (_, at) => items.slice(edge(at), edge(at + 1)));
}

/** The Cauchy combination of the windows that have a p, with the details of the strongest. */
export function combineWindows(outcomes: readonly (TestOutcome | string)[]): TestOutcome | string {
  const tested = outcomes.filter((outcome) => typeof outcome !== 'string');
  const refused = outcomes.find(lacksMemory);
  if (refused || tested.length === 0) return refused ?? outcomes[0];
  const best = tested.reduce((least, outcome) => (outcome.logP[0] < least.logP[0] ? outcome : least));
  const logP = logCauchyCombination(tested.map((outcome) => outcome.logP[0]));
  return { logP: [logP], details: best.details, windows: outcomes.length };
}

/** A test's outcome over windows, Cauchy-combined with that of its `besideWindows`, which may then be what drove it. */
export function withSplits(test: SetTest, windowed: TestOutcome, splits: TestOutcome | string): TestOutcome | string {
  if (typeof splits === 'string') return lacksMemory(splits) ? splits : windowed;
  const logP = logCauchyCombination([windowed.logP[0], splits.logP[0]]);
  const part = splits.logP[0] < windowed.logP[0] && {
    [`${test.statistics[0]}_part`]: test.besideWindows?.statistics[0],
  };
  return { ...windowed, logP: [logP], details: { ...windowed.details, ...part } as TestOutcome['details'] };
}
