/** The level of both corrections, 5%. */
export const LEVEL = -Math.log10(0.05);

/** The p-values of one trait and test, corrected over the sets that have one. All values are −log₁₀ p. */
export interface Corrected {
  readonly scores: readonly (number | null)[];
  /** The rows that have a p, smallest p first. */
  readonly ranked: readonly number[];
  readonly bonferroni: readonly (number | null)[];
  /** Benjamini and Hochberg's adjusted p. */
  readonly fdr: readonly (number | null)[];
  /** Bonferroni's threshold. */
  readonly threshold: number;
  /** How many of `ranked` pass each correction. */
  readonly hits: number;
  readonly discoveries: number;
}

/** Bonferroni's correction alone, which needs no sorting. */
export function countHits(scores: readonly (number | null)[]): { tested: number; threshold: number; hits: number } {
  const known = scores.filter((score) => score !== null);
  const threshold = LEVEL + Math.log10(Math.max(1, known.length));
  return { tested: known.length, threshold, hits: known.filter((score) => score >= threshold).length };
}

export function correct(scores: readonly (number | null)[]): Corrected {
  const score = (row: number): number => scores[row] ?? 0;
  const ranked = [...scores.keys()].filter((row) => scores[row] !== null).sort((a, b) => score(b) - score(a));
  const logCount = Math.log10(Math.max(1, ranked.length));
  const bonferroni = scores.map((value) => (value === null ? null : Math.max(0, value - logCount)));
  const fdr: (number | null)[] = scores.map(() => null);
  let best = 0;
  for (let rank = ranked.length; rank >= 1; rank--) {
    best = Math.max(best, score(ranked[rank - 1]) - logCount + Math.log10(rank));
    fdr[ranked[rank - 1]] = best;
  }
  const discoveries = fdr.filter((value) => value !== null && value >= LEVEL).length;
  const { threshold, hits } = countHits(scores);
  return { scores, ranked, bonferroni, fdr, threshold, hits, discoveries };
}
