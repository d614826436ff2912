import type { VariantTable } from '../../genotypes/chunk.js';
import { detach } from '../../tables/lines.js';

/** Gathers variants one at a time, and hands them out as tables. */
export class VariantBuilder {
  private index: number[] = [];
  private address: number[] = [];
  private chrom: string[] = [];
  private pos: number[] = [];
  private id: string[] = [];
  private ref: string[] = [];
  private alt: string[] = [];

  get length(): number {
    return this.index.length;
  }

  /** A position below 1 becomes 0 (unplaced), and an empty text becomes `.`. */
  add(index: number, address: number, chrom: string, pos: number, id: string, ref: string, alt: string): void {
    this.index.push(index);
    this.address.push(address);
    this.chrom.push(detach(chrom) || '.');
    this.pos.push(Math.max(pos || 0, 0));
    this.id.push(detach(id) || '.');
    this.ref.push(detach(ref) || '.');
    this.alt.push(detach(alt) || '.');
  }

  /** The variants added since the last call. */
  take(): VariantTable {
    const { chrom, id, ref, alt } = this;
    const index = new Float64Array(this.index);
    const address = new Float64Array(this.address);
    const pos = new Float64Array(this.pos);
    this.index = [];
    this.address = [];
    this.chrom = [];
    this.pos = [];
    this.id = [];
    this.ref = [];
    this.alt = [];
    return { index, address, chrom, pos, id, ref, alt };
  }
}

/** What is known of some variants, one entry each. */
export interface VariantColumns {
  readonly chrom?: ArrayLike<string | number>;
  readonly pos?: ArrayLike<number>;
  /** Default: `v1`, `v2` and so on, unless `pos` is given. */
  readonly id?: ArrayLike<string>;
  readonly ref?: ArrayLike<string>;
  readonly alt?: ArrayLike<string>;
}

/** Cuts columns into tables. A variant's address is its row, and its index is that plus `firstIndex`. */
export function* tablesOf(
  { chrom, pos, id, ref, alt }: VariantColumns,
  variantCount: number,
  chunkSize: number,
  firstIndex = 0,
): Generator<VariantTable> {
  const builder = new VariantBuilder();
  for (let row = 0; row < variantCount; row++) {
    const text = (column?: ArrayLike<string | number>): string => String(column?.[row] ?? '');
    const label = id || pos ? text(id) : `v${firstIndex + row + 1}`;
    builder.add(firstIndex + row, row, text(chrom), Number(pos?.[row] ?? 0), label, text(ref), text(alt));
    if (builder.length >= chunkSize || row === variantCount - 1) yield builder.take();
  }
}
