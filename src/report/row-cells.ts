import { mlog10pOf } from '../results/cells.js';
import type { Cell, Row } from '../results/table.js';

/** −log₁₀ of the smallest positive double, which bounds a p that was written as 0. */
const UNDERFLOW = 323.306215;

/** Six decimals of −log₁₀ p keep p to one part in a million. Near 1, where p-values crowd, more keep their order. */
export function scoreOf(row: Row, test: string): number | null {
  const score = mlog10pOf(row, `p_${test}`);
  if (score === Number.POSITIVE_INFINITY) return UNDERFLOW;
  if (score === null) return null;
  const scale = score < 0.01 ? 1e9 : 1e6;
  return Math.round(score * scale) / scale;
}

export function isBound(row: Row, test: string): boolean {
  return mlog10pOf(row, `p_${test}`) === Number.POSITIVE_INFINITY || Number(row[`at_floor_${test}`]) === 1;
}

export const textOf = (cell: Cell | undefined): string => cell?.toString() ?? '';
