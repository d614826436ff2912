import { dot, varianceOf } from '../correlation.js';
import { pooledDoubles } from '../pooled-doubles.js';
import type { Correlation, SplitData, SplittingTest } from '../set-test.js';
import { logCauchyCombination } from '../tails/cauchy.js';
import type { QuadraticTail } from '../tails/quadratic-form.js';
import { logScoreP } from '../tails/score-law.js';
import { leadOf, logJointlySteppedP, squaresOf, weightedSquares } from './parts/sums-of-squares.js';

/** Variants that together carry less than this share of the statistic's law are left out of the spectrum. */
const NEGLIGIBLE_SHARE = 1e-9;
/** A p below this rests on one split if, without that split, it would lose over half of its digits. */
const NOTABLE = Math.log(1e-4);

type SplitTable = readonly (readonly number[])[];

/** ln p of T₁, the squared polygenic score. A weighted sum is a score itself, with its own saddlepoint step. */
async function logPolygenicP(data: SplitData, correlation: Correlation): Promise<number> {
  const { weights, scores, freedom } = data;
  const variance = varianceOf(correlation, weights);
  if (!(variance > 1e-9)) return 0;
  const stepped = await data.stepSum({ coefficients: weights, variance });
  return logScoreP(stepped ?? dot(weights, scores.rawZ) / Math.sqrt(variance), freedom);
}

/** base^(exponent / 2) for a whole exponent, in a tenth of the time of `**`. */
function halfPower(base: number, exponent: number): number {
  let result = exponent & 1 ? Math.sqrt(base) : 1;
  for (let left = exponent >> 1, factor = base; left > 0; left >>= 1, factor *= factor) if (left & 1) result *= factor;
  return result;
}

/** ln p of T_γ = Σ |w_j|^(γ−2) z_j². */
function logPoweredP(data: SplitData, correlation: Correlation, gamma: number, tail: QuadraticTail): Promise<number> {
  const { weights } = data;
  const { z } = data.scores;
  const scales = pooledDoubles(weights.length);
  for (let at = 0; at < scales.length; at++) scales[at] = halfPower(Math.abs(weights[at]), gamma - 2);
  let spare = NEGLIGIBLE_SHARE * Math.min(1, weightedSquares(scales, z));
  let count = scales.length;
  while (count > 1 && scales[count - 1] ** 2 <= spare) spare -= scales[--count] ** 2;
  const squares = squaresOf(
    data,
    scales,
    correlation.spectrum(count < scales.length ? scales.subarray(0, count) : scales),
  );
  return logJointlySteppedP(data, squares, leadOf(z, scales), tail);
}

/** The median of p-values given as ln p. */
function logMedian(logPs: readonly number[]): number {
  if (logPs.some(Number.isNaN)) return Number.NaN;
  const sorted = logPs.toSorted((a, b) => a - b);
  const low = sorted[(sorted.length - 1) >> 1];
  const high = sorted[sorted.length >> 1];
  return high + Math.log((1 + Math.exp(low - high)) / 2);
}

/** `concat` is quicker than `flat`. */
const logCombined = (table: SplitTable): number => logCauchyCombination(([] as number[]).concat(...table));

function logWithoutBestSplit(table: SplitTable): number {
  const own = table.map((logPs) => logCauchyCombination(logPs));
  return table.length > 1 ? logCombined(table.toSpliced(own.indexOf(Math.min(...own)), 1)) : 0;
}

/** The double Cauchy test (Zhao and Sun): both Cauchy steps for each repeat, and the median over repeats. */
export const dc = {
  statistics: ['dc'],
  details: { dc_one_split: 'integer' },
  moreStatistics: ({ gammas, repeats }) => [
    ...gammas.map((gamma) => `t${gamma}`),
    ...(repeats > 1 ? ['dc_min', 'dc_max'] : []),
  ],
  async eachSplit(data, { gammas, tail }) {
    const correlation = await data.correlation();
    const logPs: number[] = [];
    for (const gamma of gammas)
      logPs.push(await (gamma === 1 ? logPolygenicP(data, correlation) : logPoweredP(data, correlation, gamma, tail)));
    return logPs;
  },
  conclude(splits, { gammas, repeats }) {
    const each = splits.length / repeats;
    const tables = Array.from({ length: repeats }, (_, repeat) =>
      splits.slice(repeat * each, (repeat + 1) * each).filter((logPs) => logPs !== undefined),
    ).filter((table) => table.length > 0);
    if (tables.length === 0) return 'no split has a variant to test';
    const overall = tables.map(logCombined);
    const logP = logMedian(overall);
    const byPower = gammas.map((_, at) =>
      logMedian(tables.map((table) => logCauchyCombination(table.map((logPs) => logPs[at])))),
    );
    const restsOnOne = logP < NOTABLE && logMedian(tables.map(logWithoutBestSplit)) > logP / 2;
    return {
      logP: [logP, ...byPower, ...(repeats > 1 ? [Math.min(...overall), Math.max(...overall)] : [])],
      details: { dc_one_split: Number(restsOnOne) },
    };
  },
} as const satisfies SplittingTest;
