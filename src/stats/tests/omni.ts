import type { SetData, SetTest, TestOutcome } from '../set-test.js';
import { logCauchyCombination } from '../tails/cauchy.js';
import { burden } from './burden.js';
import { cct } from './cct.js';
import { dc } from './dc.js';
import { pairs } from './pairs.js';
import { leadOf } from './parts/sums-of-squares.js';
import { weightedScores } from './parts/weighted-scores.js';
import { ridge } from './ridge.js';
import { skat } from './skat.js';

const PARTS: readonly SetTest[] = [cct, ridge, burden, skat, pairs];
const WEIGHTS = [1, 1, 1, 1, 2];

/** The pair, or the variant, that adds most to a part's statistic. */
async function driversOf(part: SetTest, outcome: TestOutcome, data: SetData): Promise<readonly number[]> {
  const { z, weights } = data.scores;
  if (part === pairs) return outcome.details?.pairs_variants as readonly number[];
  if (part === ridge) return [leadOf(z)];
  if (part === cct) return [leadOf(z, weights?.map(Math.sign))];
  const { coefficients, sum } = await weightedScores(data);
  return [leadOf(part === burden ? z.map((score) => (score * sum > 0 ? score : 0)) : z, coefficients)];
}

/** The Cauchy combination of tests that find different things: one effect, many, rare ones, and pairs. */
export const omni = {
  statistics: ['omni'],
  details: { omni_part: 'text', omni_variants: 'variants' },
  needsCorrelation: true,
  inWindows: true,
  buildsOn: PARTS,
  besideWindows: dc,
  async run(data, _, outcomes) {
    const parts = outcomes.flatMap((outcome, at) =>
      typeof outcome === 'string' ? [] : [{ test: PARTS[at], outcome, logP: outcome.logP[0], weight: WEIGHTS[at] }],
    );
    const logTerms = parts.map(({ logP, weight }) => Math.log(weight) - logP);
    const largest = Math.max(...logTerms);
    const { test, outcome } =
      parts[
        Math.max(
          0,
          logTerms.findIndex((term) => term > largest - 1e-6),
        )
      ];
    const logP = logCauchyCombination(
      parts.map((part) => part.logP),
      parts.map((part) => part.weight),
    );
    const details = { omni_part: test.statistics[0], omni_variants: await driversOf(test, outcome, data) };
    return { logP: [logP], details };
  },
} as const satisfies SetTest;
