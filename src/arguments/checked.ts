import { InputError } from '../errors.js';
import { describeValue, type Kinds, kindOf } from './kinds.js';

/** Returns the argument as the function should get it, or throws InputError. */
export type Parameter = (value: unknown, caller: string) => unknown;

type AnyFunction = (...values: never[]) => unknown;

export function required(name: string, kinds: Kinds): Parameter {
  const { accepts, expected } = kindOf(kinds);
  return (value, caller) => {
    if (accepts(value)) return value;
    throw new InputError(`${caller}: ${name} must be ${expected}, but is ${describeValue(value)}.`);
  };
}

export function optional(name: string, kinds: Kinds): Parameter {
  const check = required(name, kinds);
  return (value, caller) => (value === undefined || value === null ? undefined : check(value, caller));
}

/** `paths.map(openGenotypes)` passes an index and the array too. */
const isFromMap = (values: unknown[]): boolean =>
  values.length === 3 &&
  typeof values[1] === 'number' &&
  Array.isArray(values[2]) &&
  values[2][values[1]] === values[0];

function checkAll(caller: string, parameters: readonly Parameter[], values: unknown[]): never[] {
  const given = isFromMap(values) ? values.slice(0, 1) : values;
  return parameters.map((check, at) => check(given[at], caller)) as never[];
}

const named = <Call>(wrapper: AnyFunction, { name }: AnyFunction): Call =>
  Object.defineProperty(wrapper, 'name', { value: name }) as Call;

/** The function as users get it. Calls within the library go to the function itself, which the compiler checks. */
export function checked<Call extends AnyFunction>(call: Call, ...parameters: Parameter[]): Call {
  return named((...values: unknown[]) => call(...checkAll(call.name, parameters, values)), call);
}

/** The same for a function that returns a promise, which a wrong argument rejects. */
export function checkedAsync<Call extends (...values: never[]) => Promise<unknown>>(
  call: Call,
  ...parameters: Parameter[]
): Call {
  return named(async (...values: unknown[]) => call(...checkAll(call.name, parameters, values)), call);
}
