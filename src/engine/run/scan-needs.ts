import { bySplit, selectOf } from '../model/select-limits.js';
import { namesAllVariants } from '../model/settings.js';
import { shapesOf } from '../model/shapes.js';
import type { Study } from '../model/study.js';
import type { SetSurvey } from '../screen/set-survey.js';
import { familyProductBytes } from '../sums/family-products.js';
import type { MemoryNeeds } from './memory-plan.js';
import { fixedBytes, leastWorkBytes } from './work-memory.js';

/** Two numbers in an array that grows by subsample, and the copy left behind when it does. */
const RUN_BYTES = 32;
const SET_BYTES = 400;
/** While a set is screened: a mark and a row number for each of its variants. */
const MEMBER_BYTES = 5;
/** For a test on the whole sample: keys, row lists and scores, on both sides of a thread. */
const WHOLE_MEMBER_BYTES = 120;
const LABEL_BYTES = 200;

/** The most variants that any split selects. */
export function largestSelection(study: Study): number {
  const { settings } = study;
  const selects = study
    .modelFor('')
    .models.flatMap((model) => bySplit(model, (layout, split) => selectOf(layout, split, settings)));
  return selects.reduce((most, select) => Math.max(most, select), 1);
}

/** What a scan will need beyond the memory now in use. It builds the null models, so that they count as in use. */
export function scanNeeds(study: Study, setCount: number, survey: SetSurvey | undefined): MemoryNeeds {
  const { settings, kind } = study;
  const layouts = study.modelFor('').models.flatMap((model) => model.layouts);
  const largestSet = survey?.sizes.reduce((most, size) => Math.max(most, size), 1);
  const select = Math.min(largestSelection(study), largestSet ?? Number.POSITIVE_INFINITY);
  const modelBytes = layouts.reduce((total, { rows, weights }) => total + rows.byteLength + 6 * weights.byteLength, 0);
  const memberBytes =
    MEMBER_BYTES +
    (settings.wholeSampleTests.length > 0 || namesAllVariants(settings)
      ? LABEL_BYTES + WHOLE_MEMBER_BYTES * study.traits.length
      : 0);
  const columns = Math.max(study.traits.length, ...layouts.map(({ shapes }) => shapes.traits));
  const widest = shapesOf(Math.max(...layouts.map(({ shapes }) => shapes.rank)), columns);
  const familyBytes = Math.max(...layouts.map(({ relatives }) => (relatives ? familyProductBytes(relatives) : 0)));
  return {
    // With a model per chromosome, a second is in use and a third awaits collection.
    sharedBytes:
      (study.leavesOutChromosomes ? 2 * modelBytes : 0) +
      RUN_BYTES * (survey?.runCount ?? 0) +
      SET_BYTES * setCount +
      memberBytes * (largestSet ?? 0),
    fixedBytes: fixedBytes(kind) + familyBytes,
    leastWorkBytes: leastWorkBytes(kind, settings, select, widest),
  };
}
