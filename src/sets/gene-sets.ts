import { chromosomeKey, placeKey } from '../genotypes/chromosome.js';
import type { VariantTable } from '../genotypes/chunk.js';
import { type Interval, IntervalIndex } from './interval-index.js';
import type { SetCollection, SetDefinition, UnmatchedMembers } from './set-collection.js';
import { NO_SETS, UNMATCHED_EXAMPLES, unite } from './set-lists.js';

/** A range of one chromosome: 1-based, and inclusive at both ends. */
export interface Gene {
  readonly name: string;
  readonly chrom: string;
  readonly start: number;
  readonly end: number;
  /** Other names by which a pathway may list it, such as its Entrez or Ensembl ID. */
  readonly aliases?: readonly string[];
}

/** Sets of the variants within `window` bases of each gene. A name listed twice is the union of its ranges. */
export class GeneSets implements SetCollection {
  readonly definitions: SetDefinition[] = [];
  /** Each other name with its gene's place. */
  readonly aliases: (readonly [string, number])[] = [];
  private readonly chromosomes = new Map<string, IntervalIndex>();
  private readonly homes: string[][] = [];
  private readonly isMatched: Uint8Array;

  constructor(genes: Iterable<Gene>, window: number) {
    const places = new Map<string, number>();
    const intervals = new Map<string, Interval[]>();
    for (const gene of genes) {
      const { name } = gene;
      const region = { chrom: String(gene.chrom), start: Math.max(1, gene.start - window), end: gene.end + window };
      const set = places.get(name) ?? this.definitions.length;
      this.definitions[set] = places.has(name) ? widen(this.definitions[set], region) : { name, region };
      places.set(name, set);
      for (const alias of gene.aliases ?? []) this.aliases.push([alias, set]);
      const key = placeKey(region.chrom);
      this.homes[set] ??= [];
      if (!this.homes[set].includes(key)) this.homes[set].push(key);
      if (!intervals.has(key)) intervals.set(key, []);
      intervals.get(key)?.push({ start: region.start, end: region.end, set });
    }
    for (const [key, list] of intervals) this.chromosomes.set(key, new IntervalIndex(list));
    this.isMatched = new Uint8Array(this.definitions.length);
  }

  setsOf(variants: VariantTable, row: number): readonly number[] {
    const chrom = variants.chrom[row];
    const pos = variants.pos[row];
    const at = (key: string): readonly number[] => this.chromosomes.get(key)?.setsAt(pos) ?? NO_SETS;
    // A list with genes of its own on 25 may be of a species in which that is an autosome.
    const own = placeKey(chrom);
    let sets = at(this.chromosomes.has(own) ? own : placeKey(chrom, pos));
    if (own === 'X' && this.chromosomes.has('XY') && chromosomeKey(chrom) !== 'X') sets = unite(sets, at('XY'));
    return sets;
  }

  enrol(variants: VariantTable, row: number): readonly number[] {
    const sets = this.setsOf(variants, row);
    for (const set of sets) this.isMatched[set] = 1;
    return sets;
  }

  chromosomesOf(set: number): readonly string[] {
    return this.homes[set];
  }

  absentCount(): number {
    return 0;
  }

  unmatched(): UnmatchedMembers {
    const empty = this.definitions.filter((_, set) => !this.isMatched[set]);
    const examples = empty.slice(0, UNMATCHED_EXAMPLES).map(({ name }) => name);
    return { kind: 'genes', listed: this.definitions.length, count: empty.length, examples };
  }
}

/** A gene on two chromosomes has no one place. */
function widen({ name, region }: SetDefinition, more: NonNullable<SetDefinition['region']>): SetDefinition {
  if (region === undefined || placeKey(region.chrom) !== placeKey(more.chrom)) return { name };
  return {
    name,
    region: { chrom: region.chrom, start: Math.min(region.start, more.start), end: Math.max(region.end, more.end) },
  };
}
