/** A space stands for any run of white space. */
export type Separator = '\t' | ';' | ',' | ' ';

/** In order of preference, where several fit a file equally well. */
export const SEPARATORS: readonly Separator[] = ['\t', ';', ',', ' '];

/** One row of a table. `line` counts from 1, as an editor or a spreadsheet shows it. */
export interface Row {
  readonly line: number;
  readonly cells: string[];
}

/**
 * A line's cells, trimmed and unquoted; undefined if a quotation is still open at its end. The cells that `skipped`
 * flags may come empty, which saves most of the time in a wide table.
 */
export function splitCells(line: string, separator: Separator, skipped?: readonly boolean[]): string[] | undefined {
  if (line.includes('"')) return splitQuoted(separator === ' ' ? line.trim() : line, separator);
  const isSpaced = separator === ' ';
  const text = isSpaced && line.includes('\t') ? line.replaceAll('\t', ' ') : line;
  const cells: string[] = [];
  for (let start = 0, end = 0; start <= text.length; start = end + 1) {
    end = text.indexOf(separator, start);
    if (end < 0) end = text.length;
    if (!isSpaced || end > start) cells.push(skipped?.[cells.length] ? '' : text.slice(start, end).trim());
  }
  return cells;
}

export function splitWords(text: string): string[] {
  return text.trim().split(/\s+/);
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

/** Empty rows, also as spreadsheets save them (`;;;`), rules such as `-----`, and Markdown's fences. */
export function isBlank(line: string): boolean {
  const first = line.charCodeAt(0);
  if ((first >= 48 && first <= 57) || ((first | 32) >= 97 && (first | 32) <= 122)) return false;
  return /^[\s,;"]*$|^\s*[-=_*]{3}[-=_*+|\s,;"]*$|^```/.test(line);
}

export function dropTrailingEmpty(cells: string[], keep = 0): string[] {
  while (cells.length > keep && cells[cells.length - 1] === '') cells.pop();
  return cells;
}

/** A value from a typed source (a spreadsheet, Parquet, memory) as a text file would hold it. No digit is lost. */
export function cellText(value: unknown): string {
  if (typeof value === 'string') return value.trim();
  if (value === null || value === undefined || Number.isNaN(value)) return '';
  return value instanceof Date ? String(value.toJSON()) : String(value);
}
