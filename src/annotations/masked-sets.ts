import type { VariantTable } from '../genotypes/chunk.js';
import type { Log } from '../log.js';
import { looseGeneName, PathwaySets } from '../sets/pathways.js';
import {
  enrol,
  type Masking,
  type MaskName,
  type SetCollection,
  type SetDefinition,
  type UnmatchedMembers,
} from '../sets/set-collection.js';
import { NO_SETS } from '../sets/set-lists.js';
import { listSome } from '../tables/column-names.js';
import type { AnnotationMatches } from './annotation-matches.js';
import { categoryOf, regionOf } from './annotations.js';
import type { MaskDefinition } from './masks.js';

/** Sets cut down to the variants that some mask holds, with the masks of each. */
export class MaskedSets implements SetCollection, Masking {
  readonly masking: Masking = this;
  /** The sets themselves, or the genes of which pathways are made. */
  private readonly units: SetCollection;
  /** By unit: the annotations' genes of that name. Undefined where the units are no genes, as tiles are not. */
  private readonly genesOfUnit: readonly (readonly number[])[] | undefined;
  /** By gene: its regions that are domains. */
  private readonly domains = new Map<number, number[]>();
  private readonly isMasked: boolean[];

  constructor(
    private readonly sets: SetCollection,
    readonly matches: AnnotationMatches,
    private readonly masks: readonly MaskDefinition[],
    log: Log,
  ) {
    const { regions, categories } = matches.annotations;
    this.units = sets instanceof PathwaySets ? sets.genes : sets;
    this.genesOfUnit = this.nameUnits(log);
    this.isMasked = categories.map((_, category) => masks.some((mask) => mask.categories.has(category)));
    for (const [region, { gene, domain }] of regions.entries())
      if (domain !== undefined) this.domains.set(gene, [...(this.domains.get(gene) ?? []), region]);
  }

  get definitions(): readonly SetDefinition[] {
    return this.sets.definitions;
  }

  /** @internal */
  get names(): SetCollection['names'] {
    return this.sets.names;
  }

  setsOf(variants: VariantTable, row: number): readonly number[] {
    return this.holding(variants, row, this.sets.setsOf(variants, row));
  }

  enrol(variants: VariantTable, row: number): readonly number[] {
    this.matches.enrol(variants, row);
    return this.holding(variants, row, enrol(this.sets, variants, row));
  }

  chromosomesOf(set: number): readonly string[] | undefined {
    return this.sets.chromosomesOf?.(set);
  }

  /** Those of a variant's sets in which some mask holds it. */
  private holding(variants: VariantTable, row: number, sets: readonly number[]): readonly number[] {
    const isMasked = (annotation: number): boolean => this.isMasked[categoryOf(annotation)];
    if (!this.matches.of(variants, row).some(isMasked)) return NO_SETS;
    const units = this.units === this.sets ? sets : this.units.setsOf(variants, row);
    const holds = (set: number): boolean => this.annotationsIn(variants, row, set, units).some(isMasked);
    if (units.length === 1 && sets.length > 0) return holds(sets[0]) ? sets : NO_SETS;
    return sets.filter(holds);
  }

  absentCount(set: number): number {
    return this.sets.absentCount(set);
  }

  unmatched(): UnmatchedMembers {
    return this.sets.unmatched();
  }

  masksOf(set: number): readonly MaskName[] {
    const { regions } = this.matches.annotations;
    const within = (region: number): MaskName[] =>
      this.masks.map(({ name, isControl }) => ({ name: `${name}.${regions[region].domain}`, isControl }));
    return [...this.masks.map(({ name, isControl }) => ({ name, isControl })), ...this.domainsOf(set).flatMap(within)];
  }

  classify(variants: VariantTable, row: number, set: number): { masks: number[]; category: string } {
    const units = this.units === this.sets ? [set] : this.units.setsOf(variants, row);
    const annotations = this.annotationsIn(variants, row, set, units);
    const domains = this.domainsOf(set);
    const masks: number[] = [];
    // What is damaging in one of a set's genes is no control for being harmless in another.
    const holdsTested = (annotation: number): boolean =>
      this.masks.some(({ categories, isControl }) => !isControl && categories.has(categoryOf(annotation)));
    const tested = annotations.filter(holdsTested);
    const counted = tested.length > 0 ? tested : annotations;
    for (const annotation of counted) {
      const domain = domains.indexOf(regionOf(annotation));
      for (const [mask, { categories }] of this.masks.entries()) {
        if (!categories.has(categoryOf(annotation))) continue;
        masks.push(mask);
        if (domain >= 0) masks.push(mask + (domain + 1) * this.masks.length);
      }
    }
    return { masks, category: this.matches.annotations.categories[Math.min(...counted.map(categoryOf))] };
  }

  private domainsOf(set: number): readonly number[] {
    if (this.domains.size === 0 || this.units !== this.sets) return NO_SETS;
    return this.domains.get(this.genesOfUnit?.[set][0] ?? -1) ?? NO_SETS;
  }

  /** A variant's annotations for the genes of one set. `units` are those that hold the variant. */
  private annotationsIn(variants: VariantTable, row: number, set: number, units: readonly number[]): readonly number[] {
    const { genesOfUnit, sets } = this;
    const annotations = this.matches.of(variants, row);
    if (!genesOfUnit) return annotations;
    const own = sets instanceof PathwaySets ? units.filter((unit) => sets.holds(set, unit)) : [set];
    const { regions } = this.matches.annotations;
    return annotations.filter((one) => own.some((unit) => genesOfUnit[unit].includes(regions[regionOf(one)].gene)));
  }

  private nameUnits(log: Log): (readonly number[])[] | undefined {
    const { definitions, aliases = [] } = this.units;
    const { genes } = this.matches.annotations;
    const exact = new Map(genes.map(({ name }, gene) => [name, gene]));
    const loose = new Map<string, number[]>();
    for (const [gene, { name, id }] of genes.entries())
      for (const key of new Set([name, id ?? name].map(looseGeneName)))
        loose.set(key, [...(loose.get(key) ?? []), gene]);
    const find = (name: string): readonly number[] =>
      exact.has(name) ? [exact.get(name) as number] : (loose.get(looseGeneName(name)) ?? NO_SETS);
    const named = definitions.map(({ name }) => find(name));
    for (const [alias, unit] of aliases) if (named[unit].length === 0) named[unit] = find(alias);
    const unnamed = definitions.filter((_, unit) => named[unit].length === 0).map(({ name }) => name);
    if (unnamed.length === definitions.length) {
      log.info('No set is named as a gene of the annotations, so a variant counts with its category in any gene.');
      return undefined;
    }
    if (unnamed.length > 0) {
      log.warn(
        `${unnamed.length} of the ${definitions.length} sets are not named as any gene of the annotations, so their masks are empty: ${listSome(unnamed)}.`,
      );
    }
    return named;
  }
}
