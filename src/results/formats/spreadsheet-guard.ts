export const MISSING = 'NA';

const FORMULA = /^(\s*[=@]|[\t\r]|\s*[+-](?!\d*$))/;

/** Apostrophes in front are looked past, so that a name which starts with one of its own reads back unchanged too. */
function needsGuard(text: string): boolean {
  const bare = text.replace(/^'+/, '');
  return bare === MISSING || bare === '' || FORMULA.test(bare);
}

/** Puts an apostrophe before text that a spreadsheet would run as a formula, or that would read back as missing. */
export const guard = (text: string): string => (needsGuard(text) ? `'${text}` : text);

export const unguard = (text: string): string => (text.startsWith("'") && needsGuard(text) ? text.slice(1) : text);
