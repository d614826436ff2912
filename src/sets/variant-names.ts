import { chromosomeKey } from '../genotypes/chromosome.js';
import type { VariantTable } from '../genotypes/chunk.js';
import { detach } from '../tables/lines.js';
import { NameIndex } from './name-index.js';

/** A variant as a name such as `chr22:100_G/A` gives it. Alleles are `.` where it has none. */
export interface Locus {
  readonly chrom: string;
  readonly pos: number;
  readonly ref: string;
  readonly alt: string;
}

const ALLELE = '[ACGTNDI*]+|<[^>]+>';
const WITH_ALLELES = new RegExp(
  `^([^:]+(?=:)|(?:chr)?(?:\\d+|[XY]|XY|MT?))[:_-](\\d+)[:_-](${ALLELE})[:_/>-](${ALLELE})(?:_b3[78])?$`,
  'i',
);
const WITHOUT_ALLELES = /^((?:chr)?(?:\d+|[XY]|XY|MT?)):(\d+)$/i;

/** Undefined for a name that is no position, such as an rsID. */
export function parseLocus(name: string): Locus | undefined {
  if (!/[:_-]\d/.test(name)) return undefined;
  const match = WITH_ALLELES.exec(name) ?? WITHOUT_ALLELES.exec(name);
  return match ? { chrom: match[1], pos: Number(match[2]), ref: match[3] ?? '.', alt: match[4] ?? '.' } : undefined;
}

let lastChromosome = { name: '', key: '' };

/** `chromosomeKey`, made quick for runs of one chromosome. */
export function keyOfChromosome(name: string): string {
  if (name !== lastChromosome.name) lastChromosome = { name: detach(name), key: chromosomeKey(name) };
  return lastChromosome.key;
}

/**
 * One spelling for a locus. PLINK swaps alleles freely, so their order does not count, except in an indel: A>AT and AT>A
 * are different variants.
 */
function locusKey(chrom: string, pos: number, ref: string, alt: string): string {
  const position = `${keyOfChromosome(chrom)}:${pos}`;
  if (ref === '.' && alt === '.') return position;
  const [first, second] = [ref.toUpperCase(), alt.toUpperCase()];
  return first.length === second.length && first > second
    ? `${position}:${second}:${first}`
    : `${position}:${first}:${second}`;
}

/** Enough for examples in messages. Later names are shown in their standard spelling. */
const MOST_SPELLINGS = 20_000;

/** Numbers the variants that a file names, by ID or by position, and finds them among the genotypes. */
export class VariantNames {
  private readonly index = new NameIndex();
  private readonly spellings = new Map<number, string>();
  private hasAlleles = false;
  private hasPositions = false;

  get size(): number {
    return this.index.size;
  }

  add(name: string): number {
    const locus = parseLocus(name);
    if (locus === undefined) return this.index.add(name);
    const id = this.addLocus(locus);
    if (this.spellings.size < MOST_SPELLINGS) this.spellings.set(id, detach(name));
    return id;
  }

  addLocus({ chrom, pos, ref, alt }: Locus): number {
    if (ref === '.' && alt === '.') this.hasPositions = true;
    else this.hasAlleles = true;
    return this.index.add(locusKey(chrom, pos, ref, alt));
  }

  nameOf(id: number): string {
    return this.spellings.get(id) ?? this.index.nameOf(id);
  }

  /** The names that fit a variant, the most exact first: position with alleles, ID, position alone. */
  match(variants: VariantTable, row: number): number[] {
    const found: number[] = [];
    const pos = variants.pos[row];
    const id = variants.id[row];
    if (this.hasAlleles && pos > 0 && variants.alt[row] !== '.') {
      this.collect(locusKey(variants.chrom[row], pos, variants.ref[row], variants.alt[row]), found);
    }
    if (id !== '.') this.collectId(id, found);
    // A VCF lists a variant's several IDs with semicolons.
    if (id.includes(';')) for (const part of id.split(';')) this.collectId(part, found);
    if (this.hasPositions && pos > 0) this.collect(locusKey(variants.chrom[row], pos, '.', '.'), found);
    // Results name a variant without an ID in this way, whatever its alleles are.
    if (id === '.' && found.length === 0)
      this.collectId(`${variants.chrom[row]}:${pos}:${variants.ref[row]}:${variants.alt[row]}`, found);
    return found;
  }

  private collectId(id: string, found: number[]): void {
    const locus = this.hasAlleles || this.hasPositions ? parseLocus(id) : undefined;
    this.collect(locus ? locusKey(locus.chrom, locus.pos, locus.ref, locus.alt) : id, found);
  }

  private collect(key: string, found: number[]): void {
    const id = this.index.find(key);
    if (id >= 0 && !found.includes(id)) found.push(id);
  }
}
