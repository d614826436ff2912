import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { tooManyAlleles } from './allele-address.js';

/** The POS of a VCF or .pvar line, or 0 where it is unknown. `place` words the line for a message. */
export function parsePosition(text: string, place: () => string): number {
  const position = Number(text);
  if (Number.isSafeInteger(position) && text !== '') return position;
  if (/^(NA|\.)$/i.test(text)) return 0;
  throw new InputError(
    `${place()}: the position "${text.slice(0, 40)}" is not a whole number. Write 0 where it is unknown.`,
  );
}

/** The alleles in the ALT of a VCF or .pvar line. */
export function parseAlts(text: string, place: () => string): string[] {
  if (!text.includes(',')) return [text];
  const alts = text.split(',', LIMITS.allelesPerVariant);
  if (alts.length < LIMITS.allelesPerVariant) return alts;
  throw tooManyAlleles(place(), 2 + text.length - text.replaceAll(',', '').length);
}
