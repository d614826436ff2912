/** A space stands for any run of white space. */
export type Separator = '\t' | ';' | ',' | ' ';

/** In order of preference, where several fit a file equally well. */
export const SEPARATORS: readonly Separator[] = ['\t', ';', ',', ' '];

/** One row of a table. `line` counts from 1, as an editor or a spreadsheet shows it. */
export interface Row {
  readonly line: number;
  readonly cells: string[];
}

/** A line's cells, trimmed and unquoted; undefined if a quotation is still open at its end. */
export function splitCells(line: string, separator: Separator): string[] | undefined {
  if (line.includes('"')) return splitQuoted(separator === ' ' ? line.trim() : line, separator);
  if (separator === ' ') return splitWords(line);
  const cells = line.split(separator);
  for (let at = 0; at < cells.length; at++) cells[at] = cells[at].trim();
  return cells;
}

export function splitWords(text: string): string[] {
  const trimmed = text.trim();
  return /[^\S ]| {2}/.test(trimmed) ? trimmed.split(/\s+/) : trimmed.split(' ');
}

/** Quotes as in RFC 4180. One that does not enclose a whole cell is ordinary text, as in `5'10"`. */
function splitQuoted(line: string, separator: Separator): string[] | undefined {
  const cells: string[] = [];
  const isPadding = (at: number): boolean => line[at] === ' ' || (separator !== '\t' && line[at] === '\t');
  const cellEnd = (from: number): number => {
    let at = from;
    while (at < line.length && !(separator === ' ' ? isPadding(at) : line[at] === separator)) at++;
    return at;
  };
  for (let start = 0; start <= line.length; ) {
    while (isPadding(start)) start++;
    let close = -1;
    if (line[start] === '"') {
      close = line.indexOf('"', start + 1);
      while (close >= 0 && line[close + 1] === '"') close = line.indexOf('"', close + 2);
      if (close < 0) return undefined;
    }
    const end = cellEnd(Math.max(start, close));
    const isQuoted = close >= 0 && line.slice(close + 1, end).trim() === '';
    cells.push((isQuoted ? line.slice(start + 1, close).replaceAll('""', '"') : line.slice(start, end)).trim());
    start = end + 1;
  }
  return cells;
}

/** Empty rows, also as spreadsheets save them (`;;;`), and rules such as `-----`. */
export function isBlank(line: string): boolean {
  return /^[\s,;"]*$|^\s*[-=_*]{3}[-=_*+|\s,;"]*$/.test(line);
}

export function dropTrailingEmpty(cells: string[], keep = 0): string[] {
  while (cells.length > keep && cells[cells.length - 1] === '') cells.pop();
  return cells;
}

/** A value from a typed source (a spreadsheet, Parquet, memory) as a text file would hold it. No digit is lost. */
export function cellText(value: unknown): string {
  if (typeof value === 'string') return value.trim();
  if (value === null || value === undefined || Number.isNaN(value)) return '';
  return value instanceof Date ? value.toJSON() : String(value);
}
