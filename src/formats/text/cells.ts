import { isMissingWord, parseNumber } from '../../tables/numbers.js';

/** A space stands for any run of spaces and tabs. */
export const SEPARATORS = ['\t', ';', ',', '|', ' '] as const;

export type Separator = (typeof SEPARATORS)[number];

const [TAB, SPACE, QUOTE, ZERO] = [9, 32, 34, 48];

/** Walks the cells of one line. Splitting would make a string of every genotype. */
export class CellScanner {
  private at = 0;
  private readonly code: number;

  constructor(
    private readonly line: string,
    private readonly separator: Separator,
  ) {
    this.code = separator.charCodeAt(0);
  }

  hasMore(): boolean {
    if (this.code !== SPACE) return this.at <= this.line.length;
    while (this.at < this.line.length && this.endsCell(this.at)) this.at++;
    return this.at < this.line.length;
  }

  /**
   * Copies cells that are one digit into `values`, from `start` until `end` or another kind of cell, and returns where
   * it stopped. These are nearly all the cells of a table of calls.
   */
  readDigits(values: Float64Array, start: number, end: number): number {
    const { line, code } = this;
    let at = this.at;
    let next = start;
    for (; next < end && at + 1 < line.length; next++, at += 2) {
      const digit = line.charCodeAt(at) - ZERO;
      if (digit < 0 || digit > 9 || line.charCodeAt(at + 1) !== code) break;
      values[next] = digit;
    }
    this.at = at;
    return next;
  }

  /** The next cell, without its quotes and the spaces around it. Call `hasMore` first. */
  readText(): string {
    const { line } = this;
    let start = this.at;
    while (line.charCodeAt(start) === SPACE) start++;
    let end = start;
    if (line.charCodeAt(start) === QUOTE) {
      do end = line.indexOf('"', end + 1) + 1;
      while (end > 0 && line.charCodeAt(end) === QUOTE);
    }
    const isQuoted = end > start;
    end = Math.max(end, start);
    if (this.code === SPACE) while (end < line.length && !this.endsCell(end)) end++;
    else end = line.indexOf(this.separator, end);
    if (end < 0) end = line.length;
    this.at = end + 1;
    const text = line.slice(start, end).trim();
    return isQuoted && text.endsWith('"') ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
  }

  private endsCell(at: number): boolean {
    const code = this.line.charCodeAt(at);
    return code === SPACE || code === TAB;
  }
}

export function splitCells(line: string, separator: Separator): string[] {
  const cells: string[] = [];
  for (const scanner = new CellScanner(line, separator); scanner.hasMore(); ) cells.push(scanner.readText());
  return cells;
}

const isMissing = (text: string): boolean => isMissingWord(text) || /^(None|\.[/|]\.)$/.test(text);

export const isValue = (text: string): boolean => !Number.isNaN(parseNumber(text)) || isMissing(text);

/** Reads a table's numbers, which may have decimal points or decimal commas but not both. */
export class ValueParser {
  private mark?: string;

  constructor(private readonly missing: readonly string[] = []) {}

  /** NaN where missing; a text that says what is wrong where the cell is no number. */
  parse(text: string): number | string {
    if (text === 'NA') return Number.NaN;
    const value = parseNumber(text);
    if (Number.isNaN(value)) {
      if (isMissing(text) || this.missing.includes(text)) return value;
      return 'is not a number. Give allele counts or real values; if it means missing, add it to --missing';
    }
    const mark = text.includes('.') ? '.' : text.includes(',') ? ',' : undefined;
    this.mark ??= mark;
    if (!mark || mark === this.mark) return value;
    return `has "${mark}" where earlier numbers have "${this.mark}". Use one decimal mark, and none for thousands`;
  }
}
