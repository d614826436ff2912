import { InputError } from '../../errors.js';
import { checkChoice, checkInteger, checkRange } from '../../option-checks.js';
import { FIRST_RULES } from '../../results/rules.js';
import { type AnyTest, isSplitting, type SetTest, type SplittingTest } from '../../stats/set-test.js';
import type { QuadraticTail } from '../../stats/tails/quadratic-form.js';
import { SET_TESTS, TESTS } from '../../stats/tests/registry.js';
import {
  hasMasks,
  MASKED_TESTS,
  type MaskOptions,
  type MaskSettings,
  resolveMaskSettings,
} from '../masks/mask-options.js';
import type { TestOptions } from './test-options.js';

/** Test options, checked and with every default filled in. Plain data, for workers and checkpoints. */
export interface Settings {
  /** Whether a test that splits the samples was asked for by name. */
  readonly doubleCauchy: boolean;
  /** The test that splits the samples, asked for or run beside another's windows. */
  readonly splittingTest: string | undefined;
  readonly wholeSampleTests: readonly string[];
  readonly splits: number;
  readonly trainFraction: number;
  readonly select: number | undefined;
  readonly screen: 'sis' | 'dcsis' | 'enet' | 'none' | 'custom';
  readonly gammas: readonly number[];
  readonly repeats: number;
  readonly seed: number;
  /** The penalty of Rothman's estimate, where that replaces the sample correlation. */
  readonly penalty: number | 'cv' | undefined;
  readonly tail: QuadraticTail;
  readonly maxResamples: number;
  readonly saddlepoint: boolean;
  /** Whether the step is for binomial and Poisson scores alone, one at a time. */
  readonly singleSteps: boolean;
  readonly law: 'exact' | 'asymptotic';
  /** For a scan that the first release began: it has that release's columns, and by default its law and steps. */
  readonly firstRules: boolean;
  readonly collapseMac: number;
  /** Whether missing calls that are tied to a trait are looked for. A reference panel has no trait. */
  readonly missingGuard: boolean;
  readonly masks: MaskSettings;
}

export const DEFAULT_SELECT = 500;

function parseTests(options: TestOptions): string[] {
  const { tests = hasMasks(options) ? MASKED_TESTS : ['dc'], weights } = options;
  if (tests.length === 0) throw new InputError('--tests names no test. Give at least one, such as dc.');
  for (const name of tests) {
    checkChoice('--tests', name, [...TESTS.keys()]);
    if (SET_TESTS.get(name)?.needsWeights && weights === undefined) {
      throw new InputError(`The test ${name} needs variant weights. Give them with --weights.`);
    }
  }
  return [...new Set(tests)];
}

function parseGammas(gammas: readonly number[]): number[] {
  const wrong = gammas.find((gamma) => gamma !== 1 && !(Number.isInteger(gamma) && gamma >= 2 && gamma <= 1000));
  if (gammas.length === 0 || wrong !== undefined) {
    throw new InputError(`--gammas takes whole numbers from 1 to 1000, such as 1,2,4,6,42, not "${wrong ?? ''}".`);
  }
  return [...new Set(gammas)];
}

function parsePenalty(correlation: string): Settings['penalty'] {
  if (correlation === 'sample') return undefined;
  if (correlation === 'pdsoft-cv') return 'cv';
  const penalty = Number(/^pdsoft:(.+)$/.exec(correlation)?.[1]);
  if (penalty >= 0 && penalty <= 1) return penalty;
  throw new InputError(
    `--correlation takes sample, pdsoft-cv or pdsoft:PENALTY with a penalty from 0 to 1, not "${correlation}".`,
  );
}

export function resolveSettings(options: TestOptions & MaskOptions): Settings {
  const { screen = 'sis', select } = options;
  const tests = parseTests(options);
  const wholeSampleTests = tests.filter((name) => SET_TESTS.has(name));
  const beside = wholeSampleTests.map((name) => SET_TESTS.get(name)?.besideWindows?.statistics[0]);
  const firstRules = 'rules' in options && options.rules === FIRST_RULES;
  const spa = checkChoice('--spa', options.spa ?? 'auto', ['auto', 'single', 'off']);
  const guard = checkChoice('--missing-guard', options.missingGuard ?? (firstRules ? 'off' : 'on'), ['on', 'off']);
  return {
    doubleCauchy: wholeSampleTests.length < tests.length,
    splittingTest: tests.find((name) => !SET_TESTS.has(name)) ?? beside.find((name) => name),
    wholeSampleTests,
    splits: checkInteger('--splits', options.splits ?? 10, 1, 500),
    trainFraction: checkRange('--train-fraction', options.trainFraction ?? 0.5, 0.05, 0.95),
    select: select === undefined ? undefined : checkInteger('--select', select, 1, 1_000_000),
    screen: typeof screen === 'function' ? 'custom' : checkChoice('--screen', screen, ['sis', 'dcsis', 'enet', 'none']),
    gammas: parseGammas(options.gammas ?? [1, 2, 4, 6, 42]),
    repeats: checkInteger('--repeats', options.repeats ?? 1, 1, 1000),
    seed: checkInteger('--seed', options.seed ?? 1, 0, Number.MAX_SAFE_INTEGER),
    penalty: parsePenalty(options.correlation ?? 'sample'),
    tail: checkChoice('--tail', options.tail ?? 'contour', ['contour', 'davies']),
    maxResamples: checkInteger('--max-resamples', options.maxResamples ?? 100_000, 10, 1e9),
    saddlepoint: spa !== 'off',
    singleSteps: spa === 'single' || firstRules,
    law: checkChoice('--law', options.law ?? (firstRules ? 'asymptotic' : 'exact'), ['exact', 'asymptotic']),
    firstRules,
    collapseMac: checkRange('--collapse-mac', options.collapseMac ?? 10, 0, 1e7),
    missingGuard: guard === 'on' && !('sumstats' in options && options.sumstats !== undefined),
    masks: resolveMaskSettings(options, tests, firstRules),
  };
}

export function wholeSampleTestsOf({ wholeSampleTests }: Settings): SetTest[] {
  return wholeSampleTests.map((name) => SET_TESTS.get(name) as SetTest);
}

export function splittingTestOf({ splittingTest }: Settings): SplittingTest | undefined {
  const test = splittingTest === undefined ? undefined : TESTS.get(splittingTest);
  return test && isSplitting(test) ? test : undefined;
}

/** The tests that were asked for, in the order of their columns. */
export function testsOf(settings: Settings): AnyTest[] {
  const splitting = settings.doubleCauchy ? splittingTestOf(settings) : undefined;
  return [...(splitting ? [splitting] : []), ...wholeSampleTestsOf(settings)];
}

/** Whether results may name any variant of a set, so that all are read again with their labels. */
export const namesAllVariants = ({ masks }: Settings): boolean =>
  masks.bounds !== undefined || masks.followUp !== undefined;
