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
/** Its called samples differ from the rest in the trait. The one state that traits of a group may not share. */
export const TIED_MISSING = 10;
/** With summary statistics: the GWAS has no score for it, or a guard left its score out. */
export const NO_SCORE = 20;
export const DISPUTED_SCORE = 21;
export const RARE_IN_PANEL = 22;
export const AMBIGUOUS_STRAND = 23;
export const OTHER_FREQUENCY = 24;
export const FEW_SAMPLES = 25;
export const CONTRADICTED = 26;

export const isRare = (state: number): boolean => state === RARE_ALT || state === RARE_REF;

/** Whether the variant would not reach scoring in a scan of this trait alone. */
export const isFilteredOut = (state: number): boolean =>
  state > CONSTANT && state !== UNLISTED && state !== TIED_MISSING;

export function rowsWhere(states: Uint8Array, wanted: (state: number) => boolean): number[] {
  const rows: number[] = [];
  for (let row = 0; row < states.length; row++) if (wanted(states[row])) rows.push(row);
  return rows;
}

export const DROP_REASONS: Readonly<Record<number, string>> = {
  [CONSTANT]: 'constant',
  [TOO_RARE]: 'below --maf',
  [TOO_COMMON]: 'above --max-maf',
  [OFTEN_MISSING]: 'above --max-missing',
  [OUT_OF_EQUILIBRIUM]: 'below --hwe',
  [PRUNED]: 'pruned',
  [TIED_MISSING]: 'missing calls tied to the trait',
  [NO_SCORE]: 'not in --sumstats',
  [DISPUTED_SCORE]: 'listed twice with different results',
  [RARE_IN_PANEL]: 'below --panel-mac',
  [AMBIGUOUS_STRAND]: 'ambiguous strand',
  [OTHER_FREQUENCY]: "frequency contradicts the panel's",
  [FEW_SAMPLES]: 'too few samples',
  [CONTRADICTED]: 'contradicted by its neighbours in LD',
};
