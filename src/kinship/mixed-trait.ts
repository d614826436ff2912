import type { Log } from '../log.js';
import { requireMemory } from '../resources/require-memory.js';
import { Random } from '../stats/random.js';
import type { FittedTrait, KinshipSummary } from '../study/trait.js';
import { triangleLength } from './algebra/row-products.js';
import { type Families, familyMatrices, findFamilies } from './families.js';
import { unfitFamily } from './kinship-options.js';
import { fitMixedModel, type MixedFit } from './mixed-fit.js';
import type { Relationships } from './relationships.js';
import { type Relatives, relativesOf } from './relatives.js';
import { repairMatrices } from './repair.js';

/** What a mixed model adds to a trait, whose `fit` is then the one given the predicted genetic values. */
export interface MixedModel {
  /** Var y = dispersion × Σ. */
  readonly dispersion: number;
  /** Σ⁻¹X */
  readonly solvedDesign: Float64Array;
  readonly relatives: Relatives;
  /** A draw from N(0, P) for each synthetic split. */
  readonly draws: readonly Float64Array[];
}

export interface MixedSettings {
  readonly seed: number;
  /** The number of synthetic splits. */
  readonly draws: number;
  readonly label: (sample: number) => string;
  readonly log: Log;
  readonly memory?: number | string;
  readonly signal?: AbortSignal;
}

/** What traits on the same samples share, in the families' order. */
interface Arrangement extends Pick<FittedTrait, 'samples' | 'design'> {
  readonly families: Families;
  readonly kinship: Float32Array;
}

/** A fit of this size takes long enough to be announced. */
const SLOW_FAMILY = 2000;

function reordered(values: Float64Array, order: Int32Array, width = 1): Float64Array {
  const result = new Float64Array(values.length);
  for (let place = 0; place < order.length; place++) {
    for (let column = 0; column < width; column++)
      result[place * width + column] = values[order[place] * width + column];
  }
  return result;
}

function report(
  name: string,
  family: string,
  fit: MixedFit,
  { relatedCount, starts, largest }: Families,
  log: Log,
): void {
  if (relatedCount === 0) {
    log.warn(`${name}: no two of its samples are related in the kinship matrix, so the heritability is taken as 0.`);
    return;
  }
  const error = fit.bound ? '' : ` (standard error ${fit.standardError.toFixed(3)})`;
  const scale = family === 'binomial' ? ' on the logistic scale' : '';
  const families = relatedCount === 1 ? 'one family' : `${relatedCount} families of up to ${largest}`;
  log.info(
    `${name}: heritability ${fit.heritability.toFixed(3)}${scale}${error}, with ${starts[relatedCount]} samples in ${families}.`,
  );
  if (fit.bound === 'lower') {
    log.warn(
      `The heritability of ${name} is at its lower bound of 0: relatives are no more alike than others, so kinship adjusts nothing. If you expect otherwise, check the matrix's IDs.`,
    );
  } else if (fit.bound === 'upper') {
    log.warn(
      `The heritability of ${name} is at its upper bound, so its p-values may be off. Look for duplicated samples, a trait that is one value for a whole family, or a matrix on another scale.`,
    );
  }
}

/** Gives each fitted trait its mixed model. */
export class MixedFitter {
  private latest: { readonly of: Int32Array; readonly arrangement: Arrangement } | undefined;

  constructor(
    private readonly relationships: Relationships,
    private readonly settings: MixedSettings,
  ) {}

  lacks(sample: number): boolean {
    return Number.isNaN(this.relationships.diagonal[sample]);
  }

  /** The trait comes back with its samples in the families' order. An `InputError` says why it has no model. */
  async fit(
    trait: FittedTrait,
    log: Log = this.settings.log,
  ): Promise<{ trait: FittedTrait; summary: KinshipSummary }> {
    const { name, family } = trait;
    const { seed, draws, signal } = this.settings;
    if (family !== 'gaussian' && family !== 'binomial') throw unfitFamily(family);
    const { samples, design, families, kinship } = this.arrange(trait, log);
    const { order } = families;
    if (families.largest >= SLOW_FAMILY)
      log.info(`${name}: fitting a dense mixed model of ${families.largest} samples.`);
    const outcome = reordered(trait.outcome, order);
    const [mean, residuals, weights] = [trait.fit.mean, trait.fit.residuals, trait.fit.weights].map((values) =>
      reordered(values, order),
    );
    // The noise goes by the sorted IDs, so that no file's order and no other trait changes it.
    const noises = Array.from({ length: draws }, (_, split) => {
      const random = new Random('synthetic split', seed, split);
      return reordered(
        outcome.map(() => random.normal()),
        order,
      );
    });
    const fit = await fitMixedModel(
      { family, families, kinship, design, outcome, plain: { mean, residuals, weights } },
      noises,
      signal,
    );
    report(name, family, fit, families, log);
    const { dispersion, solvedDesign, bound } = fit;
    const relatives = relativesOf(families, fit.inverse, (sample) => solvedDesign[sample * design.rank]);
    return {
      trait: {
        name,
        family,
        samples,
        design,
        outcome,
        fit: fit.conditional,
        mixed: { dispersion, solvedDesign, relatives, draws: fit.draws },
      },
      summary: {
        heritability: Number(fit.heritability.toFixed(5)),
        ...(bound ? { bound } : { standardError: Number(fit.standardError.toPrecision(3)) }),
        relatedSamples: relatives.firstOf.length,
        families: families.relatedCount,
        largestFamily: families.largest,
      },
    };
  }

  private arrange({ name, samples: sorted, design }: FittedTrait, log: Log): Arrangement {
    const { relationships } = this;
    const { label, memory, draws } = this.settings;
    const known = this.latest?.of === sorted ? this.latest.arrangement : undefined;
    const families = known?.families ?? findFamilies(relationships, sorted);
    const entries = families.offsets[families.offsets.length - 1];
    const bytes =
      (known ? 8 : 12) * entries + 8 * triangleLength(families.largest) + 24 * sorted.length * (design.rank + draws);
    const remedy = `${families.largest >= SLOW_FAMILY ? ', use --kinship-cutoff' : ''}, or scan fewer traits at a time`;
    requireMemory(
      memory,
      bytes,
      `the mixed model of ${name}, whose largest family has ${families.largest} samples`,
      remedy,
    );
    if (known) return known;
    const samples = families.order.map((place) => sorted[place]);
    const kinship = familyMatrices(relationships, families, samples, label);
    repairMatrices(families, kinship, relationships.name, log);
    const values = reordered(design.values, families.order, design.rank);
    this.latest = { of: sorted, arrangement: { samples, design: { rank: design.rank, values }, families, kinship } };
    return this.latest.arrangement;
  }
}
