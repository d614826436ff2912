/** The samples in one word of an arranged variant. */
export const WORD = 64;

/** A subsample is the whole sample or one half of a split. They are numbered: the whole, then each split's two halves. */
export const WHOLE = 0;
export const trainingHalf = (split: number): number => 1 + 2 * split;
export const testHalf = (split: number): number => 2 + 2 * split;

/** The sizes, in doubles, of the records that the engine and the kernels share. */
export interface Shapes {
  readonly rank: number;
  readonly traits: number;
  /** A vector of covariate coordinates, padded to a whole number of SIMD pairs. */
  readonly basis: number;
  /** A sample's row: its working weight times each covariate, then each trait's residual, padded. */
  readonly width: number;
  /** A variant's sums over a block: its products with the rows, Σ w g², its least and greatest value, padding. */
  readonly blockSums: number;
  /** A subsample: its basis (a row per covariate), each trait's residual in it, each trait's 1/√φ, then its totals. */
  readonly subsample: number;
  readonly subsampleScales: number;
  /** Σ w, Σ w (1 − 2μ) and the number of samples. */
  readonly subsampleTotals: number;
  /** A variant in a subsample: its coordinates, 1/√V, the range of its values, then a score per trait. */
  readonly record: number;
}

export function shapesOf(rank: number, traits: number): Shapes {
  const basis = 2 * Math.ceil(rank / 2);
  const width = 4 * Math.ceil((rank + traits) / 4);
  const subsampleScales = (rank + traits) * basis;
  const subsampleTotals = subsampleScales + traits;
  const record = basis + 2 + traits;
  return {
    rank,
    traits,
    basis,
    width,
    blockSums: width + 4,
    subsample: subsampleTotals + 3,
    subsampleScales,
    subsampleTotals,
    record,
  };
}
