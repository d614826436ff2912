import type { Layout } from '../model/layout.js';

/** Over the analysed samples: what the model expects of each squared residual, up to the dispersion, and by trait those squares. */
export interface ResidualTotals {
  readonly expected: number;
  readonly squares: readonly number[];
}

type Residuals = Pick<Layout, 'places' | 'rows' | 'shapes' | 'weights' | 'relatives'>;

/** The variance of one sample's residual, up to the dispersion. Under a mixed model it is the diagonal of Σ⁻¹. */
export function expectedSquare({ weights, relatives }: Residuals, place: number): number {
  if (!relatives || place >= relatives.firstOf.length) return weights[place];
  return weights[place] + 2 * relatives.values[relatives.rowStarts[place + 1] - 1];
}

export function residualTotals(layout: Residuals): ResidualTotals {
  const { rank, width, traits } = layout.shapes;
  const squares = new Array<number>(traits).fill(0);
  let expected = 0;
  for (const place of layout.places) {
    expected += expectedSquare(layout, place);
    for (let trait = 0; trait < traits; trait++) squares[trait] += layout.rows[place * width + rank + trait] ** 2;
  }
  return { expected, squares };
}
