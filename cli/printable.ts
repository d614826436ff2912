/** Control characters, and the marks that turn text around. */
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

/** Spells out what could move the cursor, retitle the window or disguise a name, since names come from files. */
export const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** The same for a message, which may have several lines. */
export const printableLines = (text: string): string => text.split('\n').map(printable).join('\n');
