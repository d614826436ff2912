import { placeKey } from '../genotypes/chromosome.js';
import type { VariantTable } from '../genotypes/chunk.js';
import { detach } from '../tables/lines.js';
import { withRoom } from './growing.js';
import { placeInName } from './locus.js';
import type { SetCollection, SetDefinition, UnmatchedMembers } from './set-collection.js';
import { NO_SETS, UNMATCHED_EXAMPLES, unite } from './set-lists.js';
import { VariantNames } from './variant-names.js';

/** Sets that list their variants by name. A name listed twice is the union. */
export class ListedSets implements SetCollection {
  readonly definitions: SetDefinition[] = [];
  /** Whether the file also gave its variants categories, as a SAIGE group file can. */
  hasAnnotations = false;
  private readonly places = new Map<string, number>();
  readonly names = new VariantNames();
  /** By name: its one set as `set + 1`, which is the usual case, or the head of a chain of links as `-link`. */
  private heads = new Int32Array(64);
  /** Pairs of a set and the rest of its chain, coded as in `heads`. Link 0 is unused. */
  private links = new Int32Array(64);
  private linkCount = 1;
  /** Undefined for a set with a variant whose name does not say where it lies. */
  private readonly homes: (string[] | undefined)[] = [];
  private isMatched = new Uint8Array(0);
  private absent = new Int32Array(0);

  /** Returns the set's place. Every `add` comes before `seal`. `chrom` is where the file says that the set lies. */
  add({ name, region }: SetDefinition, variants: Iterable<string>, chrom = region?.chrom): number {
    let set = this.places.get(name);
    if (set === undefined) {
      set = this.definitions.push(region ? { name: detach(name), region } : { name: detach(name) }) - 1;
      this.places.set(this.definitions[set].name, set);
      this.homes[set] = [];
    } else if (this.definitions[set].region) this.definitions[set] = { name: this.definitions[set].name };
    for (const variant of variants) {
      this.link(this.names.add(variant), set);
      const homes = this.homes[set];
      if (homes === undefined) continue;
      const home = chrom ?? placeInName(variant)?.chrom;
      if (home === undefined) this.homes[set] = undefined;
      else if (!homes.includes(placeKey(home))) homes.push(detach(placeKey(home)));
    }
    return set;
  }

  seal(): this {
    this.isMatched = new Uint8Array(this.names.size);
    this.absent = new Int32Array(this.definitions.length);
    for (let id = 0; id < this.names.size; id++) for (const set of this.setsOfName(id)) this.absent[set]++;
    return this;
  }

  setsOf(variants: VariantTable, row: number): readonly number[] {
    return this.names.match(variants, row).reduce((sets, id) => unite(sets, this.setsOfName(id)), NO_SETS);
  }

  enrol(variants: VariantTable, row: number): readonly number[] {
    let sets = NO_SETS;
    for (const id of this.names.match(variants, row)) {
      const own = this.setsOfName(id);
      if (!this.isMatched[id]) for (const set of own) this.absent[set]--;
      this.isMatched[id] = 1;
      sets = unite(sets, own);
    }
    return sets;
  }

  chromosomesOf(set: number): readonly string[] | undefined {
    const homes = this.homes[set];
    return homes?.length ? homes : undefined;
  }

  absentCount(set: number): number {
    return this.absent[set];
  }

  unmatched(): UnmatchedMembers {
    const examples: string[] = [];
    let count = 0;
    for (let id = 0; id < this.names.size; id++) {
      if (!this.isMatched[id] && count++ < UNMATCHED_EXAMPLES) examples.push(this.names.nameOf(id));
    }
    return { kind: 'variants', listed: this.names.size, count, examples };
  }

  private link(id: number, set: number): void {
    this.heads = withRoom(this.heads, id + 1);
    if (this.heads[id] === 0) this.heads[id] = set + 1;
    else {
      this.links = withRoom(this.links, 2 * this.linkCount + 2);
      this.links[2 * this.linkCount] = set;
      this.links[2 * this.linkCount + 1] = this.heads[id];
      this.heads[id] = -this.linkCount++;
    }
  }

  /** Rising, each once. */
  private setsOfName(id: number): readonly number[] {
    let rest = this.heads[id];
    if (rest > 0) return [rest - 1];
    const sets: number[] = [];
    for (; rest < 0; rest = this.links[1 - 2 * rest]) sets.push(this.links[-2 * rest]);
    sets.push(rest - 1);
    return sets.sort((a, b) => a - b).filter((set, at) => set !== sets[at - 1]);
  }
}
