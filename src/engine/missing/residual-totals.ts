import type { Layout } from '../model/layout.js';

/** Over the analysed samples: what the model expects of each squared residual, up to the dispersion, and by trait those squares. */
export interface ResidualTotals {
  readonly expected: number;
  readonly squares: readonly number[];
  /** By trait, the greatest size of a residual. */
  readonly largest: readonly number[];
}

type Residuals = Pick<Layout, 'places' | 'rows' | 'shapes' | 'weights' | 'hasUnitWeights' | 'relatives'>;

/** The variance of one sample's residual, up to the dispersion. Under a mixed model it is the diagonal of Σ⁻¹. */
export function expectedSquare({ weights, hasUnitWeights, relatives }: Residuals, place: number): number {
  if (hasUnitWeights) return 1;
  if (!relatives || place >= relatives.firstOf.length) return weights[place];
  return weights[place] + 2 * relatives.values[relatives.rowStarts[place + 1] - 1];
}

export function expectedSquares(layout: Residuals, places: Int32Array): number {
  if (layout.hasUnitWeights) return places.length;
  let sum = 0;
  for (let at = 0; at < places.length; at++) sum += expectedSquare(layout, places[at]);
  return sum;
}

export function residualTotals(layout: Residuals): ResidualTotals {
  const { rank, width, traits } = layout.shapes;
  const squares = new Array<number>(traits).fill(0);
  const largest = squares.slice();
  const { places, rows } = layout;
  for (let at = 0; at < places.length; at++) {
    for (let trait = 0; trait < traits; trait++) {
      const size = Math.abs(rows[places[at] * width + rank + trait]);
      squares[trait] += size * size;
      if (size > largest[trait]) largest[trait] = size;
    }
  }
  return { expected: expectedSquares(layout, places), squares, largest };
}
