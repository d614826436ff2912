import { type Address, type KernelArena, kernelArena } from '../../kernels/kernels.js';
import { blocksOf, holdsBlock } from '../model/layout.js';
import { CALLS, DESCRIPTOR_BYTES, dataOf, describe, formOf, LIST, meanOf, VALUES, wordBytes } from './descriptors.js';
import { addFamilyProducts } from './family-products.js';
import { gramTiles, PANEL } from './gram-tiles.js';
import type { VariantGroup } from './variant-group.js';

/** The doubles in one GᵀWG of `count` variants. */
export function gramLength(count: number): number {
  const panels = Math.ceil(count / PANEL);
  return PANEL * panels * (count - (PANEL / 2) * (panels - 1));
}

/** GᵀWG of a group's members in some subsamples. It lives in the caller's arena scope. */
export class Grams {
  private readonly arena: KernelArena = kernelArena();
  private readonly bySubsample = new Map<number, Address>();
  /** Each member's place, commonest first. The order is total, so any two variants always meet the same way round. */
  private readonly places: Int32Array;

  private constructor(private readonly group: VariantGroup) {
    const { tallies } = group;
    const sorted = [...tallies.keys()].sort((a, b) => tallies[b].carriers - tallies[a].carriers || a - b);
    this.places = new Int32Array(sorted.length);
    sorted.forEach((member, place) => {
      this.places[member] = place;
    });
  }

  static async sum(group: VariantGroup, subsamples: readonly number[]): Promise<Grams> {
    const grams = new Grams(group);
    for (const subsample of subsamples)
      grams.bySubsample.set(subsample, grams.arena.zeros(gramLength(group.rows.length)));
    await grams.arena.scopeAsync(() => grams.sumBlocks(subsamples));
    const { relatives } = group.layout;
    for (const gram of grams.bySubsample.values())
      if (relatives) await addFamilyProducts(relatives, group, grams.places, gram);
    return grams;
  }

  /** Allocates the square correlation matrix of these members in a subsample, and fills its lower triangle. */
  correlation(subsample: number, members: readonly number[]): Address {
    const { arena, group } = this;
    const matrix = arena.allocate(8 * members.length ** 2);
    const described = arena.allocate(8 * members.length);
    const records = group.recordsOf(subsample);
    const entries = arena.integers(described, 2 * members.length);
    for (let at = 0; at < members.length; at++) {
      entries[2 * at] = records.addressOf(members[at]);
      entries[2 * at + 1] = this.places[members[at]];
    }
    const gram = this.bySubsample.get(subsample) as Address;
    const { rank } = group.layout.shapes;
    const work = arena.allocate(8 * (rank + 2) * (members.length + 8));
    arena.kernels.correlate(gram, group.rows.length, described, members.length, rank, work, matrix);
    return matrix;
  }

  private async sumBlocks(subsamples: readonly number[]): Promise<void> {
    const { arena, group } = this;
    const { layout } = group;
    const length = gramLength(group.rows.length);
    const own = arena.allocate(8 * length);
    const tiles = gramTiles(group, own);
    const window = new WordWindow(group, this.places, tiles.words);

    for (const block of blocksOf(layout, subsamples)) {
      arena.doubles(own, length).fill(0);
      const end = layout.blockStarts[block + 1];
      for (let from = layout.blockStarts[block]; from < end; from += tiles.words) {
        const to = Math.min(end, from + tiles.words);
        if (to > window.end) await window.moveTo(from);
        tiles.add(window.descriptors, from, to);
      }
      if (layout.blockSizes[block] > 0) tiles.endBlock?.(window.descriptors);
      for (const [subsample, gram] of this.bySubsample) {
        if (holdsBlock(layout, subsample, block)) arena.kernels.addDoubles(own, length, gram);
      }
    }
  }
}

/** A run of words of every member, in Gram order: all of them if the group keeps its genotypes, else as many as fit. */
class WordWindow {
  readonly descriptors: Address;
  end = 0;
  private readonly arena: KernelArena = kernelArena();
  private readonly words: number;
  private readonly slotBytes: number;
  private readonly store: Address;

  constructor(
    private readonly group: VariantGroup,
    private readonly places: Int32Array,
    fewestWords: number,
  ) {
    const { arranger, storeBytes } = group;
    const kept = group.descriptors !== undefined;
    const bytes = wordBytes(arranger.reader.kind.encoding);
    this.words = kept ? arranger.words : Math.max(fewestWords, Math.floor(storeBytes / 2 / (places.length * bytes)));
    this.slotBytes = kept ? 0 : this.words * bytes;
    this.descriptors = this.arena.allocate(DESCRIPTOR_BYTES * places.length);
    this.store = this.arena.allocate(this.slotBytes * places.length);
  }

  async moveTo(from: number): Promise<void> {
    const { arena, group, places } = this;
    this.end = Math.min(group.arranger.words, from + this.words);
    await group.visit([...places.keys()], (descriptor, member) => {
      const target = this.descriptors + DESCRIPTOR_BYTES * places[member];
      const data = dataOf(descriptor);
      const stored = formOf(descriptor);
      if (this.slotBytes === 0) return describe(target, data, stored, meanOf(descriptor));
      const real = stored === LIST ? group.arranger.reader.kind.encoding !== 'calls' : stored === VALUES;
      const bytes = wordBytes(real ? 'float64' : 'calls');
      const slot = this.store + member * this.slotBytes;
      const size = (this.end - from) * bytes;
      if (stored === LIST) arena.kernels.spreadList(data, from, this.end, real, slot);
      else arena.bytes(slot, size).set(arena.bytes(data + from * bytes, size));
      // The descriptor points to where word 0 would be.
      describe(target, slot - from * bytes, real ? VALUES : CALLS, meanOf(descriptor));
    });
  }
}

/** A whole symmetric matrix outside the arena, from its lower triangle inside. */
export function mirrored(lower: Address, size: number): Float64Array {
  const matrix = kernelArena()
    .doubles(lower, size * size)
    .slice();
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < row; column++) matrix[column * size + row] = matrix[row * size + column];
  }
  return matrix;
}
