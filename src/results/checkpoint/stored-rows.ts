import { parseCells, printedCell, withLogColumns } from '../cells.js';
import type { Cell, Column, Row } from '../table.js';

/** How a checkpoint holds the rows of one table: as lists of cells. */
export interface RowCodec {
  pack(row: Row): Cell[];
  unpack(cells: readonly Cell[]): Row;
}

/** Version 1: every digit, and a logarithm beside each p. JSON has no infinity, so that is stored as text. */
function exactRows(given: readonly Column[]): RowCodec {
  const columns = withLogColumns(given);
  return {
    pack: (row) =>
      columns.map(({ name }) => (Math.abs(row[name] as number) === Infinity ? String(row[name]) : (row[name] ?? null))),
    unpack: (cells) =>
      Object.fromEntries(
        columns.map(({ name, type }, at) => [
          name,
          type !== 'text' && typeof cells[at] === 'string' ? Number(cells[at]) : cells[at],
        ]),
      ),
  };
}

/** Version 2: the cells as they print, which is all that any output keeps of them. */
function printedRows(columns: readonly Column[]): RowCodec {
  return {
    pack: (row) => columns.map((column) => printedCell(row, column)),
    unpack: (cells) => parseCells(cells, columns),
  };
}

export const rowCodec = (formatVersion: number, columns: readonly Column[]): RowCodec =>
  formatVersion === 1 ? exactRows(columns) : printedRows(columns);
