import type { Family } from '../stats/null-models/null-model.js';
import { listSome } from '../tables/column-names.js';
import { type Covariates, type Term, termName, termValue } from './covariates.js';

/** Says which covariate or level leaves a model without a finite fit. `direction` is where the fit was heading. */
export function explainSeparation(
  family: Family,
  outcome: Float64Array,
  samples: Int32Array,
  covariates: Covariates,
  direction: Float64Array,
): string {
  const effect = family === 'binomial' ? 'cases from controls' : 'zero counts from the others';
  const culprit =
    family === 'gamma' ? undefined : covariates.allTerms.find((term) => separates(term, family, outcome, samples));
  if (culprit?.level !== undefined) {
    return `the level ${termName(culprit)} separates ${effect}. Merge it with another level, remove its samples, or drop the covariate.`;
  }
  if (culprit) return `the covariate ${termName(culprit)} separates ${effect}. Drop it.`;
  const sizes = covariates.toColumns(direction).map(Math.abs);
  const largest = Math.max(...sizes);
  const names = covariates.terms.filter((_, at) => sizes[at] > 0.05 * largest).map(termName);
  if (family === 'gamma' || names.length === 0)
    return 'its null model does not converge. Check it and the offset for extreme values.';
  return `the covariates ${listSome(names, 10)} together separate ${effect}. Drop one of them.`;
}

function separates(term: Term, family: Family, outcome: Float64Array, samples: Int32Array): boolean {
  const zero = { least: Number.POSITIVE_INFINITY, most: Number.NEGATIVE_INFINITY };
  const other = { ...zero };
  for (let at = 0; at < samples.length; at++) {
    const range = outcome[at] === 0 ? zero : other;
    const value = termValue(term, samples[at]);
    range.least = Math.min(range.least, value);
    range.most = Math.max(range.most, value);
  }
  // Of a factor's levels, name the one whose own samples are all alike.
  if (term.level !== undefined) {
    const isEveryone = zero.least === 1 && other.least === 1;
    return !isEveryone && (other.most === 0 || (family === 'binomial' && zero.most === 0));
  }
  if (Math.min(zero.least, other.least) === Math.max(zero.most, other.most)) return false;
  if (family !== 'binomial' && other.least !== other.most) return false;
  return zero.most <= other.least || other.most <= zero.least;
}
