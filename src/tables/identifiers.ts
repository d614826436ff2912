/** `007`, `7.0`, `1e+05` and `1,234`: what R, pandas and spreadsheets make of an ID that they take for a number. */
const NUMERAL = /^(\d+)(?:\.(\d*))?(?:[eE]\+(\d\d?))?$/;
const GROUPED = /^[1-9]\d{0,2}([,' \u00a0\u202f]\d{3})+$/;

/** Excel shows a number of twelve digits or more as `1.23457E+11`, and saves only what it shows. */
export const isRoundedBySpreadsheet = (id: string): boolean => /^\d([.,]\d{1,5})?E\+(1[1-9]|[2-9]\d)$/.test(id);

/** One spelling for an ID, for comparing. It works on the digits, so that a long ID loses none. */
export function identifierKey(id: string): string {
  if (!(id.charCodeAt(0) >= 48 && id.charCodeAt(0) <= 57)) return /[^ -~]/.test(id) ? id.normalize('NFC') : id;
  const match = NUMERAL.exec(GROUPED.test(id) ? id.replace(/\D/g, '') : id);
  if (match === null || isRoundedBySpreadsheet(id)) return id;
  const [, whole, fraction = '', exponent = '0'] = match;
  const shift = Number(exponent);
  const before = (whole + fraction.slice(0, shift).padEnd(shift, '0')).replace(/^0+(?=\d)/, '');
  const after = fraction.slice(shift).replace(/0+$/, '');
  return after === '' ? before : `${before}.${after}`;
}

/** For a list of IDs, the spellings under which it may hold a given one. It keeps only those that are not their own key. */
export function spellingsAmong(ids: readonly string[]): (id: string) => string[] {
  const unusual = new Map<string, string[]>();
  for (const id of ids) {
    const key = identifierKey(id);
    if (key !== id && !unusual.get(key)?.includes(id)) unusual.set(key, [...(unusual.get(key) ?? []), id]);
  }
  return (id) => {
    const key = identifierKey(id);
    return [key, ...(unusual.get(key) ?? [])];
  };
}
