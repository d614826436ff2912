import { InputError } from '../errors.js';
import type { Log } from '../log.js';
import type { Family } from '../stats/null-models/null-model.js';
import { listSome } from '../tables/column-names.js';
import { describeCell, notANumber } from './covariates.js';
import { warnOfCodes } from './missing-codes.js';
import type { SampleIndex } from './samples/sample-index.js';
import type { ValueColumn } from './value-column.js';

export interface Outcome {
  readonly family: Family;
  /** Follows the analysed samples. 0 or 1 for a binomial trait. */
  readonly values: Float64Array;
  readonly cases?: number;
  /** The log has warned that some values look like codes for a missing one, which would explain an odd shape. */
  readonly mayHoldCodes?: boolean;
  /** For the log: the family and, for a binomial trait, its coding and counts. */
  readonly description: string;
}

/** Each word's meaning: 1 for a case. */
const STATUS_WORDS: ReadonlyMap<string, number> = new Map([
  ...['case', 'cases', 'yes', 'y', 'true', 't', 'affected', 'positive', 'present'].map((word) => [word, 1] as const),
  ...['control', 'controls', 'ctrl', 'no', 'n', 'false', 'f', 'unaffected', 'negative', 'absent', 'healthy'].map(
    (word) => [word, 0] as const,
  ),
]);

/** One of a trait's distinct values, with the first sample that has it. */
interface Value {
  readonly key: number | string;
  readonly sample: number;
  count: number;
}

/** Enough to tell a binary trait with stray values from a continuous one. */
const MOST_VALUES = 20;

function keyAt(column: ValueColumn, sample: number): number | string {
  return column.isText?.[sample] ? column.textAt(sample).toLowerCase() : column.values[sample];
}

/** The commonest first. */
function distinctValues(column: ValueColumn, samples: Int32Array): Value[] {
  const found = new Map<number | string, Value>();
  for (const sample of samples) {
    const key = keyAt(column, sample);
    const value = found.get(key);
    if (value) value.count++;
    else if (found.size < MOST_VALUES) found.set(key, { key, sample, count: 1 });
    else break;
  }
  return [...found.values()].sort((a, b) => b.count - a.count);
}

/** A trait's values among the analysed samples, checked against its family. */
export function readOutcome(
  column: ValueColumn,
  samples: Int32Array,
  asked: Family | 'auto',
  index: SampleIndex,
  log: Log,
): Outcome {
  const distinct = distinctValues(column, samples);
  if (distinct.length === 1) {
    throw new InputError(
      `it is constant: all ${samples.length} analysed samples have "${column.textAt(samples[0])}" in ${column.source}. ` +
        'Check the column and --missing.',
    );
  }
  const { isText } = column;
  const text = isText && samples.find((sample) => isText[sample] === 1);
  const isAllText = distinct.every(({ key }) => typeof key === 'string');
  if (text !== undefined && (!isAllText || (asked !== 'auto' && asked !== 'binomial')))
    throw notANumber(column, text, index);
  if (isAllText || asked === 'binomial' || (asked === 'auto' && distinct.length === 2)) {
    return binaryOutcome(column, samples, distinct, index);
  }

  const family = asked === 'auto' ? 'gaussian' : asked;
  const refuse = (isWrong: (value: number) => boolean, need: string): void => {
    const sample = samples.find((candidate) => isWrong(column.values[candidate]));
    if (sample !== undefined)
      throw new InputError(`${describeCell(column, sample, index)}, but --family ${family} needs ${need}.`);
  };
  if (family === 'gamma') refuse((value) => value <= 0, 'values above 0. Mend it, or choose another family');
  if (family === 'poisson' || family === 'quasipoisson')
    refuse((value) => value < 0, 'values of 0 or more. Mend it, or choose another family');
  if (family === 'poisson')
    refuse((value) => !Number.isInteger(value), 'whole counts. Mend it, or use --family quasipoisson');
  const isThreeValued = asked === 'auto' && distinct.length === 3;
  if (isThreeValued) {
    const values = distinct.map(({ key, count }) => `${key} (${count} samples)`).join(', ');
    log.warn(
      `${column.name} has three values, ${values}, and is analysed as Gaussian. If it is binary, mend the third value or list it in --missing.`,
    );
  }
  const values = new Float64Array(samples.length).map((_, at) => column.values[samples[at]]);
  return { family, values, description: family, mayHoldCodes: !isThreeValued && warnOfCodes(column, samples, log) };
}

function binaryOutcome(
  column: ValueColumn,
  samples: Int32Array,
  distinct: readonly Value[],
  index: SampleIndex,
): Outcome {
  const meaning = ({ key }: Value): number | undefined => (typeof key === 'string' ? STATUS_WORDS.get(key) : undefined);
  const isSpelledOut = distinct.length < MOST_VALUES && distinct.every((value) => meaning(value) !== undefined);
  if (distinct.length > 2 && !isSpelledOut) throw notBinary(column, distinct, index);
  // Otherwise the larger number is the case, or the later word. No p-value of a two-sided test depends on which.
  const last = distinct[0].key > distinct[1].key ? distinct[0] : distinct[1];
  const named = distinct.length === 2 ? distinct.find((value) => meaning(value) === 1) : undefined;
  const unnamed =
    distinct.length === 2 && distinct.some((value) => meaning(value) === 0)
      ? distinct.find((value) => meaning(value) !== 0)
      : undefined;
  const caseValues = isSpelledOut ? distinct.filter((value) => meaning(value) === 1) : [named ?? unnamed ?? last];
  const controlValues = distinct.filter((value) => !caseValues.includes(value));
  const spell = (values: readonly Value[]): string => values.map(({ sample }) => column.textAt(sample)).join(' or ');
  if (caseValues.length === 0 || controlValues.length === 0) {
    throw new InputError(
      `it is constant: every analysed sample has ${spell(distinct)} in ${column.source}. Check the column.`,
    );
  }
  const caseKeys = caseValues.map(({ key }) => key);
  const values = new Float64Array(samples.length).map((_, at) => Number(caseKeys.includes(keyAt(column, samples[at]))));
  const cases = caseValues.reduce((sum, { count }) => sum + count, 0);
  const description = `binomial, ${cases} cases (${spell(caseValues)}) and ${samples.length - cases} controls (${spell(controlValues)})`;
  return { family: 'binomial', values, cases, description };
}

function notBinary(column: ValueColumn, distinct: readonly Value[], index: SampleIndex): InputError {
  const isCode = ({ key }: Value): boolean => (typeof key === 'string' ? STATUS_WORDS.has(key) : Number.isInteger(key));
  const isZeroOneTwo = distinct.length === 3 && distinct.every(({ key }) => key === 0 || key === 1 || key === 2);
  const stray = distinct.some(isCode) ? (distinct.findLast((value) => !isCode(value)) ?? distinct[2]) : distinct[2];
  const values = distinct.map(({ sample }) => column.textAt(sample));
  const other = typeof stray.key === 'string' ? 'code the trait as numbers' : 'use --family gaussian';
  const remedy = isZeroOneTwo
    ? 'If 0 means missing, as in PLINK, add --missing 0,NA,-9; otherwise recode the trait, or use --family gaussian'
    : `Mend it, list it in --missing if it means a missing value, or ${other}`;
  return new InputError(
    `${describeCell(column, stray.sample, index)}, but a binomial trait has two values and this has ${listSome(values, 4)}. ${remedy}.`,
  );
}
