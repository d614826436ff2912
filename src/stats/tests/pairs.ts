import { UntestableError } from '../../errors.js';
import type { Correlation, ScoreData, SetTest } from '../set-test.js';
import { CauchySum } from '../tails/cauchy.js';
import { logPairP } from '../tails/score-law.js';
import { doubtedPairSquares, doubtsOf, fittingPanel, HIGH_LD } from './parts/panel-noise.js';

/** Above this r² a pair is nearly one variant, and its difference mostly noise. Rounding must not move the bound. */
const CLOSEST = 0.9;
const ROUNDING = 1e-12;
/** Only a pair with a greater statistic can need a saddlepoint step. */
const NOTABLE = 6;
/** The pairs that weigh most in the combination get steps of their own. The others rest on their variants' steps. */
const MOST_STEPS = 100;
/** A pair or a whole combination that adds less than this to Σ weight / p over Σ weight needs no step. */
const LEAST_PAIR_TERM = 0.1;
const LEAST_COMBINED = 10;

interface Pair {
  readonly first: number;
  readonly second: number;
  readonly r: number;
  readonly weight: number;
  logP: number;
}

const logTerm = ({ weight, logP }: Pair): number => Math.log(weight) - logP;

function pairSquares(first: number, second: number, r: number): number {
  return Math.max(0, first * first + second * second - 2 * r * first * second) / (1 - r * r);
}

function countPairs(correlation: Correlation, bound: number): { count: number; squares: number } {
  const { size } = correlation;
  const lower = correlation.lower();
  let count = 0;
  let squares = 0;
  for (let row = 1; row < size; row++) {
    for (let at = row * size; at < row * size + row; at++) {
      const square = lower[at] * lower[at];
      if (square >= bound) continue;
      count++;
      squares += square;
    }
  }
  return { count, squares };
}

/** The pair's statistic is the square of its best linear combination, which is a score like any other. */
async function stepPair(data: ScoreData, pair: Pair): Promise<void> {
  const { first, second, r } = pair;
  const { rawZ } = data.scores;
  const coefficients = [rawZ[first] - r * rawZ[second], rawZ[second] - r * rawZ[first]];
  const squares = pairSquares(rawZ[first], rawZ[second], r);
  const stepped = await data.stepSum({ coefficients, places: [first, second], variance: squares * (1 - r * r) ** 2 });
  if (stepped !== undefined) pair.logP = logPairP(stepped ** 2, data.freedom);
}

/**
 * The 2-d.f. test of every pair of variants, Cauchy-combined with weights r² + mean r². It finds two or three effects,
 * and effects that cancel through LD.
 */
export const pairs = {
  statistics: ['pairs'],
  details: { pairs_variants: 'variants' },
  needsCorrelation: true,
  inWindows: true,
  async run(data) {
    const { freedom, scores } = data;
    const { z, rawZ } = scores;
    const correlation = await data.correlation();
    const panel = fittingPanel(data);
    const doubts = panel && doubtsOf(panel, scores.frequency);
    const closest = panel ? HIGH_LD : CLOSEST;
    const { count, squares } = countPairs(correlation, closest - ROUNDING);
    if (count === 0) throw new UntestableError(`no pair of variants has r² below ${closest}`);
    const floor = squares / count + 1e-12;
    const combination = new CauchySum(count);
    const leading: Pair[] = [];
    let leastTerm = Number.NEGATIVE_INFINITY;
    const keepLeading = (): void => {
      leading.sort((a, b) => Math.fround(logTerm(b)) - Math.fround(logTerm(a)));
      for (const { logP, weight } of leading.splice(MOST_STEPS)) combination.add(logP, weight);
      if (leading.length === MOST_STEPS) leastTerm = logTerm(leading[MOST_STEPS - 1]);
    };

    const lower = correlation.lower();
    for (let second = 1; second < z.length; second++) {
      for (let first = 0; first < second; first++) {
        const r = lower[second * z.length + first];
        if (r * r >= closest - ROUNDING) continue;
        const weight = r * r + floor;
        let statistic = doubts
          ? doubtedPairSquares(z[first], z[second], r, doubts[first] + doubts[second])
          : pairSquares(z[first], z[second], r);
        // Shrinking one of two linked scores can widen their difference, which is no evidence.
        if (z[first] !== rawZ[first] || z[second] !== rawZ[second])
          statistic = Math.min(statistic, pairSquares(rawZ[first], rawZ[second], r));
        const logP = logPairP(statistic, freedom);
        const leads = (statistic > NOTABLE || leading.length < MOST_STEPS) && Math.log(weight) - logP > leastTerm;
        if (!leads) combination.add(logP, weight);
        else if (leading.push({ first, second, r, weight, logP }) === 2 * MOST_STEPS) keepLeading();
      }
    }
    keepLeading();

    const logTotalWeight = Math.log(squares + count * floor);
    const termOf = (pair: Pair): number => Math.exp(logTerm(pair) - logTotalWeight);
    if (data.stepsJointly && leading.reduce((sum, pair) => sum + termOf(pair), 0) > LEAST_COMBINED) {
      for (const pair of leading) if (termOf(pair) > LEAST_PAIR_TERM) await stepPair(data, pair);
      keepLeading();
    }
    for (const { logP, weight } of leading) combination.add(logP, weight);
    return { logP: [combination.logP()], details: { pairs_variants: [leading[0].first, leading[0].second] } };
  },
} as const satisfies SetTest;
