import { needsIndividuals } from './group-model.js';
import type { TraitOutline } from './load-study.js';
import type { Settings } from './settings.js';
import type { GenotypeKind } from './study.js';

/** Rows of predictions in a `.loco` file. */
const CHROMOSOMES = 23;
/** The objects around a trait's arrays, and those arrays' last pages. */
const OBJECT_BYTES = 16 * 1024;
/** A table of the residuals' distribution, as a rule. */
const SHAPE_BYTES = 1024;

const isNew = (seen: Set<string>, key: string): boolean => !seen.has(key) && seen.add(key).has(key);

/** Adds up the memory of traits' fits. What they share counts once. */
export class FitBytes {
  private total = 0;
  private readonly designs = new Set<string>();

  constructor(private readonly kind: GenotypeKind) {}

  /** Gives the total so far. */
  add({ alone, sampleKey, leavesOutChromosomes }: TraitOutline): number {
    const { samples, shapes, relativeBytes } = alone;
    this.total += 32 * samples + (leavesOutChromosomes ? 4 * CHROMOSOMES * this.kind.sampleCount : 0);
    if (isNew(this.designs, sampleKey)) this.total += samples * (4 + 8 * shapes.rank);
    // A mixed model has Σ⁻¹X, the splits' noise, and perhaps a design in an order of its own.
    if (relativeBytes !== undefined) this.total += relativeBytes + 8 * samples * (2 * shapes.rank + shapes.traits);
    return this.total;
  }
}

/** Adds up the memory of the null models that are built from the fits, and of the filters' layouts. */
export class ModelBytes {
  private total = 0;
  private readonly designs = new Set<string>();
  private readonly groups = new Set<string>();

  constructor(
    private readonly kind: GenotypeKind,
    private readonly settings: Settings,
    private readonly hasFilters: boolean,
  ) {}

  /** Gives the total so far. */
  add({ alone, sampleKey, groupKey, leavesOutChromosomes }: TraitOutline): number {
    const { samples, shapes, layouts, relativeBytes } = alone;
    const { sampleCount } = this.kind;
    const isNewGroup = isNew(this.groups, groupKey);
    const isNewDesign = isNew(this.designs, sampleKey);
    let models = needsIndividuals(this.settings) ? 8 * samples * (4 + (isNewDesign ? shapes.rank : 0)) : 0;
    for (const { places, splitCount } of layouts) {
      models += (1 + splitCount) * SHAPE_BYTES;
      if (!isNewGroup) models += 8 * places + 8 * (1 + 2 * splitCount) * (shapes.basis + 1);
      else {
        // A mixed model has its conditional layout too.
        const width = shapes.width + (relativeBytes === undefined ? 0 : shapes.rank + 5);
        models += places * (8 * width + 28) + 5 * sampleCount + 8 * (1 + 2 * splitCount) * shapes.subsample;
        models += OBJECT_BYTES;
      }
    }
    // Scoring and testing may be on two chromosomes, while a third awaits collection.
    this.total += leavesOutChromosomes ? 3 * (models + 24 * samples) : models;
    if (isNewDesign && this.hasFilters) this.total += 52 * samples + 5 * sampleCount + OBJECT_BYTES;
    return this.total;
  }
}
