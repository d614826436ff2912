import type { UnitRow } from '../../genotypes/unit-row.js';
import type { Address } from '../../kernels/kernels.js';
import { roundUp, ShortArena } from '../../kernels/short-products.js';

/** Each variant meets this many before it, and as many after. */
export const NEIGHBOURS = 64;
/** The rows that stay from one block to the next: enough for both neighbourhoods of a pair that is not yet judged. */
const KEPT = 3 * NEIGHBOURS;
const BLOCK = 512;
const STRIP = 4;
const ROW_LENGTH = 30_000;

export interface PairListener {
  meet(earlier: number, later: number, correlation: number): void;
  /** The variants before `end` have met all their neighbours. `window` can correlate those of the latest pairs. */
  judge(end: number, window: NeighbourWindow): void;
}

/** Streams variants, and reports each pair of near neighbours that is in enough LD. Variants count from 0. */
export class NeighbourWindow {
  private readonly arena = new ShortArena();
  private readonly length: number;
  private readonly rows: Address;
  private readonly sums: Address;
  /** The block's first variant, which stands in row `KEPT`. The rows before it are the last block's end. */
  private first = 0;
  private waiting = 0;

  constructor(
    sampleCount: number,
    private readonly leastCorrelation: number,
    private readonly listener: PairListener,
  ) {
    this.length = roundUp(sampleCount, 16);
    this.rows = this.arena.zeros(((KEPT + BLOCK) * this.length) / 4);
    this.sums = this.arena.allocate(4 * STRIP * (NEIGHBOURS + STRIP));
  }

  add(variant: UnitRow): void {
    const { arena, length } = this;
    variant.write(arena.shorts(this.rows + 2 * (KEPT + this.waiting) * length, length), 0, 1, ROW_LENGTH);
    if (++this.waiting === BLOCK) this.flush(NEIGHBOURS);
  }

  /** Call it after the last variant. */
  finish(): void {
    this.flush(0);
  }

  correlation(a: number, b: number): number {
    const rowOf = (variant: number): Address => this.rows + 2 * (KEPT + variant - this.first) * this.length;
    return this.arena.kernels.shortProduct(rowOf(a), rowOf(b), this.length) / ROW_LENGTH ** 2;
  }

  /** The last `unfinished` variants have neighbours yet to come. */
  private flush(unfinished: number): void {
    const { arena, length, rows, first, waiting } = this;
    const width = NEIGHBOURS + STRIP;
    const sums = arena.singles(this.sums, STRIP * width);
    const least = this.leastCorrelation * ROW_LENGTH ** 2;
    for (let strip = 0; strip < waiting; strip += STRIP) {
      sums.fill(0);
      const earliest = rows + 2 * (KEPT - NEIGHBOURS + strip) * length;
      arena.kernels.addShortProducts(
        this.sums,
        earliest + 2 * NEIGHBOURS * length,
        earliest,
        width,
        2 * length,
        length,
      );
      for (let own = 0; own < STRIP && strip + own < waiting; own++) {
        for (let at = own; at < own + NEIGHBOURS; at++) {
          const product = sums[own * width + at];
          if (Math.abs(product) < least) continue;
          const correlation = Math.max(-1, Math.min(1, product / ROW_LENGTH ** 2));
          this.listener.meet(first + strip + at - NEIGHBOURS, first + strip + own, correlation);
        }
      }
    }
    this.listener.judge(first + waiting - unfinished, this);
    arena.shorts(rows, (KEPT + BLOCK) * length).copyWithin(0, waiting * length, (waiting + KEPT) * length);
    this.first += waiting;
    this.waiting = 0;
  }
}
