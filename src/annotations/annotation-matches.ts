import { type VariantTable, variantName } from '../genotypes/chunk.js';
import type { UnmatchedMembers } from '../sets/set-collection.js';
import { UNMATCHED_EXAMPLES } from '../sets/set-lists.js';
import { type Annotations, categoryOf, type Found, NO_REGION, regionOf } from './annotations.js';

interface Lookup {
  readonly variants: VariantTable;
  readonly row: number;
  readonly found: Found | undefined;
  readonly inGenes: readonly number[];
}

/** Finds the genotypes' variants among the annotations, and counts what has matched. */
export class AnnotationMatches {
  /** By gene: how many of its annotations have matched nothing so far. */
  readonly absent: Int32Array;
  /** By category: how many annotations have matched. */
  readonly matched: Int32Array;
  variantsSeen = 0;
  unannotated = 0;
  /** The name of the first variant without an annotation. */
  firstUnannotated: string | undefined;
  private readonly listed: number;
  private readonly isMatched: Uint8Array;
  private reached = -1;
  private last: Lookup | undefined;

  constructor(readonly annotations: Annotations) {
    this.absent = new Int32Array(annotations.genes.length);
    this.matched = new Int32Array(annotations.categories.length);
    this.isMatched = new Uint8Array(Math.ceil(annotations.size / 8));
    for (const { gene, counts } of annotations.regions.slice(1))
      for (const count of counts.values()) this.absent[gene] += count;
    this.listed = this.absent.reduce((sum, count) => sum + count, 0);
  }

  /** The variant's annotations in genes. */
  of(variants: VariantTable, row: number): readonly number[] {
    return this.lookUp(variants, row).inGenes;
  }

  /** Records that the genotypes hold this variant. A scan passes the variants more than once. */
  enrol(variants: VariantTable, row: number): void {
    if (variants.index[row] <= this.reached) return;
    this.reached = variants.index[row];
    this.variantsSeen++;
    const { found, inGenes } = this.lookUp(variants, row);
    if (!found && this.unannotated++ === 0) this.firstUnannotated = variantName(variants, row);
    if (!found || this.hasMatched(found.first)) return;
    this.isMatched[found.first >>> 3] |= 1 << (found.first & 7);
    for (const annotation of inGenes) {
      this.absent[this.annotations.regions[regionOf(annotation)].gene]--;
      this.matched[categoryOf(annotation)]++;
    }
  }

  unmatched(): UnmatchedMembers {
    const count = this.absent.reduce((sum, absent) => sum + absent, 0);
    const examples = count > 0 ? this.annotations.unmatchedExamples((first) => this.hasMatched(first)) : [];
    return { kind: 'variants', listed: this.listed, count, examples: examples.slice(0, UNMATCHED_EXAMPLES) };
  }

  private hasMatched(first: number): boolean {
    return ((this.isMatched[first >>> 3] >> (first & 7)) & 1) === 1;
  }

  private lookUp(variants: VariantTable, row: number): Lookup {
    if (this.last?.variants === variants && this.last.row === row) return this.last;
    const found = this.annotations.find(variants, row);
    const inGenes = found?.annotations.filter((annotation) => regionOf(annotation) !== NO_REGION) ?? [];
    this.last = { variants, row, found, inGenes };
    return this.last;
  }
}
