import { storedCell } from '../cells.js';
import type { Column, Row } from '../table.js';

/** One column's cells for Parquet or Arrow, whose 64-bit integers are bigints. */
export const binaryCells = (rows: readonly Row[], column: Column): (string | number | bigint | null)[] =>
  rows.map((row) => {
    const cell = storedCell(row, column);
    return column.type === 'integer' && cell !== null ? BigInt(cell) : cell;
  });
