import { type Encoding, type GenotypeMatrix, matrixRow, rowBytes } from '../../genotypes/matrix.js';
import { type Address, type KernelArena, kernelArena } from '../../kernels/kernels.js';
import type { SampleOrder } from '../model/sample-order.js';
import { WORD } from '../model/shapes.js';
import type { VariantReader } from './variant-reader.js';

export const DESCRIPTOR_BYTES = 16;
const CALLS_AT_ONCE = 16;
const LARGEST_BATCH_BYTES = 32 * 2 ** 20;

/** The bytes of one word of an arranged variant. */
export const wordBytes = (encoding: Encoding): number => (encoding === 'calls' ? 16 : 8 * WORD);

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

export interface Arranged {
  readonly descriptors: Address;
  readonly tallies: readonly Tally[];
}

/**
 * Decodes variants into the kernels' arranged form: analysed samples only, in block order. Allele counts are turned to
 * the minor allele, and other values are centred. It allocates in the caller's scope.
 */
export class Arranger {
  private readonly arena: KernelArena = kernelArena();
  private readonly order: Address;
  private readonly filled: Address;
  private readonly counts: Address;
  readonly words: number;

  constructor(
    readonly reader: VariantReader,
    private readonly samples: SampleOrder,
  ) {
    this.words = samples.filled.length;
    this.order = this.arena.copyIntegers(samples.order);
    this.filled = this.arena.allocate(this.words);
    this.arena.bytes(this.filled, this.words).set(samples.filled);
    this.counts = this.arena.allocate(48);
  }

  /** The most bytes that one arranged variant takes. */
  get variantBytes(): number {
    return this.words * wordBytes(this.reader.kind.encoding);
  }

  /** Arranges rising `rows`, and gives the address of their descriptors. */
  async arrange(rows: readonly number[]): Promise<Arranged> {
    const descriptors = this.arena.allocate(DESCRIPTOR_BYTES * rows.length);
    const tallies: Tally[] = [];
    await this.reader.read(rows, (matrix, matrixRows, first) => {
      const real = matrix.encoding !== 'calls';
      const size = this.words * wordBytes(matrix.encoding);
      const store = this.arena.allocate(size * matrixRows.length);
      this.arena.scope(() => this.reorder(matrix, matrixRows, store, size));
      for (let at = 0; at < matrixRows.length; at++) {
        tallies.push(this.orient(store + at * size, real, descriptors + DESCRIPTOR_BYTES * (first + at)));
      }
    });
    return { descriptors, tallies };
  }

  /** Arranges `rows` in batches of at most `bytes`, each valid only during its call. */
  async inBatches(
    rows: readonly number[],
    bytes: number,
    use: (batch: Arranged, first: number) => void,
  ): Promise<void> {
    const size = Math.max(1, Math.floor(Math.min(bytes, LARGEST_BATCH_BYTES) / this.variantBytes));
    for (let first = 0; first < rows.length; first += size) {
      await this.arena.scopeAsync(async () => use(await this.arrange(rows.slice(first, first + size)), first));
    }
  }

  /** The centred values of rising `rows` at these places, a row per variant, with 0 where missing. */
  async values(rows: readonly number[], places: ArrayLike<number>, bytes: number): Promise<Float64Array> {
    const values = new Float64Array(rows.length * places.length);
    await this.inBatches(rows, bytes, ({ descriptors, tallies }, first) => {
      for (let at = 0; at < tallies.length; at++) {
        this.expand(descriptors + DESCRIPTOR_BYTES * at, places, values.subarray((first + at) * places.length));
      }
    });
    return values;
  }

  /** One arranged variant's centred values for these places, with 0 where missing. */
  expand(descriptor: Address, places: ArrayLike<number>, values: Float64Array): void {
    const { arena, words } = this;
    arena.scope(() => {
      const offsets = arena.allocate(4 * WORD * words);
      const listed = arena.allocate(8 * WORD * words);
      const dense = arena.zeros(WORD * words);
      const count = arena.kernels.listCarriers(descriptor, 0, words, 8, offsets, listed);
      arena.kernels.addCarriers(offsets, listed, count, 1, dense);
      const mean = arena.doubles(descriptor, 2)[1];
      const byPlace = arena.doubles(dense, WORD * words);
      for (let at = 0; at < places.length; at++) values[at] = byPlace[places[at]] - mean;
    });
  }

  private reorder(matrix: GenotypeMatrix, rows: readonly number[], store: Address, size: number): void {
    const { arena, order, words } = this;
    const bytes = rowBytes(matrix.encoding, matrix.sampleCount);
    const step = matrix.encoding === 'calls' ? CALLS_AT_ONCE : 1;
    const raw = arena.allocate(step * bytes);
    const scratch = matrix.encoding === 'calls' ? arena.allocate(CALLS_AT_ONCE * bytes + 272) : 0;
    const staged = arena.bytes(raw, step * bytes);
    for (let first = 0; first < rows.length; first += step) {
      const count = Math.min(step, rows.length - first);
      for (let at = 0; at < count; at++) staged.set(matrixRow(matrix, rows[first + at]), at * bytes);
      const out = store + first * size;
      if (matrix.encoding === 'calls') arena.kernels.arrangeCalls(raw, bytes, count, order, words, scratch, out);
      else arena.kernels.arrangeValues(raw, matrix.encoding === 'float32', order, words, out);
    }
  }

  private orient(data: Address, real: boolean, descriptor: Address): Tally {
    const { arena, words, filled } = this;
    const { countsAlleles } = this.reader.kind;
    const total = this.samples.places.length;
    arena.kernels.tally(data, real, words, this.counts);
    const counts = arena.doubles(this.counts, 6);
    const sum = counts[0];
    const observed = total - counts[1];
    const ones = counts[3];
    const twos = counts[4];
    const zeros = observed - ones - twos - counts[5];
    const flipped = countsAlleles && (sum === observed ? this.firstLeansToAlt(data, real) : sum > observed);
    const minorCount = flipped ? 2 * observed - sum : sum;
    let mean = observed > 0 ? minorCount / observed : 0;
    let carriers = counts[2];
    if (flipped) {
      if (real) arena.kernels.shiftValues(data, words, filled, 2, -1);
      else arena.kernels.flipCalls(data, words, filled);
      carriers = total - twos;
    } else if (real && !countsAlleles) {
      arena.kernels.shiftValues(data, words, filled, -mean, 1);
      mean = 0;
    }
    const header = arena.integers(descriptor, 2);
    header[0] = data;
    header[1] = Number(real);
    arena.doubles(descriptor, 2)[1] = mean;
    return { flipped, observed, minorCount, zeros, ones, twos, carriers };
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
