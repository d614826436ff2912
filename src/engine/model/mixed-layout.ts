import type { MixedModel } from '../../kinship/mixed-trait.js';
import { type Relatives, timesInverse } from '../../kinship/relatives.js';
import { sharedDoubles } from '../../resources/shared-arrays.js';
import { dot } from '../../stats/correlation.js';
import { inverseRoot } from '../../stats/null-models/inverse-root.js';
import type { Design } from '../../stats/null-models/null-model.js';
import { unsplit } from '../../study/splits.js';
import type { FittedTrait } from '../../study/trait.js';
import { residualTotals } from '../missing/residual-totals.js';
import type { NullModel } from './group-model.js';
import { buildLayout, type Layout, subsampleScale } from './layout.js';
import { shapesOf, WHOLE } from './shapes.js';

/**
 * A mixed model as an unsplit layout. Σ⁻¹X stands for WX, and the residual columns are Py and then each synthetic split's
 * noise. The dispersion counts as known, since the heritability is estimated with it.
 */
export function buildMixedLayout(
  trait: Pick<FittedTrait, 'family' | 'samples' | 'design' | 'fit'>,
  mixed: MixedModel,
  saddlepoint: boolean,
): Layout {
  const { family, samples, design, fit } = trait;
  const { rank } = design;
  const conditional = buildLayout({ family, samples, design, fits: [fit] }, unsplit(samples.length), 0, saddlepoint);
  const columns = [fit.residuals, ...mixed.draws];
  const shapes = shapesOf(rank, columns.length);
  const rows = sharedDoubles(conditional.order.length * shapes.width);
  const weights = sharedDoubles(conditional.order.length);
  const information = new Float64Array(rank * rank);
  // With one block, a sample's place is its own number, so families stay together.
  for (let sample = 0; sample < samples.length; sample++) {
    const own = sample * shapes.width;
    for (let row = 0; row < rank; row++) {
      const solved = mixed.solvedDesign[sample * rank + row];
      rows[own + row] = solved;
      for (let column = 0; column <= row; column++)
        information[row * rank + column] += solved * design.values[sample * rank + column];
    }
    for (let column = 0; column < columns.length; column++) rows[own + rank + column] = columns[column][sample];
    weights[sample] = rows[own];
  }
  const { root } = inverseRoot(information, rank);
  const subsamples = sharedDoubles(shapes.subsample);
  for (let row = 0; row < rank; row++) {
    for (let column = 0; column <= row; column++) subsamples[column * shapes.basis + row] = root[row * rank + column];
  }
  // These coordinates are 0 but for a covariate that was added after the fit.
  columns.forEach((values, column) => {
    const products = new Float64Array(rank);
    for (let sample = 0; sample < samples.length; sample++) {
      for (let axis = 0; axis < rank; axis++) products[axis] += values[sample] * design.values[sample * rank + axis];
    }
    for (let axis = 0; axis < rank; axis++)
      subsamples[(rank + column) * shapes.basis + axis] = dot(products, root.subarray(axis * rank, (axis + 1) * rank));
  });
  subsamples.set([mixed.dispersion ** -0.5, ...mixed.draws.map(() => 1)], shapes.subsampleScales);
  subsamples.set([information[0], 0, samples.length], shapes.subsampleTotals);
  return {
    ...conditional,
    shapes,
    rows,
    weights,
    hasUnitWeights: false,
    totals: residualTotals({
      hasUnitWeights: false,
      places: conditional.places,
      rows,
      shapes,
      weights,
      relatives: mixed.relatives,
    }),
    subsamples,
    freedoms: undefined,
    pearsonScales: undefined,
    relatives: mixed.relatives,
    conditional,
  };
}

/** A layout's mixed model under other covariates, with the variances and the noise that it has. */
export function mixedModelWith(layout: Layout, relatives: Relatives, design: Design): MixedModel {
  const { rows, weights, shapes } = layout;
  const draws = Array.from({ length: shapes.traits - 1 }, (_, split) =>
    Float64Array.from(layout.places, (place) => rows[place * shapes.width + shapes.rank + 1 + split]),
  );
  const solvedDesign = timesInverse(relatives, weights, design.values, design.rank);
  return { dispersion: subsampleScale(layout, WHOLE, 0) ** -2, solvedDesign, relatives, draws };
}

export const mixedModel: NullModel = ({ traits: [trait], traitIndexes }, _, { saddlepoint, trainFraction }) =>
  trait.mixed && {
    traitIndexes,
    traitNames: [trait.name],
    family: trait.family,
    splitCount: trait.mixed.draws.length,
    layouts: [buildMixedLayout(trait, trait.mixed, saddlepoint)],
    synthetic: { trainFraction },
  };
