import type { CarrierList, RowSink } from '../../genotypes/carriers.js';
import { rowBytes } from '../../genotypes/matrix.js';
import { type Address, type KernelArena, kernelArena } from '../../kernels/kernels.js';
import type { SampleOrder } from '../model/sample-order.js';
import { WORD } from '../model/shapes.js';
import type { GenotypeKind } from '../model/study.js';
import { CALLS, DESCRIPTOR_BYTES, describe, type Form, LIST, listBytes, VALUES, wordBytes } from './descriptors.js';

const CALLS_AT_ONCE = 16;

/** One variant among the analysed samples. Counts are of the minor allele. */
export interface Tally {
  /** Whether the minor allele is `ref`. */
  readonly flipped: boolean;
  readonly observed: number;
  readonly minorCount: number;
  /** Genotypes within 0.1 of no, one and two copies of `alt`. */
  readonly zeros: number;
  readonly ones: number;
  readonly twos: number;
  /** Samples that sums must visit. */
  readonly carriers: number;
}

/** Of `alt`, or of the values as they stand. */
type Counts = Pick<Tally, 'observed' | 'zeros' | 'ones' | 'twos' | 'carriers'> & { readonly sum: number };

const PENDING: Tally = { flipped: false, observed: 0, minorCount: Number.NaN, zeros: 0, ones: 0, twos: 0, carriers: 0 };

/** Puts the variants that it is given into the arena, in the kernels' forms. It allocates in the caller's scope. */
export class ArrangingSink implements RowSink {
  private readonly arena: KernelArena = kernelArena();
  private readonly words: number;
  private readonly callBytes: number;
  private readonly longestList: number;
  private readonly order: Address;
  private readonly filled: Address;
  private readonly counts: Address;
  /** Rows of calls wait here to be arranged together. */
  private readonly staged: Address;
  private readonly waiting: number[] = [];
  /** A list's values and places before sorting, and the sort's buckets. */
  private readonly unsorted: Address;
  private hasOrder = false;
  private descriptors: Address | undefined;
  private tallies: Tally[] = [];

  constructor(
    private readonly kind: GenotypeKind,
    private readonly samples: SampleOrder,
    listedShare: number,
  ) {
    const { arena } = this;
    this.words = samples.filled.length;
    this.callBytes = rowBytes('calls', kind.sampleCount);
    this.longestList = Math.ceil(listedShare * samples.places.length);
    this.order = arena.allocate(4 * samples.order.length);
    this.filled = arena.allocate(this.words);
    this.counts = arena.allocate(48);
    this.staged = arena.allocate(CALLS_AT_ONCE * this.callBytes);
    this.unsorted = arena.allocate(16 * this.longestList + 4);
  }

  /** The most bytes that one variant takes, with the padding of its allocation. */
  get variantBytes(): number {
    return 64 + Math.max(this.words * wordBytes(this.kind.encoding), listBytes(this.longestList));
  }

  /** The next variants add their tallies to the empty array. Without `descriptors` to fill, they are only counted. */
  start(descriptors: Address | undefined, tallies: Tally[]): void {
    this.descriptors = descriptors;
    this.tallies = tallies;
    this.waiting.length = 0;
  }

  addCalls(calls: Uint8Array): void {
    this.nextStaged().set(calls);
    if (this.descriptors !== undefined || !this.countStaged()) this.wait();
  }

  addDosages(values: Float32Array | Float64Array): void {
    const { arena, words } = this;
    const data = arena.allocate(8 * WORD * words);
    this.copyOrder();
    arena.scope(() => {
      const raw = arena.allocate(values.byteLength);
      arena.bytes(raw, values.byteLength).set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
      arena.kernels.arrangeValues(raw, values instanceof Float32Array, this.order, words, data);
    });
    this.orient(data, true, this.reserve());
  }

  addCarriers(list: CarrierList): void {
    if (this.addList(list)) return;
    if (list.holdsOnlyCalls() && (this.kind.countsAlleles || this.kind.encoding === 'calls')) {
      list.writeCalls(this.nextStaged());
      this.wait();
      return;
    }
    const values = new Float64Array(this.kind.sampleCount);
    list.writeValues(values);
    this.addDosages(values);
  }

  /** Arranges the rows that wait. */
  flush(): void {
    const { arena, waiting, words, callBytes } = this;
    if (waiting.length === 0) return;
    const size = words * wordBytes('calls');
    const out = arena.allocate(size * waiting.length);
    this.copyOrder();
    arena.scope(() => {
      const scratch = arena.allocate(CALLS_AT_ONCE * callBytes + 272);
      arena.kernels.arrangeCalls(this.staged, callBytes, waiting.length, this.order, words, scratch, out);
    });
    for (let at = 0; at < waiting.length; at++) this.orient(out + at * size, false, waiting[at]);
    waiting.length = 0;
  }

  /** The next variant's number. Its tally may come after those of later ones. */
  private reserve(): number {
    return this.tallies.push(PENDING) - 1;
  }

  private nextStaged(): Uint8Array {
    return this.arena.bytes(this.staged + this.waiting.length * this.callBytes, this.callBytes);
  }

  private wait(): void {
    if (this.waiting.push(this.reserve()) === CALLS_AT_ONCE) this.flush();
  }

  /** Tallies the row that was staged last without arranging it. False where only its order can tell the minor allele. */
  private countStaged(): boolean {
    const { arena, callBytes } = this;
    const { analysed } = this.samples;
    const row = this.staged + this.waiting.length * callBytes;
    arena.scope(() => {
      const mask = arena.allocate(analysed.length);
      arena.bytes(mask, analysed.length).set(analysed);
      arena.kernels.tallyPacked(row, mask, analysed.length, this.counts);
    });
    const counts = this.readCounts();
    if (counts.sum === counts.observed) return false;
    this.tallies.push(this.tallyOf(counts, this.kind.countsAlleles && counts.sum > counts.observed));
    return true;
  }

  /** Only dense variants need the order, and a copy costs as much as a gene of rare ones. */
  private copyOrder(): void {
    if (this.hasOrder) return;
    const { order, filled } = this.samples;
    this.arena.integers(this.order, order.length).set(order);
    this.arena.bytes(this.filled, filled.length).set(filled);
    this.hasOrder = true;
  }

  /** False, with nothing done, for a variant that a list does not suit or would give other bits for. */
  private addList(list: CarrierList): boolean {
    const { arena, longestList, unsorted } = this;
    const { placeOf, places, order } = this.samples;
    const { background, length, samples, values } = list;
    const flipped = background === 2;
    if (!this.kind.countsAlleles || (flipped && !list.holdsOnlyCalls())) return false;
    const unsortedPlaces = unsorted + 8 * longestList;
    const { allDoubles, allIntegers } = arena;
    // Calls add up to the same bits in any order.
    const isSorted = this.descriptors !== undefined || this.kind.encoding !== 'calls';
    // In a biobank each look-up of a place waits for memory.
    const needsPlaces = isSorted || places.length < placeOf.length;
    let count = 0;
    let sum = 0;
    let missing = 0;
    for (let at = 0; at < length && samples[at] < placeOf.length; at++) {
      const place = needsPlaces ? placeOf[samples[at]] : 0;
      const value = flipped ? 2 - values[at] : values[at];
      if (place < 0 || value === 0) continue;
      if (count === longestList) return false;
      allDoubles[(unsorted >> 3) + count] = value;
      allIntegers[(unsortedPlaces >> 2) + count++] = place;
      if (Number.isNaN(value)) missing++;
      else sum += value;
    }
    const observed = places.length - missing;
    // Far enough from a frequency of ½ that no order of summing could decide the minor allele.
    if (2 * sum >= observed) return false;
    const data = isSorted ? arena.allocate(listBytes(count)) : unsorted - 8;
    if (isSorted)
      arena.kernels.sortList(unsortedPlaces, unsorted, count, order.length, unsortedPlaces + 4 * longestList, data);
    arena.kernels.tally(data + 8, true, count, this.counts);
    const { sum: minorCount, ones, twos, zeros } = this.readCounts();
    const at = this.reserve();
    this.describe(at, data, LIST, minorCount / observed);
    this.tallies[at] = {
      flipped,
      observed,
      minorCount,
      zeros: flipped ? twos : zeros,
      ones,
      twos: flipped ? zeros : twos,
      carriers: count,
    };
    return true;
  }

  private describe(at: number, data: Address, form: Form, mean: number): void {
    if (this.descriptors !== undefined) describe(this.descriptors + DESCRIPTOR_BYTES * at, data, form, mean);
  }

  private tallyOf({ sum, observed, zeros, ones, twos, carriers }: Counts, flipped: boolean): Tally {
    const minorCount = flipped ? 2 * observed - sum : sum;
    const visited = flipped ? this.samples.places.length - twos : carriers;
    return { flipped, observed, minorCount, zeros, ones, twos, carriers: visited };
  }

  private readCounts(): Counts {
    const counts = this.arena.allDoubles;
    const own = this.counts >> 3;
    const observed = this.samples.places.length - counts[own + 1];
    const ones = counts[own + 3];
    const twos = counts[own + 4];
    const zeros = observed - ones - twos - counts[own + 5];
    return { sum: counts[own], observed, zeros, ones, twos, carriers: counts[own + 2] };
  }

  private orient(data: Address, real: boolean, at: number): void {
    const { arena, words, filled } = this;
    const { countsAlleles } = this.kind;
    arena.kernels.tally(data, real, WORD * words, this.counts);
    const counts = this.readCounts();
    const { sum, observed } = counts;
    const flipped = countsAlleles && (sum === observed ? this.firstLeansToAlt(data, real) : sum > observed);
    this.tallies[at] = this.tallyOf(counts, flipped);
    let mean = observed > 0 ? this.tallies[at].minorCount / observed : 0;
    if (flipped) {
      if (real) arena.kernels.shiftValues(data, words, filled, 2, -1);
      else arena.kernels.flipCalls(data, words, filled);
    } else if (real && !countsAlleles) {
      arena.kernels.shiftValues(data, words, filled, -mean, 1);
      mean = 0;
    }
    this.describe(at, data, real ? VALUES : CALLS, mean);
  }

  /** At a frequency of exactly ½ the first homozygote decides, so that it does not matter which allele a file counts. */
  private firstLeansToAlt(data: Address, real: boolean): boolean {
    const values = this.arena.doubles(data, real ? this.words * WORD : 0);
    const planes = this.arena.bytes(data, this.words * 16);
    for (const place of this.samples.places) {
      const byte = 16 * (place >> 6) + ((place >> 3) & 7);
      const isOneOrMissing = (planes[byte] >> (place & 7)) & 1;
      const value = real ? values[place] : isOneOrMissing || 2 * ((planes[byte + 8] >> (place & 7)) & 1);
      if (value !== 1 && !Number.isNaN(value)) return value > 1;
    }
    return false;
  }
}
