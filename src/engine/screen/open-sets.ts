import type { SetCollection, VariantWeights } from '../../sets/set-collection.js';
import type { RemovedVariants, ScoredChunk } from '../score/scored-chunk.js';
import type { ScoreStore } from './score-store.js';
import type { SetSurvey } from './set-survey.js';
import { Span } from './span.js';

/** What is known of a set while its variants arrive. */
export interface Membership {
  readonly setIndex: number;
  /** The first record and the length of each stretch of its variants in the store. */
  readonly runs: number[];
  /** Where outside weights differ by set: that of each of those variants in this one, NaN if it has none. */
  readonly weights: number[];
  lastIndex: number;
  /** How many of its variants filters removed. */
  removed: number;
  removedSpan?: Span;
  /** Those of them for which this is the lowest set, by group of traits and by state. */
  readonly removedStates: number[][];
}

const emptySet = (setIndex: number): Membership => ({
  setIndex,
  runs: [],
  weights: [],
  lastIndex: -1,
  removed: 0,
  removedStates: [],
});

function lowest(sets: readonly number[]): number {
  let least = sets[0];
  for (const set of sets) least = Math.min(least, set);
  return least;
}

/**
 * Follows which variants belong to which sets, and hands over each set once it is complete: in the order of their last
 * variants, which no chunk size changes. Without a survey, every set stays open until the stream ends.
 */
export class OpenSets {
  private readonly open = new Map<number, Membership>();
  /** Sets with records, in the order of their first. */
  private readonly holding = new Set<Membership>();
  private readonly finished = new Set<number>();
  /** Surveyed sets that have variants, the last to end first. */
  private readonly pending: number[];
  private reached = -1;

  constructor(
    private readonly sets: SetCollection,
    private readonly store: ScoreStore,
    private readonly groupCount: number,
    private readonly survey: SetSurvey | undefined,
    private readonly wants: (set: number) => boolean,
    private readonly weights?: VariantWeights,
  ) {
    const ends = survey?.lastIndexes ?? [];
    this.pending = [...ends.keys()]
      .filter((set) => ends[set] >= 0 && wants(set))
      .sort((a, b) => ends[b] - ends[a] || b - a);
  }

  add(chunk: ScoredChunk): void {
    const { variants } = chunk;
    const rows: number[] = [];
    const firstSets: number[] = [];
    const firstRecord = this.store.count;
    for (let row = 0; row < variants.index.length; row++) {
      const members = this.sets.setsOf(variants, row);
      const record = firstRecord + rows.length;
      let wanted = false;
      for (const set of members) {
        const membership = this.join(set, variants.index[row]);
        if (!membership) continue;
        wanted = true;
        const { runs } = membership;
        if (runs.length === 0) this.holding.add(membership);
        if (runs.length > 0 && runs[runs.length - 2] + runs[runs.length - 1] === record) runs[runs.length - 1]++;
        else runs.push(record, 1);
        if (this.weights?.differBySet)
          membership.weights.push(this.weights(variants, row, this.sets.definitions[set].name) ?? Number.NaN);
      }
      if (!wanted) continue;
      rows.push(row);
      firstSets.push(lowest(members));
    }
    this.store.append(chunk, rows, firstSets);
    for (const removed of chunk.removed ?? []) this.countRemoved(removed);
  }

  /** The sets whose last variant has passed. Each must be dealt with before the next is asked for. */
  *complete(): Generator<Membership> {
    const ends = this.survey?.lastIndexes ?? [];
    while (this.pending.length > 0 && ends[this.pending[this.pending.length - 1]] <= this.reached) {
      yield this.finish(this.pending.pop() as number);
    }
    const [oldest] = this.holding;
    this.store.discardBefore(oldest ? oldest.runs[0] : this.store.count);
  }

  /** At the end of the stream: the other sets, those without variants last. */
  *remaining(setCount: number): Generator<Membership> {
    const end = (set: number): number => {
      const last = this.survey?.lastIndexes[set] ?? this.open.get(set)?.lastIndex ?? -1;
      return last < 0 ? Number.MAX_SAFE_INTEGER : last;
    };
    const left = [...Array(setCount).keys()].filter((set) => !this.finished.has(set) && this.wants(set));
    for (const set of left.sort((a, b) => end(a) - end(b) || a - b)) yield this.finish(set);
  }

  private join(set: number, index: number): Membership | undefined {
    this.reached = Math.max(this.reached, index);
    let membership = this.open.get(set);
    if (!membership) {
      if (!this.wants(set)) return undefined;
      if (this.finished.has(set)) {
        throw new Error(
          `A variant of ${this.sets.definitions[set].name} came after the last one that the survey saw. Chunks must keep their order, and files must not change during a scan.`,
        );
      }
      membership = emptySet(set);
      this.open.set(set, membership);
    }
    membership.lastIndex = Math.max(membership.lastIndex, index);
    return membership;
  }

  private countRemoved({ variants, states }: RemovedVariants): void {
    for (let row = 0; row < variants.index.length; row++) {
      const members = this.sets.setsOf(variants, row);
      const first = lowest(members);
      for (const set of members) {
        const membership = this.join(set, variants.index[row]);
        if (!membership) continue;
        membership.removed++;
        membership.removedSpan ??= new Span();
        membership.removedSpan.add(variants.chrom[row], variants.pos[row]);
        for (let group = 0; set === first && group < this.groupCount; group++) {
          const state = (states[group] ?? states[0])[row];
          membership.removedStates[group] ??= [];
          membership.removedStates[group][state] = (membership.removedStates[group][state] ?? 0) + 1;
        }
      }
    }
  }

  private finish(set: number): Membership {
    const membership = this.open.get(set) ?? emptySet(set);
    this.open.delete(set);
    this.holding.delete(membership);
    this.finished.add(set);
    return membership;
  }
}
