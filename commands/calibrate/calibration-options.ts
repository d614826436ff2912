import { type OptionTable, pickOptions } from '../../src/arguments/option-table.js';
import type { FilterOptions } from '../../src/engine/filter/filter-options.js';
import { TEST_OPTIONS, type TestOptions } from '../../src/engine/model/test-options.js';
import { SET_OPTIONS, type SetOptions } from '../../src/sets/load-sets.js';
import { GENOTYPE_MODEL_OPTIONS, type GenotypeModel } from '../../src/simulation/genotype-design.js';
import { TRAIT_MODEL_OPTIONS, type TraitFamily, type TraitModel } from '../../src/simulation/traits.js';
import { SCAN_OPTIONS, type ScanOptions } from '../scan/scan-options.js';

/** The genotypes, the trait and the tests of a calibration. */
export interface ExperimentOptions
  extends GenotypeModel,
    TraitModel,
    SetOptions,
    TestOptions,
    Pick<FilterOptions, 'maf' | 'maxMaf'>,
    Pick<ScanOptions, 'sample' | 'keep' | 'remove' | 'rint' | 'threads' | 'memory' | 'tmp' | 'signal' | 'log'> {
  /** Your own genotypes. Without them, they are simulated anew for every scan. */
  readonly geno?: ScanOptions['geno'];
  /** Default `gaussian`. */
  readonly family?: TraitFamily;
}

/** Each option is the `calibrate` flag of the same name, in camel case. */
export interface CalibrateOptions extends ExperimentOptions {
  /** The least number of draws under the null. Default 10,000. */
  readonly draws?: number;
  /** Default `[0.05, 0.01, 0.001]`. */
  readonly levels?: readonly number[];
  /** Power is measured at each of these sums of a set's squared standardised effects. Default: none. */
  readonly strength?: readonly number[];
  /** The draws at each strength. Default 500. */
  readonly powerDraws?: number;
  /** The share of a set's variants that act. Default 0.1. */
  readonly causalFraction?: number;
  /** The share of effects that are positive. Default 0.5. */
  readonly positiveFraction?: number;
  /** Called with the share of the draws that are made. */
  readonly onProgress?: (fraction: number) => void;
}

export const CALIBRATE_OPTIONS: OptionTable<CalibrateOptions> = {
  ...GENOTYPE_MODEL_OPTIONS,
  ...TRAIT_MODEL_OPTIONS,
  ...SET_OPTIONS,
  ...TEST_OPTIONS,
  ...pickOptions(SCAN_OPTIONS, 'geno', 'sample', 'keep', 'remove', 'rint', 'maf', 'maxMaf'),
  ...pickOptions(SCAN_OPTIONS, 'threads', 'memory', 'tmp', 'signal', 'log'),
  family: 'text',
  draws: 'number',
  levels: 'numbers',
  strength: 'numbers',
  powerDraws: 'number',
  causalFraction: 'number',
  positiveFraction: 'number',
  onProgress: 'function',
};
