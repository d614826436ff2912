import type { VariantTable } from '../genotypes/chunk.js';
import type { Log } from '../log.js';
import { listSome } from '../tables/column-names.js';
import type { SetCollection } from './set-collection.js';

/**
 * The sets that lie wholly outside the chromosomes of `--chr`, and so were not asked for. A set that is defined by IDs
 * alone lies where the genotypes have its variants.
 */
export class SetsElsewhere {
  private readonly inside = new Set<number>();
  private readonly outside = new Set<number>();
  /** The sets whose definitions do not say where they lie. */
  readonly unplaced = new Set<number>();

  /** `chosen` holds chromosome keys. */
  constructor(
    private readonly sets: SetCollection,
    chosen: ReadonlySet<string>,
  ) {
    const hasPartOfX = ['XY', 'PAR1', 'PAR2'].some((key) => chosen.has(key));
    const isChosen = (key: string): boolean => chosen.has(key) || (key === 'X' && hasPartOfX);
    for (let set = 0; sets.chromosomesOf && set < sets.definitions.length; set++) {
      const homes = sets.chromosomesOf(set);
      // A collection without `enrol` would count a variant as found for having been asked about it.
      if (homes === undefined && sets.enrol) this.unplaced.add(set);
      else if (homes && !homes.some(isChosen)) this.outside.add(set);
    }
  }

  meetInside(members: readonly number[]): void {
    for (const set of members) this.inside.add(set);
  }

  meetOutside(variants: VariantTable, row: number): void {
    if (this.unplaced.size === 0) return;
    for (const set of this.sets.setsOf(variants, row)) if (this.unplaced.has(set)) this.outside.add(set);
  }

  has(set: number): boolean {
    return this.outside.has(set) && !this.inside.has(set);
  }

  get count(): number {
    return this.names().length;
  }

  report(log: Log): void {
    const names = this.names();
    if (names.length === 0) return;
    const total = this.sets.definitions.length;
    const message = `${names.length} of the ${total} sets lie wholly outside --chr and get no row: ${listSome(names, 3)}.`;
    if (names.length === total) log.warn(message);
    else log.info(message);
  }

  private names(): string[] {
    return this.sets.definitions.filter((_, set) => this.has(set)).map(({ name }) => name);
  }
}
