import { mergeMap, type OperatorFunction } from 'rxjs';
import type { OptionTable } from '../src/arguments/option-table.js';
import type { Study } from '../src/engine/model/study.js';
import type { TestedSet } from '../src/engine/screen/set-stages.js';
import { setResults } from '../src/engine/test/result-rows.js';
import type { SetResult } from '../src/results/scan-result.js';

export interface CombineCauchyOptions {
  /** Describe every selected variant, and not only the ten strongest. */
  readonly allVariants?: boolean;
}

export const COMBINE_CAUCHY_OPTIONS: OptionTable<CombineCauchyOptions> = {
  allVariants: 'flag',
};

/**
 * Combines each set's p-values over powers and splits, and emits one result for each trait, tested or not. It holds
 * nothing.
 *
 * @example
 * testedSets.pipe(combineCauchy(study)).subscribe(({ row }) => console.log(row.set, row.p_dc));
 */
export function combineCauchy(
  study: Study,
  options: CombineCauchyOptions = {},
): OperatorFunction<TestedSet, SetResult> {
  return mergeMap((set) => setResults(set, study, options.allVariants ?? false));
}
