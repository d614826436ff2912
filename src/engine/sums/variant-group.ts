import { type Address, type KernelArena, kernelArena } from '../../kernels/kernels.js';
import { blocksOf, type Layout } from '../model/layout.js';
import { testHalf, WHOLE, WORD } from '../model/shapes.js';
import { keptLength, keptOffset, type LayoutRecords } from '../score/kept-records.js';
import type { Arranged, Arranger, Tally } from './arranger.js';
import { DESCRIPTOR_BYTES } from './descriptors.js';
import { addFamilySquares } from './family-products.js';
import { allRows } from './layout-rows.js';
import { Records } from './records.js';
import { sumLists } from './sum-lists.js';

/** A tile of sample rows this large stays in the nearest caches while every variant gathers from it. */
const TILE_BYTES = 32 * 1024;
const LARGEST_BATCH = 256;

/**
 * Some variants with their scores in some subsamples of a layout. A member is a variant's place in `rows`. Arranged
 * genotypes are kept if they fit in `storeBytes`, and otherwise decoded again when needed; every result is the same
 * either way. It lives in the caller's arena scope.
 */
export class VariantGroup {
  readonly tallies: Tally[] = [];
  /** The members' descriptors, if their genotypes are kept. */
  descriptors: Address | undefined;
  private readonly arena: KernelArena = kernelArena();
  private readonly records = new Map<number, Records>();

  private constructor(
    readonly arranger: Arranger,
    readonly layout: Layout,
    readonly rows: readonly number[],
    readonly storeBytes: number,
  ) {}

  static async load(
    arranger: Arranger,
    layout: Layout,
    rows: readonly number[],
    subsamples: readonly number[],
    storeBytes: number,
    kept?: LayoutRecords,
  ): Promise<VariantGroup> {
    const group = new VariantGroup(arranger, layout, rows, storeBytes);
    await group.score(subsamples, kept);
    if (layout.given) group.takeScores(layout.given.z);
    return group;
  }

  recordsOf(subsample: number): Records {
    return this.records.get(subsample) as Records;
  }

  /** Copies the records that tests will need to their rows of `kept`. */
  keep(kept: LayoutRecords): void {
    const { layout, rows } = this;
    const length = keptLength(layout);
    for (let subsample = WHOLE; subsample <= testHalf(layout.splitCount - 1); subsample += 2) {
      const records = this.records.get(subsample);
      if (!records) continue;
      const offset = keptOffset(layout, subsample);
      for (let member = 0; member < rows.length; member++) records.save(member, kept, rows[member] * length + offset);
    }
  }

  /** Calls `use` with the descriptor of each of these rising members, and its place among them. */
  async visit(members: readonly number[], use: (descriptor: Address, at: number) => void): Promise<void> {
    const { descriptors: kept } = this;
    if (kept !== undefined) {
      for (let at = 0; at < members.length; at++) use(kept + DESCRIPTOR_BYTES * members[at], at);
      return;
    }
    const rows = members.map((member) => this.rows[member]);
    await this.arranger.inBatches(rows, this.storeBytes / 2, ({ descriptors, tallies }, first) => {
      for (let at = 0; at < tallies.length; at++) use(descriptors + DESCRIPTOR_BYTES * at, first + at);
    });
  }

  private takeScores(given: Float64Array): void {
    const records = this.recordsOf(WHOLE);
    for (const [member, row] of this.rows.entries())
      records.setScore(member, 0, this.tallies[member].flipped ? -given[row] : given[row]);
  }

  private restore(subsample: number, kept: LayoutRecords): void {
    const { layout, rows } = this;
    const records = this.recordsOf(subsample);
    const length = keptLength(layout);
    const offset = keptOffset(layout, subsample);
    for (let member = 0; member < rows.length; member++) records.restore(member, kept, rows[member] * length + offset);
  }

  private async score(subsamples: readonly number[], kept: LayoutRecords | undefined): Promise<void> {
    const { arena, arranger, rows } = this;
    const { shapes } = this.layout;
    for (const subsample of subsamples)
      this.records.set(subsample, new Records(arena.allocate(8 * rows.length * shapes.record), shapes));
    if (kept) for (const subsample of subsamples) this.restore(subsample, kept);
    const add = ({ descriptors, tallies }: Arranged, first: number): void => {
      for (const tally of tallies) this.tallies.push(tally);
      if (kept) return;
      for (let at = 0; at < tallies.length; at += LARGEST_BATCH) {
        const count = Math.min(LARGEST_BATCH, tallies.length - at);
        arena.scope(() => this.scoreBatch(descriptors + DESCRIPTOR_BYTES * at, count, first + at, subsamples));
      }
    };
    const mark = arena.used;
    const arranged = await arranger.arrange(rows, this.storeBytes);
    const done = arranged.tallies.length;
    add(arranged, 0);
    if (done === rows.length) {
      this.descriptors = arranged.descriptors;
      return;
    }
    arena.release(mark);
    await arranger.inBatches(rows.slice(done), this.storeBytes, (batch, first) => add(batch, done + first));
  }

  private scoreBatch(variants: Address, count: number, first: number, subsamples: readonly number[]): void {
    const { arena, layout } = this;
    const { width, blockSums, rank, traits, subsample: subsampleLength } = layout.shapes;
    const stride = 8 * blockSums * layout.blockSizes.length;
    const sums = arena.zeros((count * stride) / 8);
    const hasDense = sumLists(layout, variants, count, sums, stride) < count;
    for (const block of hasDense ? blocksOf(layout, subsamples) : []) {
      arena.scope(() => this.sumBlock(variants, count, block, sums + 8 * blockSums * block, stride));
    }
    if (layout.relatives) addFamilySquares(layout.relatives, variants, count, sums + 8 * width, stride);
    const total = arena.allocate(8 * width);
    const described = arena.allocate(8 * subsampleLength);
    const offsets = arena.allocate(4 * layout.blockSizes.length);
    for (const subsample of subsamples) {
      const own = blocksOf(layout, [subsample]).map((block) => 8 * blockSums * block);
      arena.integers(offsets, own.length).set(own);
      arena
        .doubles(described, subsampleLength)
        .set(layout.subsamples.subarray(subsample * subsampleLength, (subsample + 1) * subsampleLength));
      const out = this.recordsOf(subsample).addressOf(first);
      // biome-ignore format: one kernel call
      arena.kernels.scoreSubsample(variants, count, sums, stride, width, offsets, own.length, described, rank, traits, total, out);
    }
  }

  private sumBlock(variants: Address, count: number, block: number, sums: Address, stride: number): void {
    const { arena, layout } = this;
    const { width } = layout.shapes;
    const start = layout.blockStarts[block];
    const end = layout.blockStarts[block + 1];
    const tileWords = Math.max(1, Math.floor(TILE_BYTES / (8 * WORD * width)));
    const whole = allRows(layout);
    const tile = arena.allocate(8 * tileWords * WORD * width);
    const offsets = arena.allocate(4 * tileWords * WORD);
    const values = arena.allocate(8 * tileWords * WORD);
    for (let from = start; from < end; from += tileWords) {
      const to = Math.min(end, from + tileWords);
      if (whole === undefined)
        arena.allDoubles.set(layout.rows.subarray(from * WORD * width, to * WORD * width), tile >> 3);
      const rows = whole === undefined ? tile : whole + 8 * from * WORD * width;
      arena.kernels.sumTile(variants, count, from, to, rows, width, sums, stride, offsets, values);
    }
    arena.kernels.observedRanges(variants, count, start, layout.blockSizes[block], sums + 8 * (width + 1), stride);
  }
}
