import { type OperatorFunction, pipe, tap } from 'rxjs';
import { accumulateScores as accumulateScoresUnchecked } from '../../operators/accumulate-scores.js';
import {
  COMBINE_CAUCHY_OPTIONS,
  type CombineCauchyOptions,
  combineCauchy as combineCauchyUnchecked,
} from '../../operators/combine-cauchy.js';
import { FILTER_VARIANTS_OPTIONS, filterVariants as filterVariantsUnchecked } from '../../operators/filter-variants.js';
import { fromPaced as fromPacedUnchecked } from '../../operators/from-paced.js';
import { keepVariants as keepVariantsUnchecked } from '../../operators/keep-variants.js';
import { mapGenotypes as mapGenotypesUnchecked } from '../../operators/map-genotypes.js';
import { MAP_PACED_OPTIONS, mapPaced as mapPacedUnchecked } from '../../operators/map-paced.js';
import { materializeSelected as materializeSelectedUnchecked } from '../../operators/materialize-selected.js';
import { READ_OPTIONS, readGenotypes as readGenotypesUnchecked } from '../../operators/read-genotypes.js';
import { SCREEN_OPTIONS, screenSets as screenSetsUnchecked } from '../../operators/screen-sets.js';
import { spillGenotypes as spillGenotypesUnchecked } from '../../operators/spill-genotypes.js';
import { testQuadraticForms as testQuadraticFormsUnchecked } from '../../operators/test-quadratic-forms.js';
import { toAsyncIterable as toAsyncIterableUnchecked } from '../../operators/to-async-iterable.js';
import { checked, required } from '../../src/arguments/checked.js';
import { isObject, shaped } from '../../src/arguments/kinds.js';
import { FILTER_OPTIONS } from '../../src/engine/filter/filter-options.js';
import { RUNTIME_OPTIONS } from '../../src/engine/run/memory-plan.js';
import { createRuntime as createRuntimeUnchecked, OPERATOR_OPTIONS } from '../../src/engine/run/runtime.js';
import type { MaterializedSet, TestedSet } from '../../src/engine/screen/set-stages.js';
import { InputError } from '../../src/errors.js';
import type { ResultRow, SetResult } from '../../src/results/scan-result.js';
import type { OpenScan, StudyOf } from '../scan/open-scan.js';
import { options, SETS, SOURCE, STUDY } from './parameters.js';

const RUNTIME = options(OPERATOR_OPTIONS);
const SPILL = required('spill', shaped('a GenotypeSpill', 'store()'));
const REREADABLE = required('source', ['source', shaped('a GenotypeSpill', 'fetch()')]);

const isRun = (value: unknown): value is OpenScan => isObject(value) && 'chunks' in value && 'study' in value;

/** An operator that takes its own arguments, or an open scan in place of them all. */
function orOfRun<Call extends (...values: never[]) => unknown, Rest extends unknown[]>(
  call: Call,
  ofRun: (run: OpenScan, ...rest: Rest) => ReturnType<Call>,
): ((run: OpenScan, ...rest: Rest) => ReturnType<Call>) & Call {
  const either = (first: unknown, ...rest: unknown[]): unknown => {
    if (!isRun(first)) return call(...([first, ...rest] as never[]));
    if (ofRun.length === 1 && rest.some((value) => value !== undefined && value !== first))
      throw new InputError(`${call.name} takes an open scan alone. Give the options to openScan.`);
    return ofRun(first, ...(rest as Rest));
  };
  return Object.defineProperty(either, 'name', { value: call.name }) as never;
}

export const readGenotypes = checked(readGenotypesUnchecked, SOURCE, options(READ_OPTIONS));
export const spillGenotypes = checked(spillGenotypesUnchecked, SPILL, RUNTIME);
export const filterVariants = checked(
  filterVariantsUnchecked,
  options(FILTER_OPTIONS),
  options(FILTER_VARIANTS_OPTIONS),
);
export const keepVariants = checked(keepVariantsUnchecked, required('keeps', 'function'));
export const mapGenotypes = checked(mapGenotypesUnchecked, required('recode', 'function'));
export const accumulateScores = orOfRun(checked(accumulateScoresUnchecked, STUDY, RUNTIME), (run) =>
  accumulateScoresUnchecked(run.study, run),
);
export const screenSets = orOfRun(checked(screenSetsUnchecked, SETS, STUDY, options(SCREEN_OPTIONS)), (run) =>
  screenSetsUnchecked(run.sets, run.study, run),
);
export const materializeSelected = orOfRun(checked(materializeSelectedUnchecked, REREADABLE, RUNTIME), (run) =>
  materializeSelectedUnchecked(run.spill ?? run.source, run),
);
export const testQuadraticForms = orOfRun(checked(testQuadraticFormsUnchecked, STUDY, RUNTIME), (run) =>
  pipe(
    tap<MaterializedSet>(() => run.signal?.throwIfAborted()),
    testQuadraticFormsUnchecked(run.study, run),
  ),
);
const combineOfStudy = checked(combineCauchyUnchecked, STUDY, options(COMBINE_CAUCHY_OPTIONS));
/** Combines each set's p-values over powers and splits, and emits one result for each trait, tested or not. */
export const combineCauchy = orOfRun(combineOfStudy, (run, given?: CombineCauchyOptions) =>
  combineOfStudy(run.study, given),
) as <Result extends ResultRow = ResultRow>(
  study: OpenScan<Result> | StudyOf<Result>,
  options?: CombineCauchyOptions,
) => OperatorFunction<TestedSet, SetResult<Result>>;
export const fromPaced = checked(fromPacedUnchecked, required('items', 'function'), RUNTIME);
export const mapPaced = checked(mapPacedUnchecked, required('project', 'function'), options(MAP_PACED_OPTIONS));
export const toAsyncIterable = checked(
  toAsyncIterableUnchecked,
  required('source', shaped('an Observable', 'subscribe()')),
  RUNTIME,
);
export const createRuntime = checked(createRuntimeUnchecked, options(RUNTIME_OPTIONS));
