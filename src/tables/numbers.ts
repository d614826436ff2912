const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

const MISSING_WORDS = ['NA', 'N/A', '#N/A', '<NA>', 'NaN', '-NaN', 'NULL', '.'];

/** What means a missing trait or covariate unless the user says otherwise. So does an empty cell, always. */
export const DEFAULT_MISSING: readonly string[] = [...MISSING_WORDS, '-9'];

const MISSING_KEYS: ReadonlySet<string> = new Set(['', ...MISSING_WORDS.map((word) => word.toLowerCase())]);

/** An empty cell, or a word such as `NA` in any letter case. */
export function isMissingWord(text: string): boolean {
  return MISSING_KEYS.has(text.toLowerCase());
}

/** A finite number, with a decimal point or comma; NaN for any other text. */
export function parseNumber(text: string): number {
  const value = Number(text);
  // Number() also takes '', 0x1f, 0b1 and 0o7, whose second character is a letter.
  if (Number.isFinite(value) && text !== '' && !(text.charCodeAt(1) > 57)) return value;
  const plain = plainNumber(text);
  return DECIMAL.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : Number.NaN;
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
  const value = Number(text);
  if (Number.isSafeInteger(value) && text !== '' && !(text.charCodeAt(1) > 57)) return value;
  const grouped = /^[1-9]\d{0,2}(([, \u00a0\u202f']\d{3})+|(\.\d{3}){2,})$/.test(text);
  const whole = grouped ? Number(text.replace(/\D/g, '')) : parseNumber(text);
  return Number.isSafeInteger(whole) ? whole : Number.NaN;
}
