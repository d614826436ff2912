import { NO_SETS } from './set-lists.js';

/** Inclusive at both ends. */
export interface Interval {
  readonly start: number;
  readonly end: number;
  readonly set: number;
}

/** The intervals of one chromosome, as an interval tree laid out in arrays sorted by start. */
export class IntervalIndex {
  private readonly starts: Float64Array;
  private readonly ends: Float64Array;
  private readonly sets: Int32Array;
  /** For the middle of each range that a search visits, the largest end in that range. */
  private readonly reach: Float64Array;
  /** The last answer holds from `from` up to, but without, `to`. Sorted variants mostly fall in that stretch. */
  private from = 0;
  private to = 0;
  private answer = NO_SETS;

  constructor(intervals: readonly Interval[]) {
    const sorted = intervals.toSorted((a, b) => a.start - b.start);
    this.starts = Float64Array.from(sorted, ({ start }) => start);
    this.ends = Float64Array.from(sorted, ({ end }) => end);
    this.sets = Int32Array.from(sorted, ({ set }) => set);
    this.reach = new Float64Array(sorted.length);
    this.measure(0, sorted.length);
  }

  /** The sets that hold this position: rising, each once. The same array comes back while the answer stays. */
  setsAt(pos: number): readonly number[] {
    if (pos >= this.from && pos < this.to) return this.answer;
    const found: number[] = [];
    this.from = pos;
    this.to = Number.POSITIVE_INFINITY;
    this.search(0, this.starts.length, pos, found);
    this.answer = found.length < 2 ? found : found.sort((a, b) => a - b).filter((set, at) => set !== found[at - 1]);
    return this.answer;
  }

  private measure(low: number, high: number): number {
    if (low >= high) return 0;
    const middle = (low + high) >>> 1;
    this.reach[middle] = Math.max(this.ends[middle], this.measure(low, middle), this.measure(middle + 1, high));
    return this.reach[middle];
  }

  private search(low: number, high: number, pos: number, found: number[]): void {
    if (low >= high) return;
    const middle = (low + high) >>> 1;
    if (this.reach[middle] < pos) return;
    this.search(low, middle, pos, found);
    if (this.starts[middle] > pos) {
      this.to = Math.min(this.to, this.starts[middle]);
      return;
    }
    if (this.ends[middle] >= pos) {
      found.push(this.sets[middle]);
      this.to = Math.min(this.to, this.ends[middle] + 1);
    }
    this.search(middle + 1, high, pos, found);
  }
}
