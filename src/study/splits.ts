import { Random } from '../stats/random.js';
import type { FittedTrait } from './trait.js';

/** Splits as unions of blocks of samples. Sums are taken once per block, whatever the number of splits. */
export interface BlockPlan {
  /** Each analysed sample's block. */
  readonly blockOf: Int32Array;
  readonly blockCount: number;
  /** For each split, 1 for the blocks that it trains on. */
  readonly training: readonly Uint8Array[];
}

const FEWEST_BLOCKS = 12;
/** Splits from a file share a plan while it has at most this many blocks. */
const MOST_PATTERNS = 64;

function isPrime(value: number): boolean {
  for (let divisor = 2; divisor * divisor <= value; divisor++) if (value % divisor === 0) return false;
  return true;
}

/**
 * Rows of Paley's Hadamard matrix without the constant one: each is a half, and any two share half of it.
 * Every other row is negated, or the last block would never be tested.
 */
function hadamardHalves(splits: number): Uint8Array[] {
  let prime = FEWEST_BLOCKS - 1;
  while (prime < splits || !isPrime(prime)) prime += 4;
  const first = new Uint8Array(prime);
  for (let root = 1; root < prime; root++) first[(root * root) % prime] = 1;
  return Array.from({ length: splits }, (_, split) =>
    Uint8Array.from({ length: prime + 1 }, (_, block) => {
      const entry = block === prime ? 1 : first[(block + prime - split) % prime];
      return entry ^ (split & 1);
    }),
  );
}

/** For other fractions: each split is the best of many random choices, at keeping every overlap near fraction². */
function balancedSubsets(splits: number, fraction: number): Uint8Array[] {
  const miss = (count: number): number => Math.abs(Math.round(fraction * count) / count - fraction);
  let blockCount = Math.max(2 * FEWEST_BLOCKS, splits + 1);
  while (miss(blockCount) > 0.004) blockCount++;
  const size = Math.round(fraction * blockCount);
  const random = new Random('subsets');
  const chosen: Uint8Array[] = [];
  const unevenness = (candidate: Uint8Array): number =>
    chosen.reduce((total, other) => {
      const overlap = candidate.reduce((sum, inside, block) => sum + inside * other[block], 0);
      return total + (overlap - size ** 2 / blockCount) ** 2;
    }, 0);
  while (chosen.length < splits) {
    const candidates = Array.from({ length: 50 }, () => random.shuffle(new Uint8Array(blockCount).fill(1, 0, size)));
    const scores = candidates.map(unevenness);
    chosen.push(candidates[scores.indexOf(Math.min(...scores))]);
  }
  return chosen;
}

/** Which blocks each split trains on. It does not depend on the seed: the deal of samples is the random part. */
export function trainingBlocks(splits: number, fraction: number): Uint8Array[] {
  return fraction === 0.5 ? hadamardHalves(splits) : balancedSubsets(splits, fraction);
}

/** Deals samples into blocks of near-equal size, cases first so that they spread evenly too. */
export function dealBlocks(
  trait: Pick<FittedTrait, 'family' | 'outcome'>,
  training: readonly Uint8Array[],
  random: Random,
): BlockPlan {
  const { outcome, family } = trait;
  const blockCount = training[0].length;
  const deck = random.shuffle(new Int32Array(outcome.length).map((_, sample) => sample));
  const turns = random.shuffle(new Int32Array(blockCount).map((_, block) => block));
  const blockOf = new Int32Array(outcome.length);
  let dealt = 0;
  for (const cases of [true, false]) {
    for (const sample of deck) {
      if ((family === 'binomial' && outcome[sample] === 1) === cases) blockOf[sample] = turns[dealt++ % blockCount];
    }
  }
  return { blockOf, blockCount, training };
}

export function unsplit(sampleCount: number): BlockPlan {
  return { blockOf: new Int32Array(sampleCount), blockCount: 1, training: [] };
}

/** The plan with one more split, whose blocks are cut wherever that split divides them. */
function refine(plan: BlockPlan, split: Uint8Array): BlockPlan {
  const numberOf = new Int32Array(2 * plan.blockCount).fill(-1);
  const pieces: number[] = [];
  const blockOf = plan.blockOf.map((block, sample) => {
    const piece = 2 * block + split[sample];
    if (numberOf[piece] < 0) numberOf[piece] = pieces.push(piece) - 1;
    return numberOf[piece];
  });
  const inherited = plan.training.map((blocks) => Uint8Array.from(pieces, (piece) => blocks[piece >> 1]));
  return {
    blockOf,
    blockCount: pieces.length,
    training: [...inherited, Uint8Array.from(pieces, (piece) => piece & 1)],
  };
}

/** Arbitrary splits as few plans as possible, in the same order. */
export function planGivenSplits(splits: readonly Uint8Array[]): BlockPlan[] {
  const plans: BlockPlan[] = [];
  for (const split of splits) {
    const extended = plans.length > 0 ? refine(plans[plans.length - 1], split) : undefined;
    if (extended && extended.blockCount <= MOST_PATTERNS) plans[plans.length - 1] = extended;
    else plans.push(refine(unsplit(split.length), split));
  }
  return plans;
}
