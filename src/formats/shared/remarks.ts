import type { Log } from '../../log.js';

/** Words a remark about `count` things, of which `first` is an example. */
export type Wording = (count: number, first: string) => string;

/** Counts what one reading of a file passes over, and warns of each kind once, when the reading ends. */
export class Remarks {
  private readonly counts = new Map<Wording, { count: number; first: string }>();

  /** `said` is shared by the readings of one file, so that a later one speaks only if it found more. */
  constructor(
    private readonly name: string,
    private readonly log?: Log,
    private readonly said = new Map<Wording, number>(),
  ) {}

  add(wording: Wording, example: () => string, count = 1): void {
    const known = this.counts.get(wording);
    if (known) known.count += count;
    else if (count > 0) this.counts.set(wording, { count, first: example() });
  }

  report(): void {
    for (const [wording, { count, first }] of this.counts) {
      if (count <= (this.said.get(wording) ?? 0)) continue;
      this.said.set(wording, count);
      this.log?.warn(`${this.name}: ${wording(count, first)}`);
    }
  }
}
