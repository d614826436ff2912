import { countBelow } from '../stats/count-below.js';

/** Numbers variants from 0 by their rising source indexes. It holds only where the indexes jump. */
export class PanelPlaces {
  size = 0;
  private readonly firstIndexes: number[] = [];
  private readonly firstPlaces: number[] = [];
  private nextIndex = Number.NaN;

  add(index: number): number {
    if (index !== this.nextIndex) {
      this.firstIndexes.push(index);
      this.firstPlaces.push(this.size);
    }
    this.nextIndex = index + 1;
    return this.size++;
  }

  /** -1 for an index that was never added. */
  placeOf(index: number): number {
    const run = countBelow(this.firstIndexes, index + 0.5) - 1;
    if (run < 0) return -1;
    const place = this.firstPlaces[run] + index - this.firstIndexes[run];
    return place < (this.firstPlaces[run + 1] ?? this.size) ? place : -1;
  }
}
