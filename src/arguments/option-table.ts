import { InputError } from '../errors.js';
import { describeValue, isObject, type Kinds, kindOf } from './kinds.js';
import { nearestName } from './nearest-name.js';

type KindFor<Value> = [Value] extends [number]
  ? 'number'
  : [Value] extends [string]
    ? 'text'
    : [Value] extends [boolean]
      ? 'flag'
      : [Value] extends [readonly number[]]
        ? 'numbers'
        : Kinds;

/** The kind of every option of an interface. The compiler refuses a table that lacks one, or has one too many. */
export type OptionTable<Options> = { readonly [Name in keyof Options]-?: KindFor<NonNullable<Options[Name]>> };

export type AnyOptionTable = Readonly<Record<string, Kinds>>;

export function pickOptions<Table, Name extends keyof Table>(table: Table, ...names: Name[]): Pick<Table, Name> {
  return Object.fromEntries(names.map((name) => [name, table[name]])) as Pick<Table, Name>;
}

export function omitOptions<Table extends object, Name extends keyof Table>(
  table: Table,
  ...names: Name[]
): Omit<Table, Name> {
  return Object.fromEntries(Object.entries(table).filter(([name]) => !names.includes(name as Name))) as Table;
}

/** A prepared scan stands for `{ runtime }`, and a source for `{ samples }`. Nobody typed their other members. */
const isHandle = (given: Record<string, unknown>): boolean =>
  typeof given.close === 'function' || typeof given.chunks === 'function';

/**
 * Refuses an unknown option and a value of the wrong kind, and returns the options without those that are null. One
 * object may serve several calls, so a valid option of any table in `others` passes.
 */
export function checkOptions<Options>(
  caller: string,
  given: Options,
  table: AnyOptionTable,
  others: readonly AnyOptionTable[] = [],
): Options {
  if (!isObject(given) || Array.isArray(given)) {
    throw new InputError(`${caller}: the options must be an object, but are ${describeValue(given)}.`);
  }
  const entries = Object.entries(given);
  for (const [name, value] of entries) {
    if (value === undefined || value === null) continue;
    if (Object.hasOwn(table, name)) {
      const { accepts, expected } = kindOf(table[name]);
      if (accepts(value) || isHandle(given)) continue;
      throw new InputError(`${caller}: the option ${name} must be ${expected}, but is ${describeValue(value)}.`);
    }
    const belongsElsewhere = others.some((other) => Object.hasOwn(other, name) && kindOf(other[name]).accepts(value));
    if (belongsElsewhere || isHandle(given)) continue;
    throw new InputError(`${caller} has no option ${name}. Did you mean ${nearestName(name, Object.keys(table))}?`);
  }
  const stated = entries.filter(([, value]) => value !== null);
  return stated.length === entries.length ? given : (Object.fromEntries(stated) as Options);
}
