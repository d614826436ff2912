import type { VariantTable } from '../genotypes/chunk.js';
import { type Interval, IntervalIndex } from './interval-index.js';
import type { SetCollection, SetDefinition, UnmatchedMembers } from './set-collection.js';
import { NO_SETS, UNMATCHED_EXAMPLES } from './set-lists.js';
import { keyOfChromosome } from './variant-names.js';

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
      const key = keyOfChromosome(region.chrom);
      if (!intervals.has(key)) intervals.set(key, []);
      intervals.get(key)?.push({ start: region.start, end: region.end, set });
    }
    for (const [key, list] of intervals) this.chromosomes.set(key, new IntervalIndex(list));
    this.isMatched = new Uint8Array(this.definitions.length);
  }

  setsOf(variants: VariantTable, row: number): readonly number[] {
    const chrom = variants.chrom[row];
    // PLINK puts the pseudo-autosomal part of X on a chromosome of its own. Its code 25 is an autosome in other species.
    const index =
      this.chromosomes.get(keyOfChromosome(chrom)) ??
      (/^(chr)?(XY|PAR[12])$/i.test(chrom) ? this.chromosomes.get('X') : undefined);
    const sets = index?.setsAt(variants.pos[row]) ?? NO_SETS;
    for (const set of sets) this.isMatched[set] = 1;
    return sets;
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
  if (region === undefined || keyOfChromosome(region.chrom) !== keyOfChromosome(more.chrom)) return { name };
  return {
    name,
    region: { chrom: region.chrom, start: Math.min(region.start, more.start), end: Math.max(region.end, more.end) },
  };
}
