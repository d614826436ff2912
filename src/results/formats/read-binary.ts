import { InputError } from '../../errors.js';
import {
  type ColumnFile,
  cellText,
  countRows,
  eachCell,
  type Cell as FileCell,
} from '../../formats/columns/column-file.js';
import { storedCell, withLogColumns } from '../cells.js';
import { checkFormatVersion } from '../run-record.js';
import type { Cell, Column, Row } from '../table.js';
import { FORMAT_VERSION, FORMAT_VERSION_KEY, type StoredTable } from './encoder.js';
import { storedColumns } from './stored-columns.js';

function plainCell(cell: FileCell, { type }: Column): Cell {
  if (cell === null || Number.isNaN(cell)) return null;
  return type === 'text' ? cellText(cell) : (cell as number);
}

/** Parquet or Arrow. A file that another program saved again has no version, and is read as the first. */
export function readBinary(file: ColumnFile, known: readonly Column[]): StoredTable {
  checkFormatVersion(file.name, file.metadata.get(FORMAT_VERSION_KEY) ?? 1, FORMAT_VERSION);
  const names = file.columns.map(({ name }) => name);
  const columns = storedColumns(file.name, names, known);
  for (const [at, { name, kind }] of file.columns.entries()) {
    if (kind === 'number' || (columns[at].type === 'text' && (kind === 'text' || kind === 'binary'))) continue;
    const wanted = columns[at].type === 'text' ? 'texts' : 'numbers';
    throw new InputError(`${file.name}: the column ${name} does not hold ${wanted}. Give it that type, or remove it.`);
  }
  const withLogs = withLogColumns(columns);
  async function* rows(): AsyncGenerator<Row> {
    const cells = columns.map((_, at) => eachCell(file, at));
    try {
      for (let left = countRows(file); left > 0; left--) {
        const row = Object.fromEntries(
          columns.map((column, at) => [column.name, plainCell(cells[at].next().value, column)]),
        );
        yield Object.fromEntries(withLogs.map((column) => [column.name, storedCell(row, column)]));
      }
    } finally {
      for (const column of cells) column.return(undefined);
    }
  }
  return { columns, rows: rows() };
}
