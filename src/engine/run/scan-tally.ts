import type { VariantTable } from '../../genotypes/chunk.js';
import type { Log } from '../../log.js';
import { isMaskRow } from '../../results/mask-rows.js';
import type { Progress, SetResult } from '../../results/scan-result.js';
import type { SetCollection, UnmatchedMembers } from '../../sets/set-collection.js';
import type { TraitRange } from '../model/load-study.js';

export const IN_NO_SET = 'in no set';
export const NO_POSITION = 'no position';
export const UNWEIGHTED = 'no weight in --weights';

/** The first reading's share of a scan's time, roughly. */
const READING_SHARE = 0.15;

const add = (counts: Record<string, number>, reason: string, count: number): void => {
  counts[reason] = (counts[reason] ?? 0) + count;
};

/** What a scan has read, finished and left out. */
export class ScanTally {
  variantsRead = 0;
  readonly chromosomes = new Set<string>();
  readonly dropped: Record<string, number> = {};
  readonly droppedByTrait: Record<string, Record<string, number>> = Object.create(null);
  private batch: TraitRange;
  /** Of this batch: what it has read and finished, and each set's cost, with 0 for those that it leaves out. */
  private reached = 0;
  private setsDone = 0;
  private costDone = 0;
  private costs: readonly number[] | undefined;
  private totalCost = 0;
  /** Each pair of a set and a trait that is finished. */
  private pairsDone = 0;

  constructor(
    private readonly variantCount: number | undefined,
    private readonly sets: SetCollection,
    private readonly traitCount: number,
  ) {
    this.batch = { first: 0, end: traitCount };
  }

  /** Each batch of traits reads the same variants. They are counted for the first. */
  startBatch(batch: TraitRange, costs: readonly number[] | undefined): void {
    this.batch = batch;
    this.costs = costs;
    this.totalCost = costs?.reduce((sum, cost) => sum + cost, 0) ?? 0;
    this.reached = this.setsDone = this.costDone = 0;
  }

  get isFirstReading(): boolean {
    return this.batch.first === 0;
  }

  read({ chrom }: VariantTable): void {
    this.reached += chrom.length;
    if (!this.isFirstReading) return;
    this.variantsRead = this.reached;
    for (let row = 0; row < chrom.length; row++) if (chrom[row] !== chrom[row - 1]) this.chromosomes.add(chrom[row]);
  }

  drop(reason: string): void {
    add(this.dropped, reason, 1);
  }

  finish({ setIndex, traitIndex, row, dropped = {} }: SetResult): void {
    if (isMaskRow(row)) return;
    this.droppedByTrait[row.trait] ??= {};
    for (const [reason, count] of Object.entries(dropped)) add(this.droppedByTrait[row.trait], reason, count);
    if (traitIndex > this.batch.first) return;
    this.pairsDone += this.batch.end - this.batch.first;
    this.setsDone++;
    this.costDone += this.costs?.[setIndex] ?? 0;
  }

  get progress(): Progress {
    const { variantCount, variantsRead, setsDone, batch, traitCount } = this;
    // Without a survey no set finishes before the reading does.
    const read = variantCount ? this.reached / variantCount : setsDone > 0 || batch.first > 0 ? 1 : undefined;
    const tested =
      this.totalCost > 0 ? this.costDone / this.totalCost : setsDone / Math.max(1, this.sets.definitions.length);
    const ofBatch = Math.min(1, READING_SHARE * (read ?? 0) + (1 - READING_SHARE) * tested);
    const fraction = read === undefined ? undefined : (batch.first + ofBatch * (batch.end - batch.first)) / traitCount;
    return { fraction, variantsRead, setsDone: Math.floor(this.pairsDone / traitCount) };
  }
}

/** Says how many of the sets' members matched nothing, and warns where that is most of them. */
export function reportUnmatched({ kind, listed, count, examples }: UnmatchedMembers, inSets: number, log: Log): void {
  const build =
    'Check that both files name variants and chromosomes alike, and use the same genome build (GRCh37 or GRCh38).';
  const counted = `${count} of the ${listed} ${kind} that the sets name matched nothing in the genotypes, such as ${examples.join(', ')}.`;
  if (count > listed / 2) log.warn(`${counted} ${build}`);
  else if (inSets === 0) log.warn(`No variant is in any set. ${build}`);
  else if (count > 0) log.info(counted);
}
