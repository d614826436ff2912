import type { VariantTable } from '../../genotypes/chunk.js';

/** V8 makes a longer substring a view, which would keep its whole block of the file alive. */
const LONGEST_COPIED_SUBSTRING = 12;

export function detach(text: string): string {
  return text.length > LONGEST_COPIED_SUBSTRING ? ` ${text}`.slice(1) : text;
}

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
    this.pos.push(pos > 0 ? pos : 0);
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
