import type { ResultRow } from '../../src/results/scan-result.js';
import type { TEST_LIST } from '../../src/stats/tests/registry.js';

/**
 * Any status but `ok`. TypeScript cannot subtract from `string`, so this is "three characters or more", which lets
 * `status === 'ok'` narrow a row and leaves it comparable with every reason.
 */
// biome-ignore lint/suspicious/noExplicitAny: in a pattern, only `any` stands for exactly one character
export type Reason = `${any}${any}${any}${string}`;

/** A row whose `Sure` columns are numbers wherever its status is `ok`. */
export type WithStatus<Base, Sure extends string> = Base &
  (({ readonly status: 'ok' } & { readonly [Name in Sure]: number }) | { readonly status: Reason });

type Underscored<Name extends string> = Name extends `${infer Head}-${infer Rest}`
  ? `${Head}_${Underscored<Rest>}`
  : Name;

type IfOne<Name, All = Name> = string extends Name
  ? never
  : Name extends All
    ? [All] extends [Name]
      ? Name
      : never
    : never;

/** The tests that a list is sure to name: none for `string[]`, or for an item that may be one test or another. */
type Named<Tests, Places extends keyof Tests = keyof Tests & `${number}`> = {
  [At in Places]: IfOne<Tests[At]>;
}[Places] &
  string;

/** Each further column that a test declares in the registry. */
type Declared<Test = (typeof TEST_LIST)[number]> = Test extends {
  readonly statistics: readonly [infer Name, ...string[]];
  readonly details: infer Types;
}
  ? { [Column in keyof Types]: { test: Name; name: Column; type: Types[Column] } }[keyof Types]
  : never;

type Details<Names> = {
  readonly [Column in Declared as Column['test'] extends Names ? Column['name'] : never]:
    | (Column['type'] extends 'integer' | 'real' ? number : string)
    | null;
};

type Counts = {
  readonly [Column in
    | `n_${'absent' | 'filtered' | 'constant' | 'collapsed' | 'splits'}`
    | `${'draws' | 'at_floor'}_${string}`]: number | null;
};

/** A row of a scan with these `tests`. Where its status is `ok`, each has a `p_NAME` and a `mlog10p_NAME`. */
export type RowOf<Tests extends readonly string[]> = WithStatus<
  ResultRow & Counts & Details<Underscored<Named<Tests>>>,
  `${'p' | 'mlog10p'}_${Underscored<Named<Tests>>}`
>;

/** The options that decide a row's columns. Masks change the default tests. */
export interface Asking<Tests, Annotations, Masks> {
  readonly tests?: Tests;
  readonly annotations?: Annotations;
  readonly masks?: Masks;
}

type DefaultTests<Masks> = [Masks] extends [never] ? ['dc'] : string[];

/** The row for `Asking`, whose parameters are `never` where the options are not given. */
export type AskedRow<Tests extends readonly string[], Masks> = RowOf<
  [Tests] extends [never] ? DefaultTests<Masks> : Tests
>;
