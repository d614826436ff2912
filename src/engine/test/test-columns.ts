import { type Cell, type Column, setP } from '../../results/table.js';
import { withSplits } from '../../stats/run-tests.js';
import { type AnyTest, isSplitting, type SplittingTest, type TestOutcome } from '../../stats/set-test.js';
import { type Settings, testsOf } from '../model/settings.js';
import type { TestedTrait } from '../screen/set-stages.js';

// Each test's columns and cells follow from what it declares.

export const columnsOf = (type: Column['type'], ...names: string[]): Column[] => names.map((name) => ({ name, type }));

function statisticsOf(test: AnyTest, settings: Settings): readonly string[] {
  return isSplitting(test) ? [...test.statistics, ...test.moreStatistics(settings)] : test.statistics;
}

const resamples = (test: AnyTest): boolean => !isSplitting(test) && test.resamples === true;

/** The first release had none of these, so its scans go on without. */
const detailsOf = (test: AnyTest, settings: Settings): [string, NonNullable<AnyTest['details']>[string]][] =>
  settings.firstRules ? [] : Object.entries(test.details ?? {});

export function pColumns(settings: Settings): Column[] {
  return testsOf(settings).flatMap((test) => {
    const [name, ...parts] = statisticsOf(test, settings);
    return [
      ...columnsOf('p', `p_${name}`),
      ...columnsOf('real', `mlog10p_${name}`),
      ...columnsOf('p', ...parts.map((part) => `p_${part}`)),
      ...(resamples(test) ? columnsOf('integer', `draws_${name}`, `at_floor_${name}`) : []),
    ];
  });
}

export function detailColumns(settings: Settings): Column[] {
  return testsOf(settings)
    .flatMap((test) => detailsOf(test, settings))
    .map(([name, type]) => ({ name, type: type === 'variants' ? 'text' : type }));
}

function outcomeOf(test: AnyTest, tested: TestedTrait | undefined, settings: Settings): TestOutcome | string {
  const concluded = (splitting: SplittingTest): TestOutcome | string =>
    tested?.failure ?? splitting.conclude(tested?.splits.map(({ logPs }) => logPs) ?? [], settings);
  if (isSplitting(test)) return concluded(test);
  const place = testsOf(settings).indexOf(test) - Number(settings.doubleCauchy);
  const outcome = tested?.outcomes[place] ?? 'no variant varies';
  if (typeof outcome === 'string' || !outcome.windows || !test.besideWindows) return outcome;
  return withSplits(test, outcome, concluded(test.besideWindows));
}

export interface TestCells {
  readonly cells: Record<string, Cell>;
  readonly details: Record<string, Cell>;
  /** Why each test that has no p has none. */
  readonly reasons: string[];
}

export function testCells(
  tested: TestedTrait | undefined,
  settings: Settings,
  nameOf: (row: number) => string | null,
): TestCells {
  const { cells, details, reasons }: TestCells = { cells: {}, details: {}, reasons: [] };
  const tests = testsOf(settings);
  for (const test of tests) {
    const outcome = outcomeOf(test, tested, settings);
    const { logP = [], resampling, details: own }: Partial<TestOutcome> = typeof outcome === 'string' ? {} : outcome;
    const statistics = statisticsOf(test, settings);
    const [name] = statistics;
    for (const [part, statistic] of statistics.entries()) setP(cells, statistic, logP[part]);
    if (resamples(test)) {
      cells[`draws_${name}`] = resampling?.draws ?? null;
      cells[`at_floor_${name}`] = resampling ? Number(resampling.atFloor) : null;
    }
    for (const [column] of detailsOf(test, settings)) {
      const value = own?.[column] ?? null;
      details[column] = typeof value === 'object' && value ? value.map(nameOf).join(',') : value;
    }
    if (cells[`p_${name}`] !== null) continue;
    const reason = typeof outcome === 'string' ? outcome : 'p could not be computed';
    reasons.push(tests.length === 1 ? reason : `${name}: ${reason}`);
  }
  return { cells, details, reasons };
}
