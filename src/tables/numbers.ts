const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

const MISSING_WORDS = ['NA', 'N/A', '#N/A', '<NA>', 'NaN', '-NaN', 'NULL', '.'];

/** What means a missing trait or covariate unless the user says otherwise. So does an empty cell, always. */
export const DEFAULT_MISSING: readonly string[] = [...MISSING_WORDS, '-9'];

const MISSING_KEYS: ReadonlySet<string> = new Set(['', ...MISSING_WORDS.map((word) => word.toLowerCase())]);

/** An empty cell, or a word such as `NA` in any letter case. */
export function isMissingWord(text: string): boolean {
  return text.length < 2 ? text === '' || text === '.' : text.length <= 4 && MISSING_KEYS.has(text.toLowerCase());
}

export const MOST_SHORT_DIGITS = 15;
/** All that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/**
 * The usual cell, such as `-12.345`, several times faster than `Number`; NaN for any other. Up to 15 digits and their
 * power of ten are both exact, so one division rounds correctly.
 */
function parseShortDecimal(text: string): number {
  const first = text.charCodeAt(0) === 45 ? 1 : 0;
  let digits = 0;
  let point = -1;
  for (let at = first; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
    else if (digit === -2 && point < 0) point = at;
    else return Number.NaN;
  }
  const count = text.length - first - (point < 0 ? 0 : 1);
  if (count < 1 || count > MOST_SHORT_DIGITS) return Number.NaN;
  const size = point < 0 ? digits : digits / POWERS_OF_TEN[text.length - 1 - point];
  return first === 1 ? -size : size;
}

/** A finite number, with a decimal point or comma; NaN for any other text. */
export function parseNumber(text: string): number {
  const short = parseShortDecimal(text);
  if (!Number.isNaN(short)) return short;
  // Number() alone would also take '', 0x1f and Infinity.
  const value = Number(DECIMAL.test(text) ? text : DECIMAL.exec(plainNumber(text))?.[0]);
  return Number.isFinite(value) ? value : Number.NaN;
}

/** Grouping that cannot be a decimal mark: `1 234`, `1'234`, `1,234.5`, `1.234,5`, `1,234,567`. */
const GROUPED =
  /^[-+]?[1-9]\d{0,2}(?:([ \u00a0\u202f'])\d{3}(?:\1\d{3})*(?:[.,]\d+)?|([.,])\d{3}(?:\2\d{3})*(?:\2\d{3}|(?!\2)[.,]\d+))$/;

/** Respells grouped digits, a decimal comma, a typographic minus and full-width digits. */
function plainNumber(text: string): string {
  const narrow = text.replace(/[！-～]/g, (wide) => wide.normalize('NFKC')).replace(/[−–]/g, '-');
  const grouping = GROUPED.exec(narrow);
  return (grouping ? narrow.replaceAll(grouping[1] ?? grouping[2], '') : narrow).replace(',', '.');
}

/** The logarithm of a number, also of one below the range of a double, such as `1e-400`. NaN for other text. */
export function parseLogarithm(text: string): number {
  const value = parseNumber(text);
  if (!(value >= 0 && value < 1e-300)) return Math.log(value);
  const [mantissa, exponent = '0'] = plainNumber(text).split(/e/i);
  return Math.log(Number(mantissa)) + Number(exponent) * Math.LN10;
}

/** A position, also as R, pandas and spreadsheets write one (`1e+05`, `12.0`, `1,234`); NaN unless it is whole. */
export function parseWhole(text: string): number {
  const isThousands = text.charCodeAt(text.length - 4) < 48 && /^[1-9]\d{0,2}[.,]\d{3}$/.test(text);
  const value = parseNumber(isThousands ? text.replace(/[.,]/, '') : text);
  return Number.isSafeInteger(value) ? value : Number.NaN;
}

/** A chromosome's name. A tool that took the column for numbers may have written `1.0`. */
export function parseChromosome(text: string): string {
  if (text.length < 3 && !(text.charCodeAt(0) > 127)) return text;
  const number = parseNumber(text);
  return Number.isInteger(number) ? String(number) : text;
}
