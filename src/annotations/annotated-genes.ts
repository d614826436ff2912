import type { VariantTable } from '../genotypes/chunk.js';
import type { SetCollection, SetDefinition, UnmatchedMembers } from '../sets/set-collection.js';
import { NO_SETS } from '../sets/set-lists.js';
import type { AnnotationMatches } from './annotation-matches.js';
import { regionOf } from './annotations.js';
import type { MaskDefinition } from './masks.js';

/** The sets that annotations define by themselves: a gene holds the variants that are annotated with it. */
export class AnnotatedGenes implements SetCollection {
  readonly definitions: SetDefinition[] = [];
  readonly aliases: (readonly [string, number])[] = [];
  /** By gene of the annotations: its set, or −1. */
  private readonly setOfGene: Int32Array;
  private readonly geneOfSet: number[] = [];

  /** VEP names every gene near a variant, so among consequences a gene is a set only if some mask could hold a variant. */
  constructor(
    private readonly matches: AnnotationMatches,
    masks: readonly MaskDefinition[],
  ) {
    const { genes, regions, areConsequences } = matches.annotations;
    const masked = new Set(masks.flatMap(({ categories }) => [...categories]));
    const wanted = regions.filter(({ counts }) => [...counts.keys()].some((category) => masked.has(category)));
    const isWanted = new Set(wanted.map(({ gene }) => gene));
    this.setOfGene = Int32Array.from(genes, ({ name, id }, gene) => {
      if (areConsequences && !isWanted.has(gene)) return -1;
      if (id !== undefined) this.aliases.push([id, this.definitions.length]);
      this.geneOfSet.push(gene);
      return this.definitions.push({ name }) - 1;
    });
  }

  setsOf(variants: VariantTable, row: number): readonly number[] {
    const { regions } = this.matches.annotations;
    const sets: number[] = [];
    for (const annotation of this.matches.of(variants, row)) {
      const set = this.setOfGene[regions[regionOf(annotation)].gene];
      if (set >= 0 && !sets.includes(set)) sets.push(set);
    }
    return sets.length === 0 ? NO_SETS : sets.sort((a, b) => a - b);
  }

  absentCount(set: number): number {
    return this.matches.absent[this.geneOfSet[set]];
  }

  unmatched(): UnmatchedMembers {
    return this.matches.unmatched();
  }
}
