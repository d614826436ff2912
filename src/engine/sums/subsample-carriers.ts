import { type Address, type KernelArena, kernelArena } from '../../kernels/kernels.js';
import { blocksOf, type Layout } from '../model/layout.js';
import { WORD } from '../model/shapes.js';

/** A genotype's non-zero values in a subsample, by rising place. The views last until the next allocation. */
export interface Carriers {
  readonly places: Int32Array;
  readonly values: Float64Array;
}

/** An arranged variant's carriers, with missing values at the mean. It allocates in the caller's scope. */
export function carriersIn(layout: Layout, subsample: number, descriptor: Address): Carriers {
  const arena = kernelArena();
  const offsets = arena.allocate(4 * (layout.order.length + 1));
  const values = arena.allocate(8 * (layout.order.length + 1));
  const places = arena.integers(offsets, layout.order.length);
  let count = 0;
  for (const block of blocksOf(layout, [subsample])) {
    const from = layout.blockStarts[block];
    const to = layout.blockStarts[block + 1];
    const end = count + arena.kernels.listCarriers(descriptor, from, to, 1, offsets + 4 * count, values + 8 * count);
    for (; count < end; count++) places[count] += from * WORD;
  }
  return { places: places.subarray(0, count), values: arena.doubles(values, count) };
}

/** A weighted sum of arranged variants in a subsample, at the cost of their carriers. It lives in the caller's scope. */
export class CarrierSum {
  private readonly arena: KernelArena = kernelArena();
  private readonly blocks: readonly number[];
  private readonly sum: Address;
  private readonly touched: Address;
  private readonly offsets: Address;
  private readonly values: Address;

  constructor(
    private readonly layout: Layout,
    subsample: number,
  ) {
    const { length } = layout.order;
    this.blocks = blocksOf(layout, [subsample]);
    this.sum = this.arena.allocate(8 * length);
    this.touched = this.arena.zeros(length / WORD);
    this.offsets = this.arena.allocate(4 * (length + 1));
    this.values = this.arena.allocate(8 * (length + 1));
  }

  add(descriptor: Address, weight: number): void {
    const { offsets, values } = this;
    const { kernels } = this.arena;
    const { blockStarts } = this.layout;
    for (const block of this.blocks) {
      const from = blockStarts[block];
      const count = kernels.listCarriers(descriptor, from, blockStarts[block + 1], 8, offsets, values);
      kernels.addTouching(offsets, values, count, weight, this.sum + 8 * WORD * from, this.touched + 8 * from);
    }
  }

  /** The sum so far. The next `add` overwrites it. */
  carriers(): Carriers {
    const { arena, offsets, values } = this;
    const count = arena.kernels.listTouched(this.sum, this.touched, this.layout.filled.length, offsets, values);
    return { places: arena.integers(offsets, count), values: arena.doubles(values, count) };
  }
}
