import { InputError } from '../../errors.js';
import { damaged } from '../shared/positioned-file.js';

/** A `list` holds numbers. A `label`, such as a date or a UUID, is read only as text, and an `other` not at all. */
export type ColumnKind = 'text' | 'number' | 'binary' | 'list' | 'label' | 'other';

export interface Column {
  readonly name: string;
  readonly kind: ColumnKind;
}

/** A null is NaN among numbers, and `null` elsewhere. */
export type Cell = string | number | Uint8Array | Float64Array | null;

/** Rows that lie back to back in a file. */
export interface RowRun {
  readonly offset: number;
  readonly rowCount: number;
  /** The bytes before each row that hold its length. */
  readonly prefixBytes?: number;
}

/** Parquet, Arrow files and Arrow batches in memory, seen alike: groups of rows, read a column at a time. */
export interface ColumnFile {
  readonly name: string;
  readonly format: 'parquet' | 'arrow';
  readonly columns: readonly Column[];
  readonly metadata: ReadonlyMap<string, string>;
  /** The number of rows in each group. */
  readonly groupRows: readonly number[];
  /** Something about the file that a user should hear, though it can be read. */
  readonly doubt?: string;
  /**
   * One cell per row of the group, in pieces of bounded size. A piece is valid until the next is asked for. With
   * `asWritten`, what a double cannot stand for comes as text: booleans, 64-bit integers and labels.
   */
  cells(group: number, column: number, asWritten?: boolean): Iterable<ArrayLike<Cell>>;
  /** Where a binary column's cells lie in the file, if all are uncompressed, not null, and of `size` bytes where that is given. */
  locate?(column: number, size?: number): RowRun[] | undefined;
}

/** Throws if a file's description, of so many bytes and columns, would not fit the memory. */
export type RoomCheck = (footerBytes: number, columnCount: number) => void;

export function countRows(file: ColumnFile): number {
  return file.groupRows.reduce((sum, rows) => sum + rows, 0);
}

/** A column's pieces, through all groups. */
export function* eachPiece(file: ColumnFile, column: number, asWritten = false): Generator<ArrayLike<Cell>> {
  for (let group = 0; group < file.groupRows.length; group++) yield* file.cells(group, column, asWritten);
}

export function* eachCell(file: ColumnFile, column: number, asWritten = false): Generator<Cell> {
  for (const piece of eachPiece(file, column, asWritten)) for (let at = 0; at < piece.length; at++) yield piece[at];
}

/** Gives a column's cells one by one, several times faster than a generator does. An absent column gives nulls. */
export function cursor(file: ColumnFile, column: number, asWritten = false): () => Cell {
  if (column < 0) return () => null;
  const pieces = eachPiece(file, column, asWritten);
  let piece: ArrayLike<Cell> = [];
  let at = 0;
  return () => {
    while (at === piece.length) [piece, at] = [pieces.next().value ?? [null], 0];
    return piece[at++];
  };
}

/** Copies a group's numbers into `target`, from `start` on. Returns where they end. */
export function readNumbers(file: ColumnFile, group: number, column: number, target: Float64Array, start = 0): number {
  let end = start;
  for (const piece of file.cells(group, column)) {
    target.set(piece as ArrayLike<number>, end);
    end += piece.length;
  }
  return end;
}

export function cellText(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  if (cell instanceof Uint8Array) return Buffer.from(cell).toString();
  return cell === null || Number.isNaN(cell) ? '' : String(cell);
}

class Unsupported extends Error {}

/** Damaged bytes break a parser in any way. Whatever it throws, apart from the system's errors, is about the file. */
export function asDamage(path: string, place: string, error: unknown): unknown {
  if (error instanceof InputError || (error as NodeJS.ErrnoException).syscall) return error;
  if (error instanceof Unsupported) {
    return new InputError(
      `${path}: ${place} is not read, since ${error.message}. Write the file again with default settings.`,
    );
  }
  return damaged(path, `${place} cannot be read (${(error as Error).message})`);
}

export function ensure(condition: unknown, cause: string): asserts condition {
  if (!condition) throw new Error(cause);
}

/** For what a sound file may hold, so that the message does not blame damage. */
export function ensureSupported(condition: unknown, cause: string): asserts condition {
  if (!condition) throw new Unsupported(cause);
}

export function lengthOf(cell: Cell): number {
  return (cell as Uint8Array | Float64Array | null)?.length ?? 0;
}
