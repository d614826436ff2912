import { formatCell } from '../cells.js';
import type { Column, Row } from '../table.js';
import type { TableEncoder } from './encoder.js';
import { guard, MISSING } from './spreadsheet-guard.js';

function lineEncoder(header: string, line: (row: Row) => string): TableEncoder {
  let due = header;
  const batch = (rows: readonly Row[]): string => {
    const text = due + rows.map(line).join('');
    due = '';
    return text;
  };
  return { batchRows: 512, batch, end: () => batch([]) };
}

/** Quotes as RFC 4180 does, for tabs too. A semicolon ends a CSV cell in much of Europe. */
export function delimitedEncoder(columns: readonly Column[], separator: '\t' | ','): TableEncoder {
  const special = separator === ',' ? /[",;\t\r\n]|^\s|\s$/ : /["\t\r\n]|^\s|\s$/;
  const quote = (text: string): string => (special.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const cell = (row: Row, column: Column): string => {
    const text = formatCell(row, column);
    if (text === null) return MISSING;
    return column.type === 'text' ? quote(guard(text)) : text;
  };
  const header = `${columns.map(({ name }) => quote(guard(name))).join(separator)}\n`;
  return lineEncoder(header, (row) => `${columns.map((column) => cell(row, column)).join(separator)}\n`);
}

export function jsonLinesEncoder(columns: readonly Column[]): TableEncoder {
  const keys = columns.map(({ name }) => `${JSON.stringify(name)}:`);
  const cell = (row: Row, column: Column): string => {
    const text = formatCell(row, column);
    // JSON has no infinity, so that is a string.
    return text === null || column.type === 'text' || text.endsWith('Inf') ? JSON.stringify(text) : text;
  };
  return lineEncoder('', (row) => `{${columns.map((column, at) => keys[at] + cell(row, column)).join(',')}}\n`);
}
