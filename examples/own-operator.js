// An operator of your own between screening and testing. It looks at training weights only, so the test stays valid.
import * as flow from 'cauchyflow';
import { map } from 'rxjs';

/**
 * Tests only the variants whose training score is at least `least` in size.
 * @param {number} least
 * @returns {import('rxjs').MonoTypeOperatorFunction<flow.ScreenedSet>}
 */
function keepStrong(least) {
  /** @param {flow.Selection} selection */
  const strongOf = ({ rows, weights, merits }) => {
    /** @type {(value: number, at: number) => boolean} */
    const isStrong = (_, at) => Math.abs(weights[at]) >= least;
    return { rows: rows.filter(isStrong), weights: weights.filter(isStrong), merits: merits.filter(isStrong) };
  };
  return map((set) => ({
    ...set,
    traits: set.traits.map((trait) => ({ ...trait, selections: trait.selections.map(strongOf) })),
  }));
}

const source = await flow.openGenotypes('data-samples/cohort.parquet');
const study = await flow.loadStudy(source, {
  pheno: 'data-samples/traits.tsv',
  trait: ['height'],
  covar: 'data-samples/covariates.tsv',
});
const sets = await flow.loadSets({ genes: 'data-samples/genes.txt' });
const survey = await flow.surveySets(sets, source);

flow
  .readGenotypes(source)
  .pipe(
    flow.filterVariants({ maf: 0.01 }, { study }),
    flow.accumulateScores(study),
    flow.screenSets(sets, study, { survey }),
    keepStrong(1),
    flow.materializeSelected(source),
    flow.testQuadraticForms(study),
    flow.combineCauchy(study),
  )
  .subscribe(({ row }) => {
    if (row.status !== 'ok' || row.p_dc >= 1e-6) return;
    console.log(row.set, row.p_dc.toPrecision(3), `${row.n_selected} of ${row.n_variants}`);
  });
