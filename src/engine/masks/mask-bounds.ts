import type { Tally } from '../sums/arranger.js';
import type { MaskSettings } from './mask-options.js';

/** Bounds are inclusive, and a product such as 0.001 × 6,000 may round to just below its value. */
const SLACK = 1 + 1e-9;

/** The copies of the counted allele among the analysed samples. */
export const copiesOf = ({ flipped, minorCount, observed }: Tally, countsAlt: boolean): number =>
  countsAlt && flipped ? 2 * observed - minorCount : minorCount;

/** Whether a variant is a singleton, and then whether it is within each rising bound. */
export function boundRules({ bounds = [], countsAlt }: MaskSettings): ((tally: Tally) => boolean)[] {
  return [
    (tally) => Math.round(copiesOf(tally, countsAlt)) === 1,
    ...bounds.map((bound) => (tally: Tally) => copiesOf(tally, countsAlt) <= SLACK * bound * 2 * tally.observed),
  ];
}
