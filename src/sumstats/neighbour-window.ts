import type { UnitRow } from '../genotypes/unit-row.js';
import type { Address } from '../kernels/kernels.js';
import { roundUp, ShortArena } from '../kernels/short-products.js';

/** Each variant meets this many before it, and as many after. */
export const NEIGHBOURS = 64;
const BLOCK = 512;
const STRIP = 4;
const ROW_LENGTH = 30_000;

/** Streams variants, and reports each pair of near neighbours that is in enough LD. Variants count from 0. */
export class NeighbourWindow {
  private readonly arena = new ShortArena();
  private readonly length: number;
  private readonly rows: Address;
  private readonly sums: Address;
  /** The block's first variant, which stands in row `NEIGHBOURS`. The rows before it are the last block's end. */
  private first = 0;
  private waiting = 0;

  constructor(
    sampleCount: number,
    private readonly leastCorrelation: number,
    private readonly meet: (earlier: number, later: number, correlation: number) => void,
  ) {
    this.length = roundUp(sampleCount, 8);
    this.rows = this.arena.zeros(((NEIGHBOURS + BLOCK) * this.length) / 4);
    this.sums = this.arena.allocate(4 * STRIP * (NEIGHBOURS + STRIP));
  }

  add(variant: UnitRow): void {
    const { arena, length } = this;
    variant.write(arena.shorts(this.rows + 2 * (NEIGHBOURS + this.waiting) * length, length), 0, 1, ROW_LENGTH);
    if (++this.waiting === BLOCK) this.flush();
  }

  /** Call it after the last variant. */
  flush(): void {
    const { arena, length, rows, first, waiting } = this;
    const width = NEIGHBOURS + STRIP;
    const sums = arena.singles(this.sums, STRIP * width);
    const least = this.leastCorrelation * ROW_LENGTH ** 2;
    for (let strip = 0; strip < waiting; strip += STRIP) {
      sums.fill(0);
      const earliest = rows + 2 * strip * length;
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
          this.meet(first + strip + at - NEIGHBOURS, first + strip + own, correlation);
        }
      }
    }
    arena.shorts(rows, (NEIGHBOURS + BLOCK) * length).copyWithin(0, waiting * length, (waiting + NEIGHBOURS) * length);
    this.first += waiting;
    this.waiting = 0;
  }
}
