// The statistics on their own, as `cauchyflow/stats`. A name that starts with `log` gives ln p.

import { checked, optional, type Parameter, required } from '../arguments/checked.js';
import { checkOptions } from '../arguments/option-table.js';
import { asInputError, InputError } from '../errors.js';
import { checkChoice } from '../option-checks.js';
import * as equilibrium from './hardy-weinberg.js';
import * as pdsoft from './pdsoft.js';
import * as forms from './quadratic-form-test.js';
import * as distance from './screens/distance-correlation.js';
import * as cauchy from './tails/cauchy.js';
import * as normal from './tails/normal.js';
import * as mixtures from './tails/quadratic-form.js';

export type { QuadraticFormResult, SquareMatrix } from './quadratic-form-test.js';
export type { QuadraticTail } from './tails/quadratic-form.js';
export { InputError };

const number = (name: string): Parameter => required(name, 'number');
const numbers = (name: string): Parameter => required(name, 'numbers');
const count = (name: string): Parameter =>
  required(name, { expected: 'a count', accepts: (value) => Number.isFinite(value) && (value as number) >= 0 });
const CHECKED_WITHIN: Parameter = (value) => value;
const TAIL: Parameter = (value, caller) =>
  checkChoice(`${caller}: tail`, (optional('tail', 'text')(value, caller) ?? 'contour') as string, [
    'contour',
    'davies',
  ]);

/** Within a scan a RangeError is a fault of ours. Here the caller chose the numbers. */
function ofUsersNumbers<Call extends (...values: never[]) => unknown>(call: Call, ...parameters: Parameter[]): Call {
  const blaming = (...values: never[]): unknown => {
    try {
      return call(...values);
    } catch (error) {
      throw error instanceof RangeError ? asInputError(error) : error;
    }
  };
  return checked(Object.defineProperty(blaming, 'name', { value: call.name }) as Call, ...parameters);
}

export const hardyWeinbergP = checked(
  equilibrium.hardyWeinbergP,
  count('hets'),
  count('homozygotesA'),
  count('homozygotesB'),
);
export const logTwoSidedNormal = checked(normal.logTwoSidedNormal, number('z'));
export const twoSidedNormalQuantile = checked(normal.twoSidedNormalQuantile, number('logP'));
export const logCauchyCombination = ofUsersNumbers(
  cauchy.logCauchyCombination,
  numbers('logPs'),
  optional('weights', 'numbers'),
);
export const logMixtureTail = ofUsersNumbers(mixtures.logMixtureTail, number('t'), numbers('weights'), TAIL);
export const logQuadraticFormTail = ofUsersNumbers(
  mixtures.logQuadraticFormTail,
  number('t'),
  numbers('covariance'),
  count('size'),
  TAIL,
);
export const quadraticFormTest = checked(
  forms.quadraticFormTest,
  CHECKED_WITHIN,
  CHECKED_WITHIN,
  CHECKED_WITHIN,
  (value, caller) => checkOptions(caller, value ?? {}, { tail: 'text' }),
);

export const positiveDefiniteCorrelation: typeof pdsoft.positiveDefiniteCorrelation = checked(
  function positiveDefiniteCorrelation(correlation: Float64Array, size: number, penalty: number) {
    if (Number.isInteger(size) && correlation.length >= size * size)
      return pdsoft.positiveDefiniteCorrelation(correlation, size, penalty);
    throw new InputError(`positiveDefiniteCorrelation: correlation must hold ${size} × ${size} values, row by row.`);
  },
  numbers('correlation'),
  count('size'),
  number('penalty'),
);

export const distanceCorrelationWith: typeof distance.distanceCorrelationWith = checked(
  function distanceCorrelationWith(response: Float64Array) {
    const correlate = distance.distanceCorrelationWith(response);
    return (values: Float64Array) => {
      numbers('values')(values, 'distanceCorrelationWith');
      if (values.length >= response.length) return correlate(values);
      throw new InputError(
        `distanceCorrelationWith: ${values.length} values cannot pair with ${response.length} responses.`,
      );
    };
  },
  numbers('response'),
);
