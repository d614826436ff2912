import type { OptionTable } from '../../arguments/option-table.js';

/** What a user's own screen sees of one split's training half: the usable variants of one set, in file order. */
export interface ScreenCandidates {
  readonly set: string;
  readonly trait: string;
  readonly split: number;
  readonly names: readonly string[];
  /** Training scores, times the variants' outside weights if there are any. */
  readonly weights: Float64Array;
  /** How many variants a built-in screen would keep. */
  readonly select: number;
}

/** Returns the places, among the candidates, of the variants to test. */
export type ScreenFunction = (candidates: ScreenCandidates) => readonly number[];

/** Which tests to run, and how. */
export interface TestOptions {
  /** Default `['dc']`. */
  readonly tests?: readonly string[];
  /** Default 10. */
  readonly splits?: number;
  /** Default 0.5. */
  readonly trainFraction?: number;
  /** J₂, the variants kept per split. Default: the smaller of 500 and the test half's size. */
  readonly select?: number;
  /** Default `sis`. */
  readonly screen?: 'sis' | 'dcsis' | 'enet' | 'none' | ScreenFunction;
  /** Default `[1, 2, 4, 6, 42]`. */
  readonly gammas?: readonly number[];
  /** Repeats the whole test on new splits, and reports the median, least and greatest p. Default 1. */
  readonly repeats?: number;
  /** Default 1. */
  readonly seed?: number;
  /** A table with an ID column and a 0/1 column per split, 1 for training. */
  readonly splitFile?: string;
  /** A table of variant weights from outside the data. */
  readonly weights?: string;
  /** `sample` (default), `pdsoft:PENALTY` or `pdsoft-cv`. */
  readonly correlation?: string;
  /** Default `contour`. */
  readonly tail?: 'contour' | 'davies';
  /** Default 100,000. */
  readonly maxResamples?: number;
  /** The saddlepoint step. Default `auto`; `single` is for single binomial and Poisson scores alone. */
  readonly spa?: 'auto' | 'single' | 'off';
  /** The null law. `exact`, the default, allows for the estimated dispersion. */
  readonly law?: 'exact' | 'asymptotic';
  /** Merges a set's variants with at most this many minor alleles. Default 10; 0 turns it off. */
  readonly collapseMac?: number;
  /** Leaves out, or fills in, variants whose missing calls are tied to the trait. Default `on`. */
  readonly missingGuard?: 'on' | 'off';
}

export const TEST_OPTIONS: OptionTable<TestOptions> = {
  tests: 'texts',
  splits: 'number',
  trainFraction: 'number',
  select: 'number',
  screen: ['text', 'function'],
  gammas: 'numbers',
  repeats: 'number',
  seed: 'number',
  splitFile: 'text',
  weights: 'text',
  correlation: 'text',
  tail: 'text',
  maxResamples: 'number',
  spa: 'text',
  law: 'text',
  collapseMac: 'number',
  missingGuard: 'text',
};
