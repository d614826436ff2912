import { accumulateScores as accumulateScoresUnchecked } from '../../operators/accumulate-scores.js';
import { COMBINE_CAUCHY_OPTIONS, combineCauchy as combineCauchyUnchecked } from '../../operators/combine-cauchy.js';
import { FILTER_VARIANTS_OPTIONS, filterVariants as filterVariantsUnchecked } from '../../operators/filter-variants.js';
import { fromPaced as fromPacedUnchecked } from '../../operators/from-paced.js';
import { MAP_PACED_OPTIONS, mapPaced as mapPacedUnchecked } from '../../operators/map-paced.js';
import { materializeSelected as materializeSelectedUnchecked } from '../../operators/materialize-selected.js';
import { READ_OPTIONS, readGenotypes as readGenotypesUnchecked } from '../../operators/read-genotypes.js';
import { SCREEN_OPTIONS, screenSets as screenSetsUnchecked } from '../../operators/screen-sets.js';
import { spillGenotypes as spillGenotypesUnchecked } from '../../operators/spill-genotypes.js';
import { testQuadraticForms as testQuadraticFormsUnchecked } from '../../operators/test-quadratic-forms.js';
import { toAsyncIterable as toAsyncIterableUnchecked } from '../../operators/to-async-iterable.js';
import { checked, required } from '../../src/arguments/checked.js';
import { shaped } from '../../src/arguments/kinds.js';
import { FILTER_OPTIONS } from '../../src/engine/filter/filter-options.js';
import { RUNTIME_OPTIONS } from '../../src/engine/run/memory-plan.js';
import { createRuntime as createRuntimeUnchecked, OPERATOR_OPTIONS } from '../../src/engine/run/runtime.js';
import { options, SETS, SOURCE, STUDY } from './parameters.js';

const RUNTIME = options(OPERATOR_OPTIONS);
const SPILL = required('spill', shaped('a GenotypeSpill', 'store()'));
const REREADABLE = required('source', ['source', shaped('a GenotypeSpill', 'fetch()')]);

export const readGenotypes = checked(readGenotypesUnchecked, SOURCE, options(READ_OPTIONS));
export const spillGenotypes = checked(spillGenotypesUnchecked, SPILL, RUNTIME);
export const filterVariants = checked(
  filterVariantsUnchecked,
  options(FILTER_OPTIONS),
  options(FILTER_VARIANTS_OPTIONS),
);
export const accumulateScores = checked(accumulateScoresUnchecked, STUDY, RUNTIME);
export const screenSets = checked(screenSetsUnchecked, SETS, STUDY, options(SCREEN_OPTIONS));
export const materializeSelected = checked(materializeSelectedUnchecked, REREADABLE, RUNTIME);
export const testQuadraticForms = checked(testQuadraticFormsUnchecked, STUDY, RUNTIME);
export const combineCauchy = checked(combineCauchyUnchecked, STUDY, options(COMBINE_CAUCHY_OPTIONS));
export const fromPaced = checked(fromPacedUnchecked, required('items', 'function'), RUNTIME);
export const mapPaced = checked(mapPacedUnchecked, required('project', 'function'), options(MAP_PACED_OPTIONS));
export const toAsyncIterable = checked(
  toAsyncIterableUnchecked,
  required('source', shaped('an Observable', 'subscribe()')),
  RUNTIME,
);
export const createRuntime = checked(createRuntimeUnchecked, options(RUNTIME_OPTIONS));
