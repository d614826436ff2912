import { InputError } from '../errors.js';
import { chromosomeKey } from '../genotypes/chromosome.js';
import type { VariantTable } from '../genotypes/chunk.js';
import { type Locus, namesInCell } from '../sets/locus.js';
import { VariantNames } from '../sets/variant-names.js';
import { detach } from '../tables/lines.js';
import { CONSEQUENCES, rankOf } from './consequences.js';
import { EntryTable } from './entry-table.js';
import { vepKeys } from './vep-alleles.js';

const CATEGORY_BITS = 10;
const MOST_CATEGORIES = 2 ** CATEGORY_BITS;
const MOST_REGIONS = 2 ** (32 - CATEGORY_BITS) - 1;
/** Names are kept for the first variants and for one in this many, as examples of those that match nothing. */
const EXAMPLE_STEP = 1000;

/** An annotation is one number, made of a region and a category. */
export const regionOf = (annotation: number): number => annotation >>> CATEGORY_BITS;
export const categoryOf = (annotation: number): number => annotation & (MOST_CATEGORIES - 1);

export interface AnnotatedGene {
  readonly name: string;
  /** Its Ensembl or other ID, where the name is a symbol. */
  readonly id?: string;
}

/** A gene, or one domain of it. */
export interface Region {
  readonly gene: number;
  readonly domain?: string;
  /** How many variants it has in each category. */
  readonly counts: Map<number, number>;
}

/** A variant's annotations, rising, and the number of the first among all. */
export interface Found {
  readonly first: number;
  readonly annotations: readonly number[];
}

/** The region of an allele that lies in no gene. Listing it keeps its siblings' annotations from it. */
export const NO_REGION = 0;

/** Each variant's category in each of its genes. Readers fill it, and `seal` comes before any `find`. */
export class Annotations {
  readonly genes: AnnotatedGene[] = [];
  readonly regions: Region[] = [{ gene: -1, counts: new Map() }];
  readonly categories: string[];
  /** How often a variant has one more category in the same gene, as a list may give it. */
  repeated = 0;
  private readonly table: EntryTable;
  private readonly names: VariantNames;
  private readonly genePlaces = new Map<string, number>();
  private readonly geneNames = new Set<string>();
  private readonly regionPlaces = new Map<string, number>();
  private readonly categoryPlaces = new Map<string, number>();
  private readonly examples: { key: string; name: string }[] = [];
  private readonly found = new Map<number, number[]>();
  private hasVepKeys = false;
  private added = 0;
  private lastKey = '';

  /** Consequences are reduced to the worst for each allele and gene; a user's own categories are all kept. */
  constructor(
    readonly areConsequences: boolean,
    budget: number,
    tmp: string | undefined,
  ) {
    this.categories = areConsequences ? [...CONSEQUENCES] : [];
    this.table = new EntryTable(budget, tmp);
    // The rule for names is that of sets. Only the keys that it makes are of use here.
    this.names = new VariantNames({
      size: 0,
      nameOf: () => '',
      add: (key) => {
        this.lastKey = key;
        return -1;
      },
      find: (key) => this.findKey(key),
    });
  }

  get size(): number {
    return this.table.size;
  }

  region(name: string, id?: string, domain?: string): number {
    const key = domain === undefined ? (id ?? name) : `${id ?? name}\t${domain}`;
    const known = this.regionPlaces.get(key);
    if (known !== undefined) return known;
    if (this.regions.length === MOST_REGIONS)
      throw new InputError(`--annotations name more than ${MOST_REGIONS} genes. Check the order of the columns.`);
    this.regionPlaces.set(detach(key), this.regions.length);
    return this.regions.push({ gene: this.gene(name, id), domain: domain && detach(domain), counts: new Map() }) - 1;
  }

  /** A lower number is a worse consequence. */
  category(name: string): number {
    const known = this.categoryPlaces.get(name);
    if (known !== undefined) return known;
    const place = (this.areConsequences ? rankOf(name) : undefined) ?? this.categories.push(detach(name)) - 1;
    if (place >= MOST_CATEGORIES) {
      throw new InputError(
        `--annotations have more than ${MOST_CATEGORIES} categories, such as ${name}. The last column must be a category, not a score or a name.`,
      );
    }
    this.categoryPlaces.set(detach(name), place);
    return place;
  }

  addName(cell: string, region: number, category: number): void {
    for (const name of namesInCell(cell)) {
      this.names.add(name);
      this.add(this.lastKey, name, region, category);
    }
  }

  addLocus(locus: Locus, region: number, category: number): void {
    this.names.addLocus(locus);
    this.add(this.lastKey, this.lastKey, region, category);
  }

  addVepKey(key: string, name: string, region: number, category: number): void {
    this.hasVepKeys = true;
    this.add(key, name, region, category);
  }

  seal(): this {
    this.table.seal((annotation, previous) => {
      const sameRegion = previous >= 0 && regionOf(annotation) === regionOf(previous);
      if (annotation === previous || (sameRegion && this.areConsequences)) return false;
      if (sameRegion) this.repeated++;
      const { counts } = this.regions[regionOf(annotation)];
      counts.set(categoryOf(annotation), (counts.get(categoryOf(annotation)) ?? 0) + 1);
      return true;
    });
    return this;
  }

  /** By the most exact name that is listed, so that an ID which two alleles share does not mix them. */
  find(variants: VariantTable, row: number): Found | undefined {
    this.found.clear();
    let first = this.names.match(variants, row)[0] ?? -1;
    if (first < 0 && this.hasVepKeys) {
      const [ref, alt] = [variants.ref[row].toUpperCase(), variants.alt[row].toUpperCase()];
      for (const key of vepKeys(chromosomeKey(variants.chrom[row]), variants.pos[row], ref, alt))
        if (first < 0) first = this.findKey(key);
    }
    return first < 0 ? undefined : { first, annotations: this.found.get(first) as number[] };
  }

  /** Some of the variants in genes whose first annotation fails `isMatched`. */
  unmatchedExamples(isMatched: (first: number) => boolean): string[] {
    const unmatched = this.examples.filter(({ key }) => !isMatched(this.table.find(key, [])));
    return [...new Set(unmatched.map(({ name }) => name))];
  }

  close(): void {
    this.table.close();
  }

  private findKey(key: string): number {
    const annotations: number[] = [];
    const first = this.table.find(key, annotations);
    if (first >= 0) this.found.set(first, annotations);
    return first;
  }

  private add(key: string, name: string, region: number, category: number): void {
    this.table.add(key, region * MOST_CATEGORIES + category);
    if (region !== NO_REGION && (++this.added <= 5 * EXAMPLE_STEP || this.added % EXAMPLE_STEP === 0))
      this.examples.push({ key: detach(key), name: detach(name) });
  }

  /** Symbols such as Y_RNA belong to many genes, which stay apart under their IDs. */
  private gene(name: string, id: string | undefined): number {
    const known = this.genePlaces.get(id ?? name);
    if (known !== undefined) return known;
    const gene = { name: detach(this.geneNames.has(name) ? `${name}_${id}` : name), id: id && detach(id) };
    this.geneNames.add(gene.name);
    this.genePlaces.set(gene.id ?? gene.name, this.genes.length);
    return this.genes.push(gene) - 1;
  }
}
