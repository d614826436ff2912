import { type Encoding, MISSING_CALL, rowBytes, variantValues } from '../../genotypes/matrix.js';
import { areCalls } from '../shared/narrow.js';
import type { RowStore } from './row-store.js';
import { Spill, type Stage } from './spill.js';
import type { Work } from './work.js';

/** Some consecutive samples of every variant, stored with a row per variant. */
interface Tile {
  readonly encoding: Encoding;
  readonly sampleCount: number;
  readonly start: number;
}

const MOST_TILE_SAMPLES = 1024;

/**
 * Turns a row per sample into a row per variant within a fixed amount of memory. Samples are gathered into tiles, and a
 * band of variants is then put together from one read of each tile. Every value is written once and read once.
 */
export class Transposer {
  private readonly spill: Spill;
  private readonly tiles: Tile[] = [];
  private encoding: Encoding = 'calls';
  private block = new Uint8Array(0);
  private capacity = 0;
  private filled = 0;

  constructor(
    private readonly variantCount: number,
    private readonly stage: Stage,
  ) {
    this.spill = new Spill(stage);
  }

  addSample(values: Float64Array): void {
    if (this.encoding === 'calls' && !areCalls(values)) {
      this.storeTile();
      this.encoding = 'float64';
      this.capacity = 0;
    }
    if (this.capacity === 0) this.allocateBlock();
    const { block, capacity, filled } = this;
    if (this.encoding === 'calls') {
      const [stride, shift] = [capacity / 4, 2 * (filled & 3)];
      for (let variant = 0, at = filled >> 2; variant < values.length; variant++, at += stride) {
        block[at] |= (Number.isNaN(values[variant]) ? MISSING_CALL : values[variant]) << shift;
      }
    } else {
      const doubles = new Float64Array(block.buffer);
      for (let variant = 0; variant < values.length; variant++) doubles[variant * capacity + filled] = values[variant];
    }
    if (++this.filled === capacity) this.storeTile();
  }

  /** Adds every variant to `store`, and frees the tiles. */
  *drainInto(store: RowStore): Work {
    this.storeTile();
    this.block = new Uint8Array(0);
    const sizes = this.tiles.map((tile) => rowBytes(tile.encoding, tile.sampleCount));
    const band = Math.ceil(this.stage.shareBytes / sizes.reduce((sum, size) => sum + size, 0));
    const values = new Float64Array(store.sampleCount);
    for (let first = 0; first < this.variantCount; first += band) {
      const variantCount = Math.min(band, this.variantCount - first);
      const pieces = this.tiles.map(({ encoding, sampleCount, start }, at) => {
        const bytes = this.spill.read(start + first * sizes[at], variantCount * sizes[at]);
        return { encoding, sampleCount, variantCount, bytes };
      });
      for (let row = 0; row < variantCount; row++) {
        let sample = 0;
        for (const piece of pieces) {
          variantValues(piece, row, values.subarray(sample));
          sample += piece.sampleCount;
        }
        yield* store.add(values);
      }
    }
    this.spill.remove();
  }

  private allocateBlock(): void {
    const unit = this.encoding === 'calls' ? 4 : 1;
    const units = Math.floor(this.stage.shareBytes / (this.variantCount * rowBytes(this.encoding, unit)));
    this.capacity = Math.min(MOST_TILE_SAMPLES, unit * Math.max(1, units));
    this.block = new Uint8Array(this.variantCount * rowBytes(this.encoding, this.capacity));
  }

  private storeTile(): void {
    const { block, encoding, filled, spill } = this;
    if (filled === 0) return;
    const [size, stride] = [rowBytes(encoding, filled), rowBytes(encoding, this.capacity)];
    for (let row = 1; size < stride && row < this.variantCount; row++) {
      block.copyWithin(row * size, row * stride, row * stride + size);
    }
    // Doubles are viewed in place, which needs a start that is a multiple of eight.
    spill.append(new Uint8Array(-spill.size & 7));
    this.tiles.push({ encoding, sampleCount: filled, start: spill.size });
    spill.append(block.subarray(0, this.variantCount * size));
    block.fill(0);
    this.filled = 0;
  }
}
