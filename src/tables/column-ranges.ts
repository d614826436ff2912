import { InputError } from '../errors.js';
import { findNamedColumn } from './column-names.js';

interface Headed {
  readonly name: string;
  readonly columns: readonly string[];
}

/** `PC1-PC20` or `PC1-20`, and regenie's `PC{1:20}`. */
const NUMBERED = [/^(.*?)(\d+)-(?:\1)?(\d+)()$/i, /^(.*)\{(\d+):(\d+)\}(.*)$/];

function expand(name: string, tables: readonly Headed[]): string[] {
  const [, stem, first, last, end] = NUMBERED[0].exec(name) ?? NUMBERED[1].exec(name) ?? [];
  if (stem !== undefined) {
    if (Number(last) < Number(first))
      throw new InputError(`The range ${name} runs backwards. Put the smaller number first.`);
    // A range longer than the tables ends at a column that they lack, which is then named.
    const width = tables.reduce((sum, { columns }) => sum + columns.length, 1);
    const length = Math.min(Number(last) - Number(first) + 1, width);
    return Array.from({ length }, (_, at) => `${stem}${String(Number(first) + at).padStart(first.length, '0')}${end}`);
  }
  // As in PLINK 2, `age-sex` is those columns and all between them.
  for (const { index } of name.matchAll(/-/g)) {
    for (const table of tables) {
      const [from, to] = [name.slice(0, index), name.slice(index + 1)].map((own) => findNamedColumn(table, own));
      if (from >= 0 && to > from) return table.columns.slice(from, to + 1).filter(Boolean);
    }
  }
  return [name];
}

/** Replaces each range of columns by its names. A column that has such a name itself is no range. */
export function expandRanges(names: readonly string[], tables: readonly Headed[]): string[] {
  return names.flatMap((name) =>
    tables.some((table) => findNamedColumn(table, name) >= 0) ? [name] : expand(name, tables),
  );
}
