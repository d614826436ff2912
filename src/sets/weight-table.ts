import type { VariantTable } from '../genotypes/chunk.js';
import { detach } from '../tables/lines.js';
import { withRoom } from './growing.js';
import type { VariantWeights } from './set-collection.js';
import { VariantNames } from './variant-names.js';

/** In place of a weight: this name stands for several variants with different weights, which other names tell apart. */
const SHARED_NAME = -1;
/** In place of a weight: the file says that the variant has none in this set. */
export const NO_WEIGHT = -2;

/** The weights of named variants, each in one set or, under the set `''`, in all. */
export class WeightTable {
  readonly names = new VariantNames();
  /** The variants that have a weight. */
  count = 0;
  /** Those whose weights differ between sets. */
  differing = 0;
  greatest = 0;
  private readonly setNumbers = new Map<string, number>();
  /** By name: its latest entry. Entry 0 is unused, and ends a chain. */
  private heads = new Int32Array(64);
  /** By entry: its set, and the name's entry before it. */
  private links = new Int32Array(64);
  private weights = new Float64Array(64);
  private entries = 1;

  /** Returns the other weight that the name already has in this set, if it has one. An alias may be shared. */
  add(id: number, setName: string, weight: number, isAlias = false): number | undefined {
    if (!this.setNumbers.has(setName)) this.setNumbers.set(detach(setName), this.setNumbers.size);
    const set = this.setNumbers.get(setName) as number;
    this.heads = withRoom(this.heads, id + 1);
    const earlier = this.entryOf(id, set);
    if (earlier > 0) {
      if (this.weights[earlier] === weight || weight === NO_WEIGHT) return undefined;
      if (this.weights[earlier] === NO_WEIGHT) this.weights[earlier] = weight;
      else if (isAlias) this.weights[earlier] = SHARED_NAME;
      else return this.weights[earlier];
    } else {
      if (!isAlias) this.tally(id, weight);
      this.links = withRoom(this.links, 2 * this.entries + 2);
      this.weights = withRoom(this.weights, this.entries + 1);
      this.links[2 * this.entries] = set;
      this.links[2 * this.entries + 1] = this.heads[id];
      this.weights[this.entries] = weight;
      this.heads[id] = this.entries++;
    }
    this.greatest = Math.max(this.greatest, weight);
    return undefined;
  }

  lookUp(): VariantWeights {
    const weightOf = (variants: VariantTable, row: number, setName?: string): number | undefined => {
      const ids = this.names.match(variants, row);
      const set = setName === undefined ? undefined : this.setNumbers.get(setName);
      for (const id of set === undefined ? [] : ids) {
        const entry = this.entryOf(id, set as number);
        if (entry > 0 && this.weights[entry] !== SHARED_NAME)
          return this.weights[entry] < 0 ? undefined : this.weights[entry];
      }
      let greatest = -1;
      for (const id of ids) {
        for (let entry = this.heads[id]; entry > 0; entry = this.links[2 * entry + 1])
          greatest = Math.max(greatest, this.weights[entry]);
        // Within one set, the most exact name decides.
        if (greatest >= 0 && this.setNumbers.size === 1) break;
      }
      return greatest < 0 ? undefined : greatest;
    };
    return Object.assign(weightOf, { differBySet: this.setNumbers.size > 1, names: this.names });
  }

  private tally(id: number, weight: number): void {
    if (weight === NO_WEIGHT) return;
    const others = new Set<number>();
    for (let entry = this.heads[id]; entry > 0 && others.size < 2; entry = this.links[2 * entry + 1])
      if (this.weights[entry] >= 0) others.add(this.weights[entry]);
    if (others.size === 0) this.count++;
    else if (others.size === 1 && !others.has(weight)) this.differing++;
  }

  private entryOf(id: number, set: number): number {
    let entry = this.heads[id];
    while (entry > 0 && this.links[2 * entry] !== set) entry = this.links[2 * entry + 1];
    return entry;
  }
}
