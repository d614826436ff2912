import type { VariantTable } from '../genotypes/chunk.js';
import { detach } from '../tables/lines.js';
import { type Locus, locusKey, namesInCell, parseLocus, variantNameKey } from './locus.js';
import { NameIndex } from './name-index.js';

export type KeyIndex = Pick<NameIndex, 'add' | 'find' | 'nameOf' | 'size'>;

/** Enough for examples in messages. Later names are shown in their standard spelling. */
const MOST_SPELLINGS = 20_000;
const PLAIN_LOCUS = /^\w+:\d+:[ACGT]+:[ACGT]+$/;

/** Numbers the variants that a file names, by ID or by position, and finds them: the one rule for joins on variants. */
export class VariantNames {
  private readonly spellings = new Map<number, string>();
  /** For each name that shares a cell with others, the numbers of those cells. */
  private readonly cellsOfName = new Map<string, number[]>();
  /** Indels that match with their alleles in the other order too. */
  private reversed: ReadonlySet<number> = new Set();
  private byPosition: { positions: NameIndex; ids: number[] } | undefined;
  /** Whether some name has alleles of different lengths. */
  hasIndels = false;
  private hasAlleles = false;
  private hasPositions = false;

  constructor(private readonly index: KeyIndex = new NameIndex()) {}

  get size(): number {
    return this.index.size;
  }

  /** A cell of several names, such as `rs1;rs2`, is one variant, which any of them finds. */
  add(cell: string): number {
    const keys = namesInCell(cell);
    for (let at = 0; at < keys.length; at++) keys[at] = this.keyOf(keys[at]);
    const key = keys.length === 1 ? keys[0] : keys.sort().join(';');
    const { size } = this;
    const id = this.index.add(key);
    if (id < size) return id;
    if (key !== cell && this.spellings.size < MOST_SPELLINGS) this.spellings.set(id, detach(cell));
    if (keys.length > 1)
      for (const part of keys) this.cellsOfName.set(detach(part), [...(this.cellsOfName.get(part) ?? []), id]);
    return id;
  }

  addLocus(locus: Locus): number {
    return this.index.add(this.keyOfLocus(locus));
  }

  nameOf(id: number): string {
    return this.spellings.get(id) ?? this.index.nameOf(id);
  }

  /** The names that fit a variant, the most exact first: position with alleles, ID, position alone. */
  match(variants: VariantTable, row: number): number[] {
    const found: number[] = [];
    const chrom = variants.chrom[row];
    const pos = variants.pos[row];
    const id = variants.id[row];
    const byAlleles = this.hasAlleles && pos > 0 && variants.alt[row] !== '.';
    if (byAlleles) this.collect(locusKey(chrom, pos, variants.ref[row], variants.alt[row]), found);
    // In most exome files the ID only repeats the locus, and would have the same key.
    const repeats =
      byAlleles && id === `${chrom}:${pos}:${variants.ref[row]}:${variants.alt[row]}` && PLAIN_LOCUS.test(id);
    if (id !== '.' && !repeats) {
      const keys = namesInCell(id).map(variantNameKey);
      if (keys.length > 1) this.collect([...keys].sort().join(';'), found);
      for (const key of keys) this.collect(key, found);
    }
    if (this.hasPositions && pos > 0) this.collect(locusKey(chrom, pos, '.', '.'), found);
    // Results name a variant without an ID in this way, whatever its alleles are.
    if (id === '.' && found.length === 0)
      this.collect(variantNameKey(`${chrom}:${pos}:${variants.ref[row]}:${variants.alt[row]}`), found);
    if (found.length > 0) return found;
    const other = this.reversed.size > 0 ? this.findReversed(variants, row) : -1;
    if (this.reversed.has(other)) return [other];
    const lacksAlleles = variants.alt[row] === '.' && variants.ref[row] === '.' && (parseLocus(id)?.alt ?? '.') === '.';
    return this.hasAlleles && pos > 0 && lacksAlleles ? this.onlyNameAt(locusKey(chrom, pos, '.', '.')) : found;
  }

  /** The name of this indel with its alleles in the other order, or -1. */
  findReversed({ chrom, pos, ref, alt }: VariantTable, row: number): number {
    if (!this.hasIndels || ref[row].length === alt[row].length) return -1;
    return this.index.find(locusKey(chrom[row], pos[row], alt[row], ref[row]));
  }

  acceptReversed(ids: Iterable<number>): void {
    this.reversed = new Set(ids);
  }

  /** A variant that is given without alleles is the one named at its position, unless several are. */
  private onlyNameAt(position: string): number[] {
    if (this.byPosition === undefined) {
      this.byPosition = { positions: new NameIndex(), ids: [] };
      const { positions, ids } = this.byPosition;
      for (let id = 0; id < this.size; id++) {
        const locus = parseLocus(this.index.nameOf(id));
        if (locus === undefined) continue;
        const place = positions.add(`${locus.chrom}:${locus.pos}`);
        ids[place] = place < ids.length ? -1 : id;
      }
    }
    const id = this.byPosition.ids[this.byPosition.positions.find(position)] ?? -1;
    return id < 0 ? [] : [id];
  }

  private keyOf(name: string): string {
    const locus = parseLocus(name);
    return locus ? this.keyOfLocus(locus) : variantNameKey(name);
  }

  private keyOfLocus({ chrom, pos, ref, alt }: Locus): string {
    if (ref === '.' && alt === '.') this.hasPositions = true;
    else this.hasAlleles = true;
    this.hasIndels ||= ref.length !== alt.length;
    return locusKey(chrom, pos, ref, alt);
  }

  private collect(key: string, found: number[]): void {
    const id = this.index.find(key);
    if (id >= 0 && !found.includes(id)) found.push(id);
    if (this.cellsOfName.size === 0) return;
    for (const cell of this.cellsOfName.get(key) ?? []) if (!found.includes(cell)) found.push(cell);
  }
}
