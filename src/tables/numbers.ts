const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

const MISSING_WORDS = ['NA', 'N/A', '#N/A', '<NA>', 'NaN', '-NaN', 'NULL', '.'];

/** What means a missing trait or covariate unless the user says otherwise. So does an empty cell, always. */
export const DEFAULT_MISSING: readonly string[] = [...MISSING_WORDS, '-9'];

const MISSING_KEYS: ReadonlySet<string> = new Set(['', ...MISSING_WORDS.map((word) => word.toLowerCase())]);

/** An empty cell, or a word such as `NA` in any letter case. */
export function isMissingWord(text: string): boolean {
  return text.length < 2 ? text === '' || text === '.' : text.length <= 4 && MISSING_KEYS.has(text.toLowerCase());
}

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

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
  if (count < 1 || count > 15) return Number.NaN;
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

/** Respells a decimal comma, a typographic minus and full-width digits. */
function plainNumber(text: string): string {
  const ascii = /[^ -~]/.test(text)
    ? text.replace(/[！-～]/g, (wide) => wide.normalize('NFKC')).replace(/[−–]/g, '-')
    : text;
  return ascii.replace(',', '.');
}

/** The logarithm of a number, also of one below the range of a double, such as `1e-400`. NaN for other text. */
export function parseLogarithm(text: string): number {
  const value = parseNumber(text);
  if (!(value >= 0 && value < 1e-300)) return Math.log(value);
  const [mantissa, exponent = '0'] = plainNumber(text).split(/e/i);
  return Math.log(Number(mantissa)) + Number(exponent) * Math.LN10;
}

/** A whole number, also as R and pandas write one (`1e+05`, `12.0`) or grouped (`1,234,567`); otherwise NaN. */
export function parseWhole(text: string): number {
  const value = parseShortDecimal(text);
  if (Number.isInteger(value)) return value;
  const grouped = /^[1-9]\d{0,2}(([, \u00a0\u202f']\d{3})+|(\.\d{3}){2,})$/.test(text);
  const whole = grouped ? Number(text.replace(/\D/g, '')) : parseNumber(text);
  return Number.isSafeInteger(whole) ? whole : Number.NaN;
}
