/**
 * The `limit` variants of highest merit among those offered in rising order. Merits that are equal in single precision
 * tie, and the earlier variant wins, so that rounding decides nothing.
 */
export class BestVariants {
  readonly rows: number[] = [];
  readonly merits: number[] = [];
  readonly weights: number[] = [];

  constructor(readonly limit: number) {}

  offer(variant: number, merit: number, weight: number): void {
    const rounded = Math.fround(merit);
    if (this.rows.length < this.limit) {
      this.place(this.rows.length, variant, rounded, weight);
      // Once full, the lists are a heap with the worst variant first.
      if (this.rows.length === this.limit) for (let at = this.limit >> 1; at >= 0; at--) this.sink(at);
    } else if (rounded > this.merits[0]) {
      this.place(0, variant, rounded, weight);
      this.sink(0);
    }
  }

  private place(at: number, variant: number, merit: number, weight: number): void {
    this.rows[at] = variant;
    this.merits[at] = merit;
    this.weights[at] = weight;
  }

  private isWorse(a: number, b: number): boolean {
    return this.merits[a] < this.merits[b] || (this.merits[a] === this.merits[b] && this.rows[a] > this.rows[b]);
  }

  private sink(start: number): void {
    const { rows, merits, weights } = this;
    for (let at = start, child = 2 * at + 1; child < rows.length; at = child, child = 2 * at + 1) {
      if (child + 1 < rows.length && this.isWorse(child + 1, child)) child++;
      if (!this.isWorse(child, at)) return;
      const variant = rows[at];
      const merit = merits[at];
      const weight = weights[at];
      this.place(at, rows[child], merits[child], weights[child]);
      this.place(child, variant, merit, weight);
    }
  }
}
