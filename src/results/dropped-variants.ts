import type { ScanSummary } from './scan-result.js';

type Counts = Readonly<Record<string, number>>;

/** Adds up the variants left out, by trait and reason, over the sets of a scan or over its shards. */
export class DroppedVariants {
  private readonly byTrait: ReadonlyMap<string, Map<string, number>>;

  constructor(traits: readonly string[]) {
    this.byTrait = new Map(traits.map((trait) => [trait, new Map()]));
  }

  add(trait: string, counts: Counts = {}): void {
    const sums = this.byTrait.get(trait);
    for (const [reason, count] of Object.entries(counts)) sums?.set(reason, (sums.get(reason) ?? 0) + count);
  }

  /** Reasons are sorted, so that the order in which sets finished leaves no trace. */
  totals(): ScanSummary['droppedVariantsByTrait'] {
    const sorted = (sums: Map<string, number>): Counts =>
      Object.fromEntries([...sums].sort(([one], [other]) => (one < other ? -1 : 1)));
    return Object.fromEntries([...this.byTrait].map(([trait, sums]) => [trait, sorted(sums)]));
  }
}
