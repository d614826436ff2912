import { INFLATION_QUANTILE, inflationMargin, measureInflation, TOLERATED_LAMBDA } from '../stats/inflation.js';
import type { JudgedInflation } from './report-data.js';

const QUANTILE_SCORE = -Math.log10(INFLATION_QUANTILE);

/** λ, with `inflated` exactly where a scan warns. Null if the p-values are too few. */
export function judgeInflation(scores: readonly (number | null)[], test: string): JudgedInflation | null {
  const known = scores.filter((score) => score !== null);
  const measured = measureInflation(known);
  if (!measured) return null;
  const { lambda, inflated, sets } = measured;
  if (lambda > TOLERATED_LAMBDA) return { lambda, verdict: inflated && test !== 'competitive' ? 'inflated' : 'high' };
  const expected = INFLATION_QUANTILE * sets;
  const tooFewSmall = known.filter((score) => score >= QUANTILE_SCORE).length < expected - inflationMargin(expected);
  return { lambda, verdict: tooFewSmall && lambda < 1 / TOLERATED_LAMBDA ? 'deflated' : 'fine' };
}
