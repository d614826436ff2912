import { LISTED_SHARE } from '../../genotypes/list-carriers.js';
import { type Address, type KernelArena, kernelArena } from '../../kernels/kernels.js';
import type { SampleOrder } from '../model/sample-order.js';
import { WORD } from '../model/shapes.js';
import { ArrangingSink, type Tally } from './arranging-sink.js';
import { DESCRIPTOR_BYTES, meanOf } from './descriptors.js';
import type { VariantReader } from './variant-reader.js';

export type { Tally } from './arranging-sink.js';

const LARGEST_BATCH_BYTES = 32 * 2 ** 20;
/** Dense variants share a pass over every sample. So few, such as a gene's burdens, do better as lists for longer. */
const FEW = 32;
const SHARE_OF_FEW = 1 / 8;
const LONGEST_BATCH = 4096;
const TALLY_BATCH_BYTES = 4 * 2 ** 20;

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
  private readonly sink: ArrangingSink;
  readonly words: number;

  constructor(
    readonly reader: VariantReader,
    samples: SampleOrder,
  ) {
    this.words = samples.filled.length;
    this.sink = new ArrangingSink(reader.kind, samples, reader.count <= FEW ? SHARE_OF_FEW : LISTED_SHARE);
  }

  /** The most bytes that one arranged variant takes. */
  get variantBytes(): number {
    return this.sink.variantBytes;
  }

  /** Arranges rising `rows`: as many of the first as fit in `bytes`, but at least one. */
  async arrange(rows: readonly number[], bytes = Number.POSITIVE_INFINITY): Promise<Arranged> {
    const { arena, sink } = this;
    const descriptors = arena.allocate(DESCRIPTOR_BYTES * rows.length);
    const tallies: Tally[] = [];
    const limit = arena.used + bytes;
    sink.start(descriptors, tallies);
    // A variant's size is known only once it is decoded, so each step takes as many as are sure to fit.
    while (tallies.length < rows.length) {
      const step = Math.floor((limit - arena.used) / sink.variantBytes);
      if (step < 1 && tallies.length > 0) break;
      await this.reader.stream(rows.slice(tallies.length, tallies.length + Math.max(1, step)), sink);
      sink.flush();
    }
    return { descriptors, tallies };
  }

  /** Arranges `rows` in batches of at most `bytes`, each valid only during its call. */
  async inBatches(
    rows: readonly number[],
    bytes: number,
    use: (batch: Arranged, first: number) => void,
  ): Promise<void> {
    for (let first = 0; first < rows.length; ) {
      await this.arena.scopeAsync(async () => {
        const batch = await this.arrange(
          rows.slice(first, first + LONGEST_BATCH),
          Math.min(bytes, LARGEST_BATCH_BYTES),
        );
        use(batch, first);
        first += batch.tallies.length;
      });
    }
  }

  /** The tallies of rising `rows`. */
  async tallies(rows: readonly number[], bytes = TALLY_BATCH_BYTES): Promise<Tally[]> {
    const { arena, sink } = this;
    const tallies: Tally[] = [];
    const step = Math.max(1, Math.floor(Math.min(bytes, LARGEST_BATCH_BYTES) / sink.variantBytes));
    sink.start(undefined, tallies);
    for (let first = 0; first < rows.length; first += step) {
      await arena.scopeAsync(async () => {
        await this.reader.stream(rows.slice(first, first + step), sink);
        sink.flush();
      });
    }
    return tallies;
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
      const mean = meanOf(descriptor);
      const byPlace = arena.doubles(dense, WORD * words);
      for (let at = 0; at < places.length; at++) values[at] = byPlace[places[at]] - mean;
    });
  }
}
