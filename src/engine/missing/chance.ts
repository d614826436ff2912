import { logResidualSaddlepointP, type ResidualBins } from '../../stats/tails/residual-saddlepoint.js';
import { unsplit } from '../../study/splits.js';
import type { Layout } from '../model/layout.js';
import { shapeOf, tabulateResiduals } from '../model/residual-shapes.js';
import { WHOLE } from '../model/shapes.js';
import { projectColumn } from '../sums/column-scores.js';
import type { Carriers } from '../sums/subsample-carriers.js';
import { expectedSquare } from './residual-totals.js';

// How likely calls that are missing at random are to be so tied to a trait. A few rare cases or outliers among the
// uncalled make a normal tail far too small, so these tails come from the residuals' own distribution.

/** No score this small is taken for a tie. */
export const LEAST_Z = 3;

interface Law {
  readonly bins: ResidualBins;
  readonly variance: number;
}

const laws = new WeakMap<Layout, Map<string, Law>>();

/** The distribution over the samples of a value whose mean is 0. */
function lawOf(layout: Layout, name: string, valueAt: (place: number) => number): Law {
  const known = laws.get(layout) ?? new Map<string, Law>();
  laws.set(layout, known);
  let law = known.get(name);
  if (law) return law;
  const residuals = Float64Array.from(layout.places, valueAt);
  const weights = new Float64Array(residuals.length).fill(1);
  const shapes = tabulateResiduals([{ residuals, weights, mean: weights }], unsplit(residuals.length), [[0]]);
  const variance = residuals.reduce((sum, value) => sum + value * value, 0) / residuals.length;
  law = { bins: shapeOf(shapes, WHOLE, 0).bins, variance };
  known.set(name, law);
  return law;
}

/** ln p of a standardised sum of draws from `bins`, with these coefficients for some of `count` samples and 0 for the rest. */
function logTail(z: number, bins: ResidualBins, values: Float64Array, count: number): number {
  if (bins.length === 0) return 0;
  const mean = values.reduce((sum, value) => sum + value, 0) / count;
  const coefficients = new Float64Array(values.length + 1).fill(-mean);
  const copies = new Float64Array(values.length + 1).fill(1);
  copies[values.length] = count - values.length;
  let variance = copies[values.length] * mean * mean;
  for (let at = 0; at < values.length; at++) {
    coefficients[at] += values[at];
    variance += coefficients[at] ** 2;
  }
  return logResidualSaddlepointP(z * Math.sqrt(variance), variance, { bins, coefficients, copies });
}

/** The mean squared residual for each unit of the model's variance. */
export const dispersionOf = ({ totals }: Layout, trait: number): number => totals.squares[trait] / totals.expected;

/** ln p for a trait's mean differing, beyond the covariates, along a column that measures missing calls. */
export function logShiftP(layout: Layout, trait: number, gaps: Carriers): number {
  const { rows, shapes } = layout;
  const { score, variance } = projectColumn(layout, WHOLE, trait, gaps);
  const z = variance > 0 ? score / Math.sqrt(variance * dispersionOf(layout, trait)) : 0;
  if (!(Math.abs(z) > LEAST_Z)) return 0;
  const { bins } = lawOf(layout, `shift ${trait}`, (place) => rows[place * shapes.width + shapes.rank + trait]);
  return logTail(z, bins, gaps.values, layout.places.length);
}

/** The same for squared residuals exceeding what the model expects, where fewer calls are missing. */
export function logSpreadP(layout: Layout, trait: number, { places, values }: Carriers): number {
  const { rows, shapes, totals } = layout;
  const count = layout.places.length;
  const dispersion = dispersionOf(layout, trait);
  const excessAt = (place: number): number =>
    rows[place * shapes.width + shapes.rank + trait] ** 2 - dispersion * expectedSquare(layout, place);
  let score = 0;
  let sum = 0;
  let squares = 0;
  let weighted = 0;
  let weightedSquares = 0;
  for (let at = 0; at < places.length; at++) {
    const value = values[at];
    const weight = expectedSquare(layout, places[at]) / totals.expected;
    score -= value * excessAt(places[at]);
    sum += value / count;
    squares += (value * value) / count;
    weighted += weight * value;
    weightedSquares += weight * value * value;
  }
  // Calls may be missing by a covariate, and so where the model expects more variance than elsewhere, or less.
  const spread = Math.max(squares - sum ** 2, weightedSquares - weighted ** 2);
  const { bins, variance } = lawOf(layout, `spread ${trait}`, excessAt);
  const z = score / Math.sqrt(variance * count * spread);
  // Where every squared residual is as expected, as with half cases and no covariate, z is rounding over rounding.
  const isNoise = variance < 1e-12 * (totals.squares[trait] / count) ** 2;
  return z > LEAST_Z && spread > 0 && !isNoise ? logTail(z, bins, values, count) : 0;
}
