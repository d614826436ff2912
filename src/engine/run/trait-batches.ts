import type { StudyTraits, TraitRange } from '../model/load-study.js';
import { type MemoryNeeds, type RuntimeOptions, spareBytes, spareForWork } from './memory-plan.js';
import { ScanNeeds, type ScanSizes, wantedWorkBytes } from './scan-needs.js';

/** The traits of each reading of the genotypes, and the most that any reading needs. */
export interface BatchPlan {
  readonly batches: readonly TraitRange[];
  /** Beyond what is in use once the first batch is fitted. */
  readonly needs: MemoryNeeds;
  /** What the first batch's fits take. */
  readonly fitBytes: number;
}

/** The share of the spare memory for a batch's traits after the first. It falls to the least to make room for a large set. */
const [LEAST_SHARE, MOST_SHARE] = [1 / 16, 1 / 2];
/** Where the largest set cannot fit, the next largest may. */
const SHARE_BESIDE_OVERSIZE = 1 / 4;

const costOf = ({ sharedBytes, fixedBytes, leastWorkBytes }: MemoryNeeds, threads: number): number =>
  sharedBytes + threads * (fixedBytes + leastWorkBytes);

function greater(one: MemoryNeeds, other: MemoryNeeds): MemoryNeeds {
  return {
    sharedBytes: Math.max(one.sharedBytes, other.sharedBytes),
    fixedBytes: Math.max(one.fixedBytes, other.fixedBytes),
    leastWorkBytes: Math.max(one.leastWorkBytes, other.leastWorkBytes),
    chunkSize: Math.min(one.chunkSize as number, other.chunkSize as number),
    chunkRecordBytes: Math.max(one.chunkRecordBytes as number, other.chunkRecordBytes as number),
  };
}

/** Each batch has a fitted trait, and more while they cost at most `mostBytes`. */
function divide(traits: StudyTraits, sizes: ScanSizes, threads: number, mostBytes: number): BatchPlan {
  const starts = [0];
  const all: MemoryNeeds[] = [];
  let fitBytes = 0;
  let batch = new ScanNeeds(traits, sizes);
  for (const [trait, outline] of traits.outlines.entries()) {
    if (!outline) continue;
    batch.add(outline);
    if (all.length > 0 && costOf(batch.needs, threads) > mostBytes) {
      starts.push(trait);
      batch = new ScanNeeds(traits, sizes);
      batch.add(outline);
    }
    all[starts.length - 1] = batch.needs;
    if (starts.length === 1) fitBytes = batch.fitBytes;
  }
  const batches = starts.map((first, at) => ({ first, end: starts[at + 1] ?? traits.outlines.length }));
  return { batches, needs: all.reduce(greater), fitBytes };
}

/** A limit counts what is resident. Without one, the plan is of what the scan adds. */
function lessFirstFits(plan: BatchPlan, { memory }: RuntimeOptions): BatchPlan {
  const { needs, fitBytes } = plan;
  return memory === undefined ? plan : { ...plan, needs: { ...needs, sharedBytes: needs.sharedBytes - fitBytes } };
}

export function planOneBatch(traits: StudyTraits, sizes: ScanSizes, options: RuntimeOptions): BatchPlan {
  const whole = divide(traits, sizes, 1, Number.POSITIVE_INFINITY);
  if (options.memory !== undefined) return lessFirstFits(whole, options);
  // With no limit to keep, traits that cannot be divided take what they need.
  const { sharedBytes, fixedBytes } = divide(traits, sizes, 1, 0).needs;
  return { ...whole, needs: { ...whole.needs, sharedBytes, fixedBytes }, fitBytes: 0 };
}

/** The fewest batches that leave room for the threads and for the largest set. */
export function planBatches(traits: StudyTraits, sizes: ScanSizes, options: RuntimeOptions): BatchPlan {
  const { threads = 1 } = options;
  const { needs } = divide(traits, sizes, threads, 0);
  // The memory of the fits that are held is the batches' to use.
  const freed = options.memory === undefined ? 0 : traits.heldBytes;
  const spare = spareBytes(options, needs, threads) + freed;
  const besideSet = spareBytes(options, needs, 1) + freed - spareForWork(needs, wantedWorkBytes(traits, sizes));
  const share =
    besideSet < 0
      ? SHARE_BESIDE_OVERSIZE * spare
      : Math.max(LEAST_SHARE * spare, Math.min(MOST_SHARE * spare, besideSet));
  return lessFirstFits(divide(traits, sizes, threads, costOf(needs, threads) + share), options);
}
