import { hashText } from '../tables/text-hash.js';

// An allele is held in 16 bits: a base as 1 to 4, and any other as a hash, with a flag on the longer of an indel's two.
const UNKNOWN = 0;
const LONGER = 0x8000;
const BASES: Readonly<Record<string, number>> = { A: 1, C: 2, G: 3, T: 4, a: 1, c: 2, g: 3, t: 4 };
const INSERTION = 5;
const DELETION = 6;
const FIRST_HASH = 7;

const isUnknown = (allele: string): boolean => allele === '.' || allele === '0' || allele === '';

export function alleleCode(allele: string, other: string): number {
  if (isUnknown(allele)) return UNKNOWN;
  if (allele.length === 1) {
    const base = BASES[allele];
    if (base !== undefined) return base;
    if (allele === 'I' || allele === 'i') return INSERTION;
    if (allele === 'D' || allele === 'd') return DELETION;
  }
  const hash = FIRST_HASH + ((hashText(allele.toUpperCase()) >>> 0) % (LONGER - FIRST_HASH));
  return allele.length > other.length ? hash | LONGER : hash;
}

export const isBase = (code: number): boolean => code >= 1 && code <= 4;
const complement = (base: number): number => 5 - base;

/** A/T and C/G read the same on both strands. */
export const isPalindrome = (ref: number, alt: number): boolean => isBase(ref) && alt === complement(ref);

/** How a GWAS's effect allele relates to the panel's `alt`. */
export const MISMATCH = 0;
export const SAME = 1;
export const SWAPPED = 2;
export const OTHER_STRAND = 3;
export const OTHER_STRAND_SWAPPED = 4;

export const isSwapped = (alignment: number): boolean => alignment === SWAPPED || alignment === OTHER_STRAND_SWAPPED;

/** `I` and `D` stand for the longer and the shorter allele of any indel. */
function agrees(given: number, own: number, ownOther: number): boolean {
  if (given === UNKNOWN || (given & ~LONGER) === (own & ~LONGER)) return true;
  if (given === INSERTION) return own >= LONGER;
  if (given === DELETION) return ownOther >= LONGER;
  return own === INSERTION ? given >= LONGER : false;
}

/** A row without alleles agrees with any variant. One with a single allele is taken to be on the panel's strand. */
export function align(effect: number, other: number, ref: number, alt: number): number {
  const fits = (first: number, second: number): boolean =>
    (agrees(first, alt, ref) || (alt === DELETION && second >= LONGER)) &&
    (agrees(second, ref, alt) || (ref === DELETION && first >= LONGER));
  if (fits(effect, other)) return SAME;
  if (fits(other, effect)) return SWAPPED;
  if (!isBase(effect) || !isBase(other)) return MISMATCH;
  if (fits(complement(effect), complement(other))) return OTHER_STRAND;
  return fits(complement(other), complement(effect)) ? OTHER_STRAND_SWAPPED : MISMATCH;
}
