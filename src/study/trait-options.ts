import type { OptionTable } from '../arguments/option-table.js';
import { InputError } from '../errors.js';
import type { MemoryTable } from '../tables/typed-rows.js';
import type { SampleList } from './samples/sample-list.js';
import { type FamilyOption, parseFamilies } from './trait-families.js';

export interface TraitOptions {
  /** The traits: a file, or columns in memory. Columns in memory with no `IID` follow the genotypes' order. Only a scan of `sumstats` does without. */
  readonly pheno?: string | MemoryTable;
  /** Default: every column of `pheno` that is no ID or covariate. */
  readonly trait?: readonly string[];
  /** The covariates, in any form that `pheno` takes. */
  readonly covar?: string | MemoryTable;
  /** Columns of `covar`, or else of `pheno`. `PC1-PC20` is a range. Default: all of `covar`. */
  readonly covarNames?: readonly string[];
  /** Covariates whose numbers are labels. A column of texts is categorical anyway. */
  readonly categorical?: readonly string[];
  /** What means a missing value, in place of `NA`, `-9`, `.` and their like. An empty cell always does. */
  readonly missing?: readonly string[];
  /** Analyse only these samples: a file, or IIDs. */
  readonly keep?: SampleList;
  /** Leave out these samples: a file, or IIDs. */
  readonly remove?: SampleList;
  /** Default `auto`: binomial for a trait with two values, and Gaussian otherwise. `['bmi=gaussian', 'visits=poisson']` gives each its own. */
  readonly family?: FamilyOption;
  /** A column that is added to the linear predictor, such as the logarithm of an exposure time. */
  readonly offset?: string;
  /** regenie's `_pred.list`, which names each trait's leave-one-chromosome-out predictions. */
  readonly loco?: string;
  /** Replace a Gaussian trait by the normal quantiles of its residuals' ranks. */
  readonly rint?: boolean;
}

export const TRAIT_OPTIONS: OptionTable<TraitOptions> = {
  pheno: ['text', 'object'],
  trait: 'texts',
  covar: ['text', 'object'],
  covarNames: 'texts',
  categorical: 'texts',
  missing: 'labels',
  keep: ['text', 'labels'],
  remove: ['text', 'labels'],
  family: ['text', 'texts'],
  offset: 'text',
  loco: 'text',
  rint: 'flag',
};

export function checkTraitOptions(options: TraitOptions): void {
  const { pheno, rint, loco } = options;
  if (!pheno) throw new InputError('No traits were given. Name a table of them with --pheno.');
  const asked = parseFamilies(options.family);
  for (const name of ['trait', 'covarNames', 'categorical', 'missing'] as const) {
    if (options[name] !== undefined && !Array.isArray(options[name]))
      throw new InputError(`The option ${name} must be an array.`);
  }
  const fitsRint =
    asked.every(({ trait }) => trait !== undefined) ||
    asked.some(({ family }) => family === 'auto' || family === 'gaussian');
  if (rint && !fitsRint) {
    throw new InputError(
      `--rint makes a trait Gaussian, so it does not go with --family ${options.family}. Drop one of them.`,
    );
  }
  if (loco !== undefined && asked.some(({ family }) => family === 'gamma')) {
    throw new InputError(
      'regenie makes no predictions on the scale of --family gamma. Use --loco with --rint instead.',
    );
  }
}
