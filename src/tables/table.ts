import type { Row, Separator } from './cells.js';
import type { PlainLine } from './plain-line.js';

/** A table with a header, from any kind of file or from memory. */
export interface Table {
  /** For messages: a path, or what the data is. */
  readonly name: string;
  /** A column without a name has `''`. */
  readonly columns: readonly string[];
  /** What `Row.line` counts, for messages. */
  readonly rowWord: 'line' | 'row';
  /** Only text files have one. */
  readonly separator?: Separator;
  /**
   * Streams the rows, once, each with a cell per column. Columns that are not `wanted` may come empty. A text file may
   * offer a row to `take` first, after all earlier ones, and leaves it out if that gives true.
   */
  rows(wanted?: readonly number[], take?: (line: PlainLine) => boolean): AsyncIterable<Row[]>;
}

/** How to tell a table's header from the title lines above it. */
export interface TableShape {
  isHeader(cells: readonly string[]): boolean;
  /** Names the columns of a file that has no header, from its first row; undefined if that row is no data either. */
  inventHeader?(cells: readonly string[]): string[] | undefined;
  /** For the message when there is no header: `a column named IID`. */
  readonly expected: string;
}

/** `pheno.tsv, line 12`, for messages. */
export function placeOf(table: Pick<Table, 'name' | 'rowWord'>, row: Pick<Row, 'line'>): string {
  return `${table.name}, ${table.rowWord} ${row.line}`;
}
