/** What a value must be. Ranges and choices are checked where the value is used. */
export interface Kind {
  /** Completes "must be". */
  readonly expected: string;
  accepts(value: unknown): boolean;
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !(value instanceof Promise);

const isList = (value: unknown): value is ArrayLike<unknown> => isObject(value) && typeof value.length === 'number';

/** An object with these members: methods where the name ends in `()`. */
export function shaped(expected: string, ...members: string[]): Kind {
  const tests = members.map((member) => {
    const name = member.replace('()', '');
    return (value: Record<string, unknown>) =>
      name === member ? value[name] != null : typeof value[name] === 'function';
  });
  return { expected, accepts: (value) => isObject(value) && tests.every((test) => test(value)) };
}

export function listOf(expected: string, accepts: (item: unknown) => boolean): Kind {
  return { expected, accepts: (value) => isList(value) && Array.prototype.every.call(value, accepts) };
}

const KINDS = {
  number: { expected: 'a number', accepts: (value) => typeof value === 'number' },
  text: { expected: 'a string', accepts: (value) => typeof value === 'string' },
  flag: { expected: 'true or false', accepts: (value) => typeof value === 'boolean' || value === 0 || value === 1 },
  function: { expected: 'a function', accepts: (value) => typeof value === 'function' },
  numbers: listOf('an array of numbers', (item) => typeof item === 'number'),
  texts: {
    expected: 'an array of strings',
    accepts: (value) => Array.isArray(value) && value.every((item) => typeof item === 'string'),
  },
  labels: listOf('an array of names', (item) => ['string', 'number', 'bigint'].includes(typeof item)),
  objects: { expected: 'an array of objects', accepts: (value) => Array.isArray(value) && value.every(isObject) },
  object: { expected: 'an object', accepts: (value) => isObject(value) && !Array.isArray(value) },
  log: shaped('an object with the methods info and warn', 'info()', 'warn()'),
  signal: shaped('an AbortSignal', 'throwIfAborted()', 'addEventListener()'),
  source: shaped('a genotype source, as from openGenotypes or memorySource', 'samples', 'chunks()'),
  study: shaped('a study from loadStudy', 'traitNames', 'settings'),
  runtime: shaped('a runtime from createRuntime', 'plan', 'settled()'),
} satisfies Record<string, Kind>;

export type KindName = keyof typeof KINDS;

/** A list means any one of them. */
export type Kinds = KindName | Kind | readonly (KindName | Kind)[];

export function kindOf(kinds: Kinds): Kind {
  if (typeof kinds === 'string') return KINDS[kinds];
  if ('accepts' in kinds) return kinds;
  const all = kinds.map(kindOf);
  return {
    expected: all.map(({ expected }) => expected).join(', or '),
    accepts: (value) => all.some(({ accepts }) => accepts(value)),
  };
}

/** Completes "but is". */
export function describeValue(value: unknown): string {
  if (value === undefined) return 'missing';
  if (value === null) return 'null';
  if (value instanceof Promise) return 'a promise. Put await before it';
  if (typeof value === 'string') return `the string ${JSON.stringify(value.slice(0, 60))}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object') return `the ${typeof value} ${String(value)}`;
  if (isList(value)) return value.length === 0 ? 'an empty array' : 'an array of something else';
  const keys = Object.keys(value);
  if (keys.length === 0) return 'an object without fields';
  return `an object with ${keys.slice(0, 4).join(', ')}${keys.length > 4 ? ' and more' : ''}`;
}
