import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../errors.js';
import { explainFileError } from '../../tables/bytes.js';
import { listSome } from '../../tables/column-names.js';
import type { ColumnFile } from './column-file.js';

export interface Part {
  readonly path: string;
  /** The values that its folders give it, such as `chrom=22`. */
  readonly keys: ReadonlyMap<string, string>;
}

const DEEPEST = 8;
const NO_PART = /^[._]|\.(crc|partial|json|md|txt|log|fam|psam|samples?)$/i;
const NULL_KEY = /^(__HIVE_DEFAULT_PARTITION__|NULL)$/;

/** The files below a folder, with `part-2` before `part-10`. Markers such as `_SUCCESS` are left out. */
export function listParts(folder: string, keys: Part['keys'] = new Map(), depth = 0): Part[] {
  if (depth > DEEPEST) throw new InputError(`${folder}: folders are nested more than ${DEEPEST} deep. Name the files.`);
  try {
    const names = readdirSync(folder).filter((name) => !NO_PART.test(name));
    return names.sort(new Intl.Collator('en', { numeric: true }).compare).flatMap((name) => {
      const path = join(folder, name);
      if (!statSync(path).isDirectory()) return [{ path, keys }];
      const [, key, value] = /^([^=]+)=(.*)$/.exec(name) ?? [];
      return listParts(path, key ? new Map([...keys, [key, value.replace(NULL_KEY, '')]]) : keys, depth + 1);
    });
  } catch (error) {
    throw explainFileError(folder, error);
  }
}

/** Adds the columns that a part has only in its path. */
export function withKeys(file: ColumnFile, keys: Part['keys']): ColumnFile {
  const added = [...keys].filter(([key]) => !file.columns.some((column) => column.name === key));
  const own = file.columns.length;
  return {
    ...file,
    columns: [...file.columns, ...added.map(([name]) => ({ name, kind: 'text' as const }))],
    cells: (group, column, asWritten) =>
      column < own
        ? file.cells(group, column, asWritten)
        : [new Array(file.groupRows[group]).fill(added[column - own][1])],
  };
}

/** Parts as one table. Their columns may come in any order. */
export function stackParts(name: string, parts: readonly ColumnFile[]): ColumnFile {
  const [first] = parts;
  const groups = parts.flatMap((part) => {
    const places = new Map(part.columns.map((column, at) => [column.name, at]));
    const isAt = (column: number, at = -1): boolean =>
      part.columns[at]?.name === first.columns[column].name && part.columns[at].kind === first.columns[column].kind;
    const order = first.columns.map((column, at) => (isAt(at, at) ? at : (places.get(column.name) ?? -1)));
    const firstNames = new Set(first.columns.map((column) => column.name));
    const odd = [
      ...first.columns.filter((_, at) => !isAt(at, order[at])),
      ...part.columns.filter((column) => !firstNames.has(column.name)),
    ];
    if (odd.length > 0) {
      throw new InputError(
        `${part.name} and ${first.name} differ in the columns ${listSome(odd.map((column) => column.name))}. ` +
          'The parts of a folder must have the same columns; otherwise name the files one by one.',
      );
    }
    if (['samples', 'sample_ids'].some((key) => part.metadata.get(key) !== first.metadata.get(key))) {
      throw new InputError(`${part.name} and ${first.name} list different samples. Name the files one by one.`);
    }
    return part.groupRows.map((rowCount, group) => ({ part, order, group, rowCount }));
  });
  return {
    name,
    format: first.format,
    columns: first.columns,
    metadata: first.metadata,
    groupRows: groups.map((group) => group.rowCount),
    doubt: parts.find((part) => part.doubt)?.doubt,
    cells: (at, column, asWritten) => groups[at].part.cells(groups[at].group, groups[at].order[column], asWritten),
  };
}
