import { threadArena } from '../../kernels/arena.js';
import type { Address, Kernels } from '../../kernels/kernels.js';
import type { Relatives } from '../../kinship/relatives.js';
import { WORD } from '../model/shapes.js';
import { PANEL } from './gram-tiles.js';
import type { Carriers } from './subsample-carriers.js';

/** The exports of src/kernels/assembly/families.ts. */
type FamilyKernels = Kernels &
  Record<'spreadInFamilies' | 'listWanted' | 'multiplyFamilies' | 'gatherFamilies', (...values: number[]) => number>;

/** H passes through the arena in strips of about this many values, which stay in the cache. */
const STRIP = 2 ** 14;
/** Copying this many values that are not needed costs less than starting another strip. */
const GAP = 512;

/** What a thread's arena needs for a panel. */
export const familyPanelBytes = ({ firstOf, largest }: Relatives): number =>
  (16 * PANEL + 32) * firstOf.length + 8 * (STRIP + largest);

/** Lists arranged variants' carriers within a range of places. It lives in the caller's arena scope. */
export class RangeCarriers {
  private readonly arena = threadArena<FamilyKernels>();
  private readonly placeStore: Address;
  private readonly valueStore: Address;
  from = 0;
  /** The latest list, whose places count from `base`. */
  places = 0;
  values = 0;
  base = 0;

  constructor(public to: number) {
    this.placeStore = this.arena.allocate(4 * (to + WORD));
    this.valueStore = this.arena.allocate(8 * (to + WORD));
  }

  /** Gives their number. */
  list(descriptor: Address): number {
    const { arena, placeStore, valueStore, from, to } = this;
    const word = Math.floor(from / WORD);
    let end = arena.kernels.listCarriers(descriptor, word, Math.ceil(to / WORD), 1, placeStore, valueStore);
    const places = arena.integers(placeStore, end);
    let start = 0;
    this.base = word * WORD;
    while (end > 0 && this.base + places[end - 1] >= to) end--;
    while (start < end && this.base + places[start] < from) start++;
    this.places = placeStore + 4 * start;
    this.values = valueStore + 8 * start;
    return end - start;
  }

  view(descriptor: Address): Carriers {
    const count = this.list(descriptor);
    return { places: this.arena.integers(this.places, count), values: this.arena.doubles(this.values, count) };
  }
}

type Part = 'firstOf' | 'rowStarts' | 'reach' | 'wanted' | 'states' | 'families' | 'panel' | 'product' | 'strip';

/** H times up to 16 variants at a time, over the whole families in the carriers' range. It lives in the caller's scope. */
export class FamilyPanel {
  private readonly arena = threadArena<FamilyKernels>();
  private readonly at: Readonly<Record<Part, Address>>;
  /** The part of H that the strip holds. */
  private held = { start: 0, end: 0 };

  constructor(
    private readonly relatives: Relatives,
    private readonly carriers: RangeCarriers,
  ) {
    const { arena } = this;
    const size = relatives.firstOf.length;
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
    const reach = this.arena.integers(this.at.reach, this.relatives.firstOf.length);
    for (let at = 0; at < places.length; at++) if (reach[places[at]] < last) reach[places[at]] = last;
  }

  /** Moves the range through the families, a strip of H at a time. */
  *tiles(): Generator<void> {
    const { firstOf, rowStarts } = this.relatives;
    const { carriers } = this;
    for (let from = 0, to = 0; from < firstOf.length; from = to) {
      while (to < firstOf.length && (firstOf[to] < to || rowStarts[to] - rowStarts[from] < STRIP / 2)) to++;
      Object.assign(carriers, { from, to });
      yield;
    }
  }

  clear(): void {
    const { from, to } = this.carriers;
    for (const marks of [this.at.states, this.at.families]) this.arena.bytes(marks + from, to - from).fill(0);
  }

  spread(descriptor: Address, column: number): void {
    const count = this.carriers.list(descriptor);
    const { firstOf, states, families } = this.at;
    const { places, values, base } = this.carriers;
    // biome-ignore format: one kernel call
    this.arena.kernels.spreadInFamilies(places, values, count, base, column, firstOf, states, families, this.rowsOf('panel'));
  }

  /** Multiplies by H, or with `both` by H + Hᵀ, for the places that the panel of this number is expected at; 0 is all. */
  multiply(number: number, both: boolean): void {
    const { arena, at, carriers } = this;
    const { rowStarts, values } = this.relatives;
    const { listWanted, multiplyFamilies } = arena.kernels;
    const count = listWanted(
      carriers.from,
      carriers.to,
      at.firstOf,
      at.families,
      at.reach,
      number,
      at.states,
      at.wanted,
    );
    const wanted = arena.integers(at.wanted, count);
    for (let from = 0, to = 0; from < count; from = to) {
      const start = rowStarts[wanted[from]];
      let end = start;
      while (to < count && rowStarts[wanted[to]] <= Math.min(start + STRIP, end + GAP))
        end = rowStarts[wanted[to++] + 1];
      if (start < this.held.start || end > this.held.end) {
        arena.doubles(at.strip, end - start).set(values.subarray(start, end));
        this.held = { start, end };
      }
      const matrix = (at.strip - 8 * this.held.start) | 0;
      // biome-ignore format: one kernel call
      multiplyFamilies(matrix, at.rowStarts, at.firstOf, at.wanted, from, to, at.states, this.rowsOf('panel'), this.rowsOf('product'), Number(both));
    }
  }

  /** Adds a variant's 16 products with the multiplied panel to `sums`. */
  gather(descriptor: Address, sums: Address): void {
    const count = this.carriers.list(descriptor);
    const { places, values, base } = this.carriers;
    this.arena.kernels.gatherFamilies(places, values, count, base, this.at.states, this.rowsOf('product'), sums);
  }

  /** Where the row of place 0 would be. Every range uses the same memory, which so stays in the cache. */
  private rowsOf(part: 'panel' | 'product'): Address {
    return (this.at[part] - 8 * PANEL * this.carriers.from) | 0;
  }
}
