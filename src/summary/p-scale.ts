import { headerKey } from '../tables/column-names.js';
import { parseLogarithm, parseNumber } from '../tables/numbers.js';

export const P_SCALES = ['p', 'mlog10', 'log10', 'mln', 'ln'] as const;

/** What a column holds: p, or its logarithm to the base 10 or e, with `m` where the sign is turned. */
export type PScale = (typeof P_SCALES)[number];

export const SCALE_MEANINGS: Readonly<Record<PScale, string>> = {
  p: 'a p-value from 0 to 1',
  mlog10: '-log10 of a p-value, which is 0 or more',
  log10: 'log10 of a p-value, which is 0 or less',
  mln: '-ln of a p-value, which is 0 or more',
  ln: 'ln of a p-value, which is 0 or less',
};

const FACTORS = { mlog10: -Math.LN10, log10: Math.LN10, mln: -1, ln: 1 };

/** ln p: above 0 or NaN for a text that is not on this scale. */
export function logOfP(text: string, scale: PScale): number {
  if (scale === 'p') return parseLogarithm(text);
  const value = parseNumber(text);
  const isInfinite = Number.isNaN(value) && /^[-+]?inf(inity)?$/i.test(text);
  return FACTORS[scale] * (isInfinite ? (text[0] === '-' ? -1 : 1) * Number.POSITIVE_INFINITY : value);
}

/**
 * A column's name gives the base, and its values the sign, since regenie's `LOG10P` is −log10 p. Undefined for negative
 * values under a bare `log`, which is ln in R and log10 in METAL.
 */
export function guessScale(column: string, texts: readonly string[], isMetal: boolean): PScale | undefined {
  const key = headerKey(column);
  const signs = texts.map((text) => Math.sign(parseNumber(text)) || 0);
  // regenie and PLINK 2 define their names, so other values under those are a fault.
  const isNegative =
    !/^LOG10_?P$/.test(column) &&
    signs.reduce((sum, sign) => sum + sign, 0) < 0 &&
    !/^-|^(m|neg|minus)l/.test(column.toLowerCase());
  if (/log10|mlogp|^lp$/.test(key)) return isNegative ? 'log10' : 'mlog10';
  if (/^(m|neg|minus)?lnp|^p(val(ue)?)?ln$/.test(key)) return isNegative ? 'ln' : 'mln';
  if (!/^(n|neg|minus)?logp|^p(val(ue)?)?log$/.test(key)) return 'p';
  if (!isNegative) return 'mlog10';
  return isMetal ? 'log10' : undefined;
}
