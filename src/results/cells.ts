import { POWERS_OF_TEN } from '../tables/numbers.js';
import type { Cell, Column, Row } from './table.js';

const DIGITS = 10;

/** Past this −log₁₀ p, a double is about to lose digits, and p is handled through its logarithm. */
const DEEPEST_DOUBLE = 300;
const LEAST_PLAIN_P = 10 ** -DEEPEST_DOUBLE;

/** A name that is built afresh is slow to look up in a row. */
const mlog10pNames = new Map<string, string>();

export function mlog10pName(pName: string): string {
  if (!mlog10pNames.has(pName)) mlog10pNames.set(pName, `mlog10${pName}`);
  return mlog10pNames.get(pName) as string;
}

/** The columns with an `mlog10p_x` after every `p_x` that has none. */
export function withLogColumns(columns: readonly Column[]): Column[] {
  const names = new Set(columns.map(({ name }) => name));
  return columns.flatMap((column): Column[] => {
    const name = mlog10pName(column.name);
    return column.type === 'p' && !names.has(name) ? [column, { name, type: 'real' }] : [column];
  });
}

export const numberOrNull = (cell: Cell | undefined): number | null =>
  typeof cell === 'number' && !Number.isNaN(cell) ? cell : null;

/** −log₁₀ of the p column `pName`, from the row's own cell if it has one. */
export function mlog10pOf(row: Row, pName: string): number | null {
  const p = numberOrNull(row[pName]);
  return numberOrNull(row[mlog10pName(pName)]) ?? (p === null ? null : Math.abs(Math.log10(p)));
}

/** As `Number(value.toPrecision(digits))`. Exact powers of ten do that without text, unless the value is near a tie. */
export function roundTo(value: number, digits = DIGITS): number {
  const size = Math.abs(value);
  const power = POWERS_OF_TEN[digits - 1 - Math.floor(Math.log10(size))];
  const scaled = size * power;
  const whole = Math.round(scaled);
  const isPlain = digits <= DIGITS && scaled >= POWERS_OF_TEN[digits - 1] && Math.abs(scaled - whole) < 0.499;
  return isPlain ? (Math.sign(value) * whole) / power : Number(value.toPrecision(digits));
}

function formatReal(value: number, digits: number): string {
  if (!Number.isFinite(value)) return value > 0 ? 'Inf' : '-Inf';
  const rounded = roundTo(value, digits);
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

/** The p of the column `pName` at any depth, such as `3.2e-412`; null if it is missing. */
export function formatP(row: Row, pName: string, digits = DIGITS): string | null {
  const mlog10p = mlog10pOf(row, pName);
  if (mlog10p === null) return null;
  if (mlog10p <= DEEPEST_DOUBLE) return formatReal(numberOrNull(row[pName]) ?? 10 ** -mlog10p, digits);
  if (mlog10p > Number.MAX_SAFE_INTEGER) return '0';
  const exponent = Math.ceil(mlog10p);
  const mantissa = formatReal(10 ** (exponent - mlog10p), digits);
  return mantissa === '10' ? `1e-${exponent - 1}` : `${mantissa}e-${exponent}`;
}

/** −log₁₀ of a number as it is written, which may lie below the range of a double. */
export function mlog10pOfText(text: string | number): number {
  const p = Number(text);
  if (p >= LEAST_PLAIN_P) return Math.abs(Math.log10(p));
  const [mantissa, exponent = '0'] = String(text).toLowerCase().split('e');
  return -Number(exponent) - Math.log10(Number(mantissa));
}

/** A cell as every text format prints it, before any quoting; null if it is missing. */
export function formatCell(row: Row, { name, type }: Column): string | null {
  if (type === 'p') return formatP(row, name);
  if (type === 'text') return row[name]?.toString() ?? null;
  const value = numberOrNull(row[name]);
  if (value === null) return null;
  return type === 'integer' && Number.isInteger(value) ? String(value) : formatReal(value, DIGITS);
}

/** A cell as it prints, but a number wherever a double holds what is printed. */
export function printedCell(row: Row, column: Column): Cell {
  const value = row[column.name];
  if (typeof value !== 'number' || !Number.isFinite(value) || column.type === 'text') return formatCell(row, column);
  if (column.type === 'p') return value > 10 * LEAST_PLAIN_P ? roundTo(value) : formatCell(row, column);
  return (column.type === 'integer' && Number.isInteger(value) ? value : roundTo(value)) + 0;
}

/** A cell as the binary formats store it. */
export function storedCell(row: Row, { name, type }: Column): Cell {
  if (type === 'text') return row[name]?.toString() ?? null;
  return name.startsWith('mlog10p') ? mlog10pOf(row, name.slice('mlog10'.length)) : numberOrNull(row[name]);
}

/** The row that these printed cells stand for. Each logarithm comes from its printed p, which has more digits of it. */
export function parseCells(texts: readonly Cell[], columns: readonly Column[]): Row {
  const row: Record<string, Cell> = {};
  columns.forEach(({ name, type }, at) => {
    const text = texts[at];
    row[name] =
      typeof text !== 'string' || type === 'text' ? text : Number(text.endsWith('Inf') ? `${text}inity` : text);
  });
  columns.forEach(({ name, type }, at) => {
    if (type !== 'p') return;
    const text = texts[at];
    const mlog10p = text === null ? null : mlog10pOfText(text);
    // A spreadsheet turns a p below its range into 0, but keeps the logarithm beside it.
    const kept = mlog10p === Number.POSITIVE_INFINITY ? numberOrNull(row[mlog10pName(name)]) : null;
    row[mlog10pName(name)] = kept ?? mlog10p;
  });
  return row;
}

export const formatCells = (row: Row, columns: readonly Column[]): (string | null)[] =>
  columns.map((column) => formatCell(row, column));

/** The row as it reads back from text. A scan writes such rows, so that all formats hold the very same numbers. */
export const asPrinted = (row: Row, columns: readonly Column[]): Row =>
  parseCells(
    columns.map((column) => printedCell(row, column)),
    columns,
  );
