import { threadArena } from '../../kernels/arena.js';
import type { Address, Kernels } from '../../kernels/kernels.js';
import { familySquare, type Relatives } from '../../kinship/relatives.js';
import { WORD } from '../model/shapes.js';
import { DESCRIPTOR_BYTES } from './descriptors.js';
import { PANEL } from './gram-tiles.js';
import type { Carriers } from './subsample-carriers.js';
import type { VariantGroup } from './variant-group.js';

// A mixed model's GᵀΣ⁻¹G is a weighted GᵀWG plus the terms within families, Gᵀ(H + Hᵀ)G, which are summed here.

/** The exports of src/kernels/assembly/families.ts. */
type FamilyKernels = Kernels &
  Record<'spreadInFamilies' | 'listWanted' | 'multiplyFamilies' | 'gatherFamilies', (...values: number[]) => number>;

/** H passes through the arena in strips of about this many values, which stay in the cache. */
const STRIP = 2 ** 14;
/** Copying this many values that are not needed costs less than starting another strip. */
const GAP = 512;
/** In larger families, a common variant's pairs of carriers are more than a panel's dense product costs. */
const SMALL_FAMILY = 128;

/** What a thread's arena needs for these products. */
export const familyProductBytes = ({ firstOf, largest }: Relatives): number =>
  (16 * PANEL + 32) * firstOf.length + 8 * (STRIP + largest);

/** Lists arranged variants' carriers among the samples that have relatives. It lives in the caller's arena scope. */
class RelatedCarriers {
  private readonly arena = threadArena<FamilyKernels>();
  private readonly words: number;
  readonly places: Address;
  readonly values: Address;

  constructor(private readonly size: number) {
    this.words = Math.ceil(size / WORD);
    this.places = this.arena.allocate(4 * (WORD * this.words + 1));
    this.values = this.arena.allocate(8 * (WORD * this.words + 1));
  }

  /** Gives their number. */
  list(descriptor: Address): number {
    let count = this.arena.kernels.listCarriers(descriptor, 0, this.words, 1, this.places, this.values);
    const places = this.arena.integers(this.places, count);
    while (count > 0 && places[count - 1] >= this.size) count--;
    return count;
  }

  view(descriptor: Address): Carriers {
    const count = this.list(descriptor);
    return { places: this.arena.integers(this.places, count), values: this.arena.doubles(this.values, count) };
  }
}

/** H times up to 16 variants at a time. It lives in the caller's arena scope. */
class FamilyPanel {
  private readonly arena = threadArena<FamilyKernels>();
  private readonly size: number;
  private readonly at: Readonly<
    Record<
      'firstOf' | 'rowStarts' | 'reach' | 'wanted' | 'states' | 'families' | 'panel' | 'product' | 'strip',
      Address
    >
  >;

  constructor(
    private readonly relatives: Relatives,
    private readonly carriers: RelatedCarriers,
  ) {
    const { arena } = this;
    const size = relatives.firstOf.length;
    this.size = size;
    this.at = {
      firstOf: arena.copyIntegers(relatives.firstOf),
      rowStarts: arena.copyIntegers(relatives.rowStarts),
      reach: arena.zeros(Math.ceil(size / 2)),
      wanted: arena.allocate(4 * size),
      states: arena.allocate(size),
      families: arena.allocate(size),
      panel: arena.allocate(8 * PANEL * size),
      product: arena.allocate(8 * PANEL * size),
      strip: arena.allocate(8 * (STRIP + relatives.largest)),
    };
  }

  /** Says that this variant will be gathered from the panels numbered up to `last`, from 1. */
  expect(descriptor: Address, last: number): void {
    const { places } = this.carriers.view(descriptor);
    const reach = this.arena.integers(this.at.reach, this.size);
    for (let at = 0; at < places.length; at++) if (reach[places[at]] < last) reach[places[at]] = last;
  }

  clear(): void {
    for (const marks of [this.at.states, this.at.families]) this.arena.bytes(marks, this.size).fill(0);
  }

  spread(descriptor: Address, column: number): void {
    const { firstOf, states, families, panel } = this.at;
    const { places, values } = this.carriers;
    this.arena.kernels.spreadInFamilies(
      places,
      values,
      this.carriers.list(descriptor),
      column,
      firstOf,
      states,
      families,
      panel,
    );
  }

  /** Multiplies the panel of this number by H, or with `both` by H + Hᵀ. */
  multiply(number: number, both: boolean): void {
    const { arena, at } = this;
    const { rowStarts, values } = this.relatives;
    const count = arena.kernels.listWanted(this.size, at.firstOf, at.families, at.reach, number, at.states, at.wanted);
    const wanted = arena.integers(at.wanted, count);
    const strip = arena.doubles(at.strip, STRIP + this.relatives.largest);
    for (let from = 0, to = 0; from < count; from = to) {
      const start = rowStarts[wanted[from]];
      let end = start;
      while (to < count && rowStarts[wanted[to]] <= Math.min(start + STRIP, end + GAP))
        end = rowStarts[wanted[to++] + 1];
      strip.set(values.subarray(start, end));
      const matrix = (at.strip - 8 * start) | 0;
      // biome-ignore format: one kernel call
      arena.kernels.multiplyFamilies(matrix, at.rowStarts, at.firstOf, at.wanted, from, to, at.states, at.panel, at.product, Number(both));
    }
  }

  /** Adds a variant's 16 products with the multiplied panel to `sums`. */
  gather(descriptor: Address, sums: Address): void {
    const { places, values } = this.carriers;
    this.arena.kernels.gatherFamilies(
      places,
      values,
      this.carriers.list(descriptor),
      this.at.states,
      this.at.product,
      sums,
    );
  }
}

/** Adds gᵀ(H + Hᵀ)g of `count` arranged variants to their squares, which lie `stride` bytes apart. */
export function addFamilySquares(
  relatives: Relatives,
  variants: Address,
  count: number,
  squares: Address,
  stride: number,
): void {
  const arena = threadArena<FamilyKernels>();
  const size = relatives.firstOf.length;
  const descriptorOf = (member: number): Address => variants + DESCRIPTOR_BYTES * member;
  arena.scope(() => {
    const carriers = new RelatedCarriers(size);
    const common: number[] = [];
    for (let member = 0; member < count; member++) {
      const { places, values } = carriers.view(descriptorOf(member));
      if (relatives.largest > SMALL_FAMILY && 6 * places.length > size) common.push(member);
      else arena.doubles(squares + member * stride, 1)[0] += familySquare(relatives, places, values);
    }
    if (common.length === 0) return;
    const panel = new FamilyPanel(relatives, carriers);
    const sums = arena.allocate(8 * PANEL);
    for (let first = 0; first < common.length; first += PANEL) {
      const members = common.slice(first, first + PANEL);
      panel.clear();
      for (const [column, member] of members.entries()) panel.spread(descriptorOf(member), column);
      panel.multiply(1, false);
      for (const [column, member] of members.entries()) {
        const products = arena.doubles(sums, PANEL).fill(0);
        panel.gather(descriptorOf(member), sums);
        arena.doubles(squares + member * stride, 1)[0] += 2 * products[column];
      }
    }
  });
}

/** Adds Gᵀ(H + Hᵀ)G to a group's GᵀWG, in which each member has one of `places`. */
export function addFamilyProducts(
  relatives: Relatives,
  group: VariantGroup,
  places: Int32Array,
  gram: Address,
): Promise<void> {
  const arena = threadArena<FamilyKernels>();
  return arena.scopeAsync(async () => {
    const panel = new FamilyPanel(relatives, new RelatedCarriers(relatives.firstOf.length));
    let members = [...places.keys()];
    await group.visit(members, (descriptor, member) =>
      panel.expect(descriptor, 1 + Math.floor(places[member] / PANEL)),
    );
    for (let first = 0, sums = gram; first < places.length; sums += 8 * PANEL * members.length, first += PANEL) {
      members = members.filter((member) => places[member] >= first);
      const own = members.filter((member) => places[member] < first + PANEL);
      panel.clear();
      await group.visit(own, (descriptor, at) => panel.spread(descriptor, places[own[at]] - first));
      panel.multiply(1 + first / PANEL, true);
      await group.visit(members, (descriptor, at) =>
        panel.gather(descriptor, sums + 8 * PANEL * (places[members[at]] - first)),
      );
    }
  });
}
