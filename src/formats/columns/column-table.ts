// Parquet and Arrow as a table of traits, sets or summary statistics.
import { statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { InputError } from '../../errors.js';
import { ScratchFolder } from '../../resources/scratch.js';
import type { Bytes } from '../../tables/bytes.js';
import type { Table } from '../../tables/table.js';
import { rowsOfColumns } from '../../tables/typed-rows.js';
import { type ColumnFile, cellText, countRows, cursor } from './column-file.js';
import { openColumnFile } from './open-column-file.js';

function columnTable(file: ColumnFile, name: string): Table {
  const textsOf = (column: number): (() => string) => {
    const next = cursor(file, column, true);
    return () => cellText(next());
  };
  return {
    name,
    // pandas stores an unnamed index under such a name.
    columns: file.columns.map((column) => (/^__index_level_\d+__$/.test(column.name) ? '' : column.name)),
    rowWord: 'row',
    async *rows(wanted) {
      const chosen = wanted && new Set(wanted);
      const columns = file.columns.map((column, at) => {
        if (chosen?.has(at) === false) return undefined;
        if (column.kind !== 'list' && column.kind !== 'other') return textsOf(at);
        if (!chosen) return undefined;
        throw new InputError(
          `${name}: the column ${column.name} does not hold one number, text or date to a row. ` +
            'Flatten it, or name the columns to use.',
        );
      });
      yield* rowsOfColumns(columns, countRows(file), 1);
    },
  };
}

/** Both formats are read out of order, so `bytes` from a pipe or a compressed file go through a temporary copy. */
export async function withColumnTable<T>(path: string, bytes: Bytes, use: (table: Table) => Promise<T>): Promise<T> {
  const inPlace = path !== '-' && statSync(path).isFile() ? await openColumnFile(path) : undefined;
  if (inPlace) return use(columnTable(inPlace, path));
  const folder = new ScratchFolder();
  const copy = folder.file('table');
  try {
    await writeFile(copy, bytes);
    return await use(columnTable((await openColumnFile(copy)) as ColumnFile, path));
  } catch (error) {
    throw error instanceof InputError && error.message.includes(copy)
      ? new InputError(error.message.replaceAll(copy, path))
      : error;
  } finally {
    folder.remove();
  }
}
