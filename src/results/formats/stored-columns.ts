import { InputError } from '../../errors.js';
import type { Column } from '../table.js';

/** Text files do not say what a column holds, and other programs change the types when they save a binary one. */
const TYPES_BY_NAME: readonly (readonly [RegExp, Column['type']])[] = [
  [/^p_/, 'p'],
  [/^(mlog10p_.*|(beta|se)_(competitive|carriers)|mac|mean_weight|z)$/, 'real'],
  [/^(start|end|pos|n|n_.*|split|dc_one_split|control|times_selected|draws_.*|at_floor_.*)$/, 'integer'],
];

export function notResults(path: string, names: readonly string[]): InputError {
  const found = names.slice(0, 12).map((name) => name.slice(0, 40));
  return new InputError(
    `${path} is not a table of results: it has no column "set" (found: ${found.join(', ') || 'none'}). ` +
      'Give a file that scan, merge or combine wrote.',
  );
}

/** Whether this is the header of a table that its caller knows to have no sets, as that of single variants. */
export const isOtherTable = (names: readonly string[], known: readonly Column[]): boolean =>
  known.length > 0 && known.every(({ name }) => name !== 'set' && names.includes(name));

/** The columns of a table with this header. One that is not ours, nor among `known`, is text. */
export function storedColumns(path: string, names: readonly string[], known: readonly Column[]): Column[] {
  if (!names.includes('set') && !isOtherTable(names, known)) throw notResults(path, names);
  const repeated = names.find((name, at) => name !== '' && names.indexOf(name) < at);
  if (repeated) throw new InputError(`${path} has two columns named "${repeated}". Remove or rename one.`);
  return names.map(
    (name) =>
      known.find((column) => column.name === name) ?? {
        name,
        type: TYPES_BY_NAME.find(([pattern]) => pattern.test(name))?.[1] ?? 'text',
      },
  );
}
