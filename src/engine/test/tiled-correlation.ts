import { UntestableError } from '../../errors.js';
import { kernelArena } from '../../kernels/kernels.js';
import { packedBytes, packedPlace, reduceBlocks } from '../../kernels/tridiagonal.js';
import { denseCorrelation } from '../../stats/correlation.js';
import type { Correlation } from '../../stats/set-test.js';
import { Spectrum } from '../../stats/tails/quadratic-form.js';
import type { Shapes } from '../model/shapes.js';
import { WHOLE } from '../model/shapes.js';
import { matrixBytes, matrixBytesOf, spareBytesOf } from '../run/work-memory.js';
import type { Grams } from '../sums/gram.js';
import { KnownSpectra } from './arena-correlation.js';
import { type Request, tooLarge } from './requests.js';

const WIDEST_TILE = 500;
const NARROWEST_TILE = 32;

/** The whole-sample correlation of a set too large to be summed at once. It is summed for two tiles of variants at a time. */
export class TiledCorrelation {
  private dense: Correlation | undefined;
  private readonly spectra = new KnownSpectra();

  constructor(
    private readonly rows: readonly number[],
    private readonly shapes: Shapes,
    private readonly workBytes: number,
    private readonly serve: (request: Request) => Promise<void>,
  ) {}

  /** What `square` takes of the spare memory. */
  get squareBytes(): number {
    return 8 * this.rows.length ** 2;
  }

  async square(): Promise<Correlation> {
    if (this.dense) return this.dense;
    const size = this.rows.length;
    // A spectrum needs a copy in the arena, and that copy packed.
    const bytes = this.squareBytes + packedBytes(size);
    const allowed = Math.min(matrixBytesOf(this.workBytes), spareBytesOf(this.workBytes));
    if (bytes > allowed) throw new UntestableError(tooLarge(size, bytes, allowed));
    const values = new Float64Array(size * size);
    await this.eachEntry(0, () => (row, column, value) => {
      values[row * size + column] = value;
    });
    this.dense = denseCorrelation(values, size);
    return this.dense;
  }

  /** It needs a quarter of the memory of `square`'s, and has the same bits. */
  async spectrum(scales: Float64Array): Promise<Spectrum> {
    return this.spectra.find(scales) ?? this.spectra.keep(scales, await this.reduce(scales));
  }

  private reduce(scales: Float64Array): Promise<Spectrum> {
    const arena = kernelArena();
    const size = this.rows.length;
    const bytes = packedBytes(size);
    this.tileWithin(bytes);
    const trace = scales.reduce((sum, scale) => sum + scale * scale, 0);
    const unit = scales.map((scale) => scale / Math.sqrt(trace));
    return arena.scopeAsync(async () => {
      const blocks = arena.zeros(bytes / 8);
      await this.eachEntry(bytes, () => {
        const packed = arena.doubles(blocks, bytes / 8);
        return (row, column, value) => {
          const entry = value * unit[column] * unit[row];
          packed[packedPlace(row, column)] = entry;
          if (row >> 1 === column >> 1) packed[packedPlace(column, row)] = entry;
        };
      });
      return Spectrum.reduced(trace, () => reduceBlocks(blocks, size));
    });
  }

  /** The widest tile that fits beside `heldBytes` of the arena. */
  private tileWithin(heldBytes: number): number {
    const allowed = matrixBytesOf(this.workBytes);
    for (let tile = WIDEST_TILE; ; tile = Math.ceil(tile / 2)) {
      const bytes = heldBytes + matrixBytes(2 * tile, 2 * tile, 1, this.shapes);
      if (bytes <= allowed) return tile;
      if (tile <= NARROWEST_TILE) throw new UntestableError(tooLarge(this.rows.length, bytes, allowed));
    }
  }

  /** Gives each entry of the lower triangle to a writer, made anew whenever the arena may have moved. */
  private async eachEntry(
    heldBytes: number,
    writer: () => (row: number, column: number, value: number) => void,
  ): Promise<void> {
    const places = [...this.rows.keys()];
    const tile = this.tileWithin(heldBytes);
    for (let second = tile; second < Math.max(places.length, tile + 1); second += tile) {
      for (let first = 0; first < second; first += tile) {
        const both = [...places.slice(first, first + tile), ...places.slice(second, second + tile)];
        await this.serve({
          subsample: WHOLE,
          rows: both.map((place) => this.rows[place]),
          needsCorrelation: true,
          use: async (_, members, grams) => {
            const lower = kernelArena().doubles((grams as Grams).correlation(WHOLE, members), both.length ** 2);
            const write = writer();
            for (let row = 0; row < both.length; row++) {
              for (let column = 0; column <= row; column++)
                write(both[row], both[column], lower[row * both.length + column]);
            }
          },
          fail: (reason) => {
            throw new UntestableError(reason);
          },
        });
      }
    }
  }
}
