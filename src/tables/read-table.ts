import { InputError } from '../errors.js';
import { dropTrailingEmpty, type Row, SEPARATORS, type Separator, splitCells, splitWords } from './cells.js';
import { listSome, shorten } from './column-names.js';
import { withContent } from './content.js';
import { PlainLine } from './plain-line.js';
import { placeOf, type Table, type TableShape } from './table.js';
import type { TextFile } from './text-rows.js';
import { type MemoryTable, memoryTable } from './typed-rows.js';

/** The rows below a candidate header that must agree with it. */
const TRIAL_ROWS = 30;

interface Header {
  readonly columns: string[];
  /** The line of the first row of data. */
  readonly bodyFrom: number;
  /** The share of the rows below that have its width. */
  readonly fit: number;
}

/**
 * Opens a table, gives it to `use`, and closes it. Text, xlsx, Parquet and Arrow are recognised by content, as are a
 * text's separator and the title lines above its header. `name` is what messages call a table in memory.
 */
export async function withTable<T>(
  input: string | MemoryTable,
  shape: TableShape,
  use: (table: Table) => Promise<T>,
  name = 'the table',
): Promise<T> {
  if (typeof input !== 'string') return use(memoryTable(input, name));
  return withContent(input, (content) => {
    if ('text' in content) return use(textTable(content.text, shape, input));
    if ('sheets' in content) return use(sheetTable(content.sheets, shape, input));
    if (!shape.isHeader(content.table.columns)) throw noHeader(input, shape, content.table.columns);
    return use(content.table);
  });
}

function noHeader(name: string, shape: TableShape, firstRow: readonly string[] | undefined): InputError {
  if (firstRow === undefined) return new InputError(`${name}: the file is empty. It needs ${shape.expected}.`);
  return new InputError(
    `${name}: found no header with ${shape.expected}. The first row has ${listSome(firstRow, 20)}.`,
  );
}

function withoutHash([first, ...rest]: readonly string[], separator?: Separator): string[] {
  return first === '#' && separator === ' ' ? rest : [first.replace(/^#\s*/, ''), ...rest];
}

function hasWidth(cells: readonly string[], width: number): boolean {
  return cells.length >= width && cells.every((cell, at) => at < width || cell === '');
}

function shareOfWidth(rows: readonly Row[], width: number): number {
  return rows.length === 0 ? 0 : rows.filter((row) => hasWidth(row.cells, width)).length / rows.length;
}

/** The header that the rows below it fit best. A title such as `Sample data` can look like one too. */
function findHeader(rows: readonly Row[], shape: TableShape, separator?: Separator): Header | undefined {
  let best: Header | undefined;
  let bestAt = -1;
  for (const [at, row] of rows.entries()) {
    const columns = dropTrailingEmpty(withoutHash(row.cells, separator));
    if (!shape.isHeader(columns)) continue;
    const below = rows.slice(at + 1, at + 1 + TRIAL_ROWS).filter(({ cells }) => !cells[0].startsWith('#'));
    // R's write.table gives its row names no header.
    const hasRowNames = (separator === '\t' || separator === ' ') && isShifted(below, row.cells.length, columns.length);
    if (hasRowNames) columns.unshift('');
    const fit = separator ? shareOfWidth(below, columns.length) : 1;
    const replacesTitle = best !== undefined && (at === bestAt + 1 ? fit >= best.fit : best.fit < 0.5 && fit > 0.5);
    if (best === undefined || replacesTitle) [best, bestAt] = [{ columns, bodyFrom: row.line + 1, fit }, at];
  }
  return best;
}

function isShifted(rows: readonly Row[], cellCount: number, width: number): boolean {
  const isWider = cellCount === width && rows.every(({ cells }) => cells.length === width + 1 && cells[width] !== '');
  return isWider && rows.length > 1 && new Set(rows.map(({ cells }) => cells[0])).size === rows.length;
}

function inventHeader(rows: readonly Row[], shape: TableShape): Header | undefined {
  const data = rows.filter(({ cells }) => !cells[0].startsWith('#'));
  const columns = data.length > 0 ? shape.inventHeader?.(dropTrailingEmpty([...data[0].cells])) : undefined;
  return columns && { columns, bodyFrom: data[0].line, fit: shareOfWidth(data, columns.length) };
}

function textTable(text: TextFile, shape: TableShape, name: string): Table {
  const readings = SEPARATORS.map((separator) => ({
    separator,
    rows: text.opening.map(({ line, text }) => ({ line, cells: splitCells(text, separator) ?? [text] })),
  }));
  const candidates = (find: typeof findHeader): (Header & { separator: Separator })[] =>
    readings.flatMap(({ separator, rows }) => {
      const header = find(rows, shape, separator);
      return header ? [{ ...header, separator }] : [];
    });
  const found = candidates(findHeader);
  const [header] = (found.length > 0 ? found : candidates(inventHeader)).sort((a, b) => b.fit - a.fit);
  if (header === undefined) {
    const firstRows = readings.flatMap(({ rows }) => rows.slice(0, 1)).sort((a, b) => b.cells.length - a.cells.length);
    throw noHeader(name, shape, firstRows[0]?.cells);
  }
  const { columns, separator, bodyFrom } = header;
  const headerText = found.length > 0 ? text.opening.find(({ line }) => line === bodyFrom - 1)?.text : undefined;
  const table: Table = {
    name,
    columns,
    separator,
    rowWord: 'line',
    async *rows(wanted, take) {
      // Concatenated files repeat their header.
      const isIgnored = (line: string): boolean => line === headerText || (line[0] === '#' && /^#(#|\s|$)/.test(line));
      const skipped = columns.map((_, at) => at > 0 && wanted?.includes(at) === false);
      const plain = new PlainLine(columns.length, separator);
      const isTaken = take && ((text: string, line: number): boolean => plain.read(text, line) && take(plain));
      for await (const batch of text.rows({ firstLine: bodyFrom, separator, isIgnored, skipped, isTaken }))
        yield regularRows(table, batch);
    },
  };
  return table;
}

/** Leaves out comments, and refuses a row of another width. */
function regularRows(table: Table, rows: readonly Row[]): Row[] {
  const { columns, separator } = table;
  const regular: Row[] = [];
  for (const row of rows) {
    let { cells } = row;
    if (cells.length > columns.length) dropTrailingEmpty(cells, columns.length);
    if (cells.length !== columns.length) {
      if (cells[0].startsWith('#')) continue;
      // A row added by hand to a tabbed file often has spaces.
      if (separator === '\t' && cells.length === 1) cells = splitWords(cells[0]);
      if (cells.length !== columns.length) throw wrongWidth(table, row);
    }
    regular.push(cells === row.cells ? row : { line: row.line, cells });
  }
  return regular;
}

function wrongWidth(table: Table, row: Row): InputError {
  const remedy =
    row.cells.length < table.columns.length
      ? 'Write NA for a missing value, and check that the file is not cut off.'
      : 'Put quotes around a value that holds the separator.';
  return new InputError(
    `${placeOf(table, row)}: the row that starts with "${shorten(row.cells[0])}" has ${row.cells.length} cells, ` +
      `but the table has ${table.columns.length} columns. ${remedy}`,
  );
}

/** The first sheet that has the header. */
function sheetTable(sheets: readonly Row[][], shape: TableShape, name: string): Table {
  for (const rows of sheets) {
    const header = findHeader(rows.slice(0, TRIAL_ROWS), shape);
    if (header === undefined) continue;
    const { columns, bodyFrom } = header;
    return {
      name,
      columns,
      rowWord: 'row',
      async *rows() {
        const body = rows.filter(({ line }) => line >= bodyFrom);
        yield body.map(({ line, cells }) => ({ line, cells: columns.map((_, at) => cells[at] ?? '') }));
      },
    };
  }
  throw noHeader(name, shape, sheets.flat()[0]?.cells);
}
