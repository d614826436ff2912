import { chromosomeKey, chromosomesSpanned } from '../../genotypes/chromosome.js';

/** Where a set lies, as its row shows it. */
export interface Place {
  readonly chrom: string | null;
  readonly start: number | null;
  readonly end: number | null;
}

/** The chromosomes and positions that some variants cover. */
export class Span {
  start = Number.POSITIVE_INFINITY;
  end = 0;
  private readonly names: string[] = [];

  add(chrom: string, pos: number): void {
    if (!this.names.includes(chrom)) this.names.push(chrom);
    if (pos > 0) this.start = Math.min(this.start, pos);
    this.end = Math.max(this.end, pos);
  }

  with(other: Span | undefined): Span {
    const both = new Span();
    for (const { names, start, end } of other ? [this, other] : [this])
      for (const name of names) for (const pos of end > 0 ? [start, end] : [0]) both.add(name, pos);
    return both;
  }

  /** The keys of its chromosomes. */
  get keys(): string[] {
    return [...chromosomesSpanned(this.names, this)];
  }

  /** A set's own `region` goes first. */
  place(region: Partial<Place> | undefined): Place {
    const { names, keys } = this;
    const placed = keys.length === 1 && this.end > 0;
    const chrom = keys.length === 1 ? (names.find((own) => chromosomeKey(own) === keys[0]) ?? names[0]) : null;
    return {
      chrom: region?.chrom ?? chrom,
      start: region?.start ?? (placed ? this.start : null),
      end: region?.end ?? (placed ? this.end : null),
    };
  }
}
