import { type Arena, threadArena } from './arena.js';

/** A byte offset into the arena. */
export type Address = number;

/** The exports of src/kernels/assembly, where each is described. */
export interface Kernels {
  arrangeCalls(
    rows: Address,
    rowBytes: number,
    count: number,
    order: Address,
    words: number,
    scratch: Address,
    out: Address,
  ): void;
  arrangeValues(row: Address, single: boolean, order: Address, words: number, out: Address): void;
  tally(data: Address, real: boolean, length: number, out: Address): void;
  tallyPacked(row: Address, mask: Address, bytes: number, out: Address): void;
  flipCalls(data: Address, words: number, filled: Address): void;
  shiftValues(data: Address, words: number, filled: Address, offset: number, sign: number): void;

  listCarriers(variant: Address, from: number, to: number, stride: number, offsets: Address, values: Address): number;
  addCarriers(offsets: Address, values: Address, count: number, factor: number, dense: Address): void;
  addTouching(offsets: Address, values: Address, count: number, factor: number, dense: Address, touched: Address): void;
  listTouched(dense: Address, touched: Address, words: number, places: Address, values: Address): number;
  observedRanges(variants: Address, count: number, from: number, size: number, ranges: Address, stride: number): void;
  sortList(places: Address, values: Address, count: number, end: number, buckets: Address, list: Address): void;
  spreadList(list: Address, from: number, to: number, real: boolean, out: Address): void;

  sumTile(
    variants: Address,
    count: number,
    from: number,
    to: number,
    rows: Address,
    width: number,
    sums: Address,
    stride: number,
    offsets: Address,
    values: Address,
  ): void;
  sumLists(
    variants: Address,
    count: number,
    rows: Address,
    isWhole: boolean,
    width: number,
    blockStarts: Address,
    blockSizes: Address,
    blockCount: number,
    sums: Address,
    stride: number,
    work: Address,
  ): void;
  gatherAll(rows: Address, width: number, offsets: Address, values: Address, count: number, sums: Address): void;
  subtractFit(rows: Address, basis: number, offsets: Address, values: Address, count: number, slopes: Address): void;
  gramTile(
    variants: Address,
    count: number,
    from: number,
    to: number,
    weights: Address,
    gram: Address,
    dense: Address,
    starts: Address,
    offsets: Address,
    values: Address,
  ): void;
  countTile(
    variants: Address,
    count: number,
    from: number,
    to: number,
    gram: Address,
    missing: Address,
    dense: Address,
    starts: Address,
    lists: Address,
  ): void;
  imputeProducts(variants: Address, count: number, missing: Address, gram: Address): void;
  addDoubles(source: Address, count: number, target: Address): void;

  scoreSubsample(
    variants: Address,
    count: number,
    sums: Address,
    stride: number,
    width: number,
    blocks: Address,
    blockCount: number,
    subsample: Address,
    rank: number,
    traits: number,
    total: Address,
    out: Address,
  ): void;
  correlate(
    gram: Address,
    count: number,
    members: Address,
    size: number,
    rank: number,
    work: Address,
    out: Address,
  ): void;

  firthTile(
    rows: Address,
    width: number,
    rank: number,
    means: Address,
    genotypes: Address,
    count: number,
    coefficients: Address,
    root: Address,
    work: Address,
    sums: Address,
  ): void;

  residualCumulants(bins: Address, pairs: number, kinds: Address, count: number, t: number, out: Address): void;

  packScaled(matrix: Address, stride: number, scales: Address, size: number, blocks: Address): void;
  factorPivoted(
    matrix: Address,
    size: number,
    tolerance: number,
    order: Address,
    pivots: Address,
    column: Address,
  ): number;
  packFactorProduct(
    matrix: Address,
    size: number,
    rank: number,
    pivots: Address,
    powers: Address,
    scaled: Address,
    blocks: Address,
  ): void;
  tridiagonalize(blocks: Address, size: number, work: Address, diagonal: Address, squares: Address): void;
  logContourTail(t: number, diagonal: Address, squares: Address, size: number): number;
  logRatioContourTail(tau: number, m: number, diagonal: Address, squares: Address, size: number): number;
}

export type KernelArena = Arena<Kernels>;

export const kernelArena = (): KernelArena => threadArena<Kernels>();
