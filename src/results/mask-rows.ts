import type { Row } from './table.js';

/** The `mask` of the row that stands for a whole set. It follows the rows of that set's masks, for each trait. */
export const COMBINED = 'combined';

/** Whether a row is of one mask, and not of a whole set. */
export const isMaskRow = ({ mask }: Row): boolean => typeof mask === 'string' && mask !== COMBINED;

const FEW_VARIANTS = 10;
const VARIANTS_OF_A_HIT = 300;
const HIT_MLOG10P = 4;

/** How many of a row's variants are described where not all are: enough to draw a gene that is a hit. */
export function variantsDescribed(row: Row): number {
  const isHit = ([name, cell]: [string, unknown]): boolean =>
    name.startsWith('mlog10p_') && Number(cell) >= HIT_MLOG10P;
  return row.mask === COMBINED && Object.entries(row).some(isHit) ? VARIANTS_OF_A_HIT : FEW_VARIANTS;
}
