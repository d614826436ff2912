import { placeKey } from '../genotypes/chromosome.js';
import type { VariantTable } from '../genotypes/chunk.js';
import { namesInCell, variantNameKey } from '../sets/locus.js';
import { detach } from '../tables/lines.js';
import { firstSlot, hashStep, hashText } from '../tables/text-hash.js';
import { alleleCode, isBase } from './alleles.js';
import { PanelPlaces } from './panel-places.js';

/** A variant is five words: its position, its chromosome's number, its alleles, and two hashes of its ID. */
const [POSITION, CHROMOSOME, ALLELES, ID_HIGH, ID_LOW, WORDS] = [0, 1, 2, 3, 4, 5];
/** Variants are held in pages, so that growing never copies them. */
const PAGE_BITS = 16;
const PAGE = 2 ** PAGE_BITS;
/** The words, two tables of at most 3 slots a variant, and the columns of the GWAS that is being matched. */
export const PANEL_VARIANT_BYTES = 4 * WORDS + 24 + 23;

const MOST_TWINS = 100;
const NONE: readonly number[] = [];

function secondHash(text: string): number {
  let hash = text.length;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ (hash >>> 13), 0x5bd1e995) + text.charCodeAt(at);
  return hash | 0;
}

/** Of the several IDs that a VCF may list, the first. The position finds a variant that goes by another. */
const keyOfId = (id: string): string => variantNameKey(namesInCell(id)[0] ?? id);

const hashPosition = (chromosome: number, pos: number): number =>
  Math.imul(hashStep(Math.imul(pos, 0x9e3779b1), chromosome), 0x85ebca6b);

/** Finds a panel's variants by ID or by position. A variant is known by its place among those that were added. */
export class PanelIndex {
  readonly places = new PanelPlaces();
  /** For messages. */
  readonly examples: string[] = [];
  private readonly pages: Int32Array[] = [];
  private readonly chromosomes = new Map<string, number>();
  /** Open addressing: a place plus 1, or 0 for a free slot. */
  private byId = new Int32Array(1);
  private byPosition = new Int32Array(1);

  constructor(readonly name: string) {}

  get size(): number {
    return this.places.size;
  }

  get chromosomeCount(): number {
    return this.chromosomes.size;
  }

  add(variants: VariantTable, row: number): void {
    const place = this.places.add(variants.index[row]);
    if (place % PAGE === 0) this.pages.push(new Int32Array(PAGE * WORDS));
    const key = placeKey(variants.chrom[row], variants.pos[row]);
    if (!this.chromosomes.has(key)) this.chromosomes.set(detach(key), this.chromosomes.size);
    const [id, ref, alt] = [variants.id[row], variants.ref[row], variants.alt[row]];
    const page = this.pages[place >> PAGE_BITS];
    const at = (place % PAGE) * WORDS;
    page[at + POSITION] = variants.pos[row];
    page[at + CHROMOSOME] = this.chromosomes.get(key) as number;
    page[at + ALLELES] = (alleleCode(ref, alt) << 16) | alleleCode(alt, ref);
    if (id !== '.') {
      const first = keyOfId(id);
      page[at + ID_HIGH] = hashText(first);
      page[at + ID_LOW] = secondHash(first);
    }
    if (place < 3) this.examples.push(`${id} at ${variants.chrom[row]}:${variants.pos[row]} ${ref}/${alt}`);
  }

  /** Every `add` comes before it. */
  seal(): this {
    const slots = 2 ** Math.ceil(Math.log2(1.5 * this.size + 2));
    [this.byId, this.byPosition] = [new Int32Array(slots), new Int32Array(slots)];
    for (let place = 0; place < this.size; place++) {
      if (this.word(place, ID_HIGH) !== 0 || this.word(place, ID_LOW) !== 0)
        this.insert(this.byId, this.word(place, ID_HIGH), place, ID_HIGH, ID_LOW);
      if (this.position(place) > 0) {
        const hash = hashPosition(this.chromosome(place), this.position(place));
        this.insert(this.byPosition, hash, place, POSITION, CHROMOSOME);
      }
    }
    return this;
  }

  /** The panel's number for a chromosome, or -1. */
  findChromosome(name: string, pos: number): number {
    return this.chromosomes.get(placeKey(name, pos)) ?? -1;
  }

  withId(id: string): readonly number[] {
    const first = keyOfId(id);
    const high = hashText(first);
    return this.collect(this.byId, high, ID_HIGH, high, ID_LOW, secondHash(first));
  }

  at(chromosome: number, pos: number): readonly number[] {
    return this.collect(this.byPosition, hashPosition(chromosome, pos), POSITION, pos | 0, CHROMOSOME, chromosome);
  }

  position(place: number): number {
    return this.word(place, POSITION) >>> 0;
  }

  chromosome(place: number): number {
    return this.word(place, CHROMOSOME);
  }

  ref(place: number): number {
    return this.word(place, ALLELES) >>> 16;
  }

  alt(place: number): number {
    return this.word(place, ALLELES) & 0xffff;
  }

  isSnp(place: number): boolean {
    return isBase(this.ref(place)) && isBase(this.alt(place));
  }

  private word(place: number, word: number): number {
    return this.pages[place >> PAGE_BITS][(place & (PAGE - 1)) * WORDS + word];
  }

  /** A placeholder that thousands of variants share, such as the ID `NA`, must not make every search long. */
  private insert(slots: Int32Array, hash: number, place: number, first: number, second: number): void {
    let slot = firstSlot(hash, slots);
    for (let twins = 0; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const other = slots[slot] - 1;
      const isTwin =
        this.word(other, first) === this.word(place, first) && this.word(other, second) === this.word(place, second);
      if (isTwin && ++twins === MOST_TWINS) return;
    }
    slots[slot] = place + 1;
  }

  private collect(
    slots: Int32Array,
    hash: number,
    first: number,
    a: number,
    second: number,
    b: number,
  ): readonly number[] {
    let found = NONE;
    for (let slot = firstSlot(hash, slots); slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const place = slots[slot] - 1;
      if (this.word(place, first) === a && this.word(place, second) === b) found = [...found, place];
    }
    return found;
  }
}
