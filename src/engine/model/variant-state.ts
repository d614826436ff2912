/** What became of a variant for one trait. Values up to `RARE_REF` enter the tests. */
export const USED = 0;
/** To be merged with its set's other rare variants. The name says which allele is the minor one. */
export const RARE_ALT = 1;
export const RARE_REF = 2;
export const CONSTANT = 3;
export const TOO_RARE = 4;
export const TOO_COMMON = 5;
export const OFTEN_MISSING = 6;
export const OUT_OF_EQUILIBRIUM = 7;
export const PRUNED = 8;
/** Dropped by a list, for every trait alike. */
export const UNLISTED = 9;

export const isRare = (state: number): boolean => state === RARE_ALT || state === RARE_REF;

export const DROP_REASONS: Readonly<Record<number, string>> = {
  [CONSTANT]: 'constant',
  [TOO_RARE]: 'below --maf',
  [TOO_COMMON]: 'above --max-maf',
  [OFTEN_MISSING]: 'above --max-missing',
  [OUT_OF_EQUILIBRIUM]: 'below --hwe',
  [PRUNED]: 'pruned',
};
