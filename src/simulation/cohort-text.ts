import { Random } from '../stats/random.js';
import type { TrueEffect } from './cohort.js';
import { chooseDistinct } from './effects.js';
import { countSets, describeSet, type GenotypeDesign, variantId } from './genotype-design.js';

const FEWEST_PATHWAY_GENES = 5;
const MOST_PATHWAY_GENES = 30;

const formatNumber = (value: number): string => String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));

export function* sampleLines(
  ids: readonly string[],
  columns: Readonly<Record<string, Float64Array>>,
): Iterable<string> {
  yield ['IID', ...Object.keys(columns)].join('\t');
  const values = Object.values(columns);
  for (let sample = 0; sample < ids.length; sample++) {
    yield [ids[sample], ...values.map((column) => formatNumber(column[sample]))].join('\t');
  }
}

/** A PLINK range list. */
export function* geneLines(design: GenotypeDesign): Iterable<string> {
  for (let index = 0; index < countSets(design); index++) {
    const { name, chrom, start, size, spacing } = describeSet(design, index);
    yield [chrom, start, start + (size - 1) * spacing, name].join('\t');
  }
}

/** A SKAT SetID file of the same sets. */
export function* setLines(design: GenotypeDesign): Iterable<string> {
  for (let index = 0; index < countSets(design); index++) {
    const { name, first, size } = describeSet(design, index);
    for (let variant = first; variant < first + size; variant++) yield `${name}\t${variantId(variant)}`;
  }
}

/** A GMT file of pathways made of random genes. */
export function* pathwayLines(design: GenotypeDesign, count: number): Iterable<string> {
  const random = new Random('pathways', design.seed);
  for (let pathway = 1; pathway <= count; pathway++) {
    const size = FEWEST_PATHWAY_GENES + random.below(MOST_PATHWAY_GENES - FEWEST_PATHWAY_GENES + 1);
    const genes = chooseDistinct(Math.min(size, countSets(design)), countSets(design), random);
    yield [`PATHWAY${pathway}`, 'simulated', ...genes.map((gene) => describeSet(design, gene).name)].join('\t');
  }
}

export function* truthLines(truth: readonly TrueEffect[]): Iterable<string> {
  yield 'trait\tset\tvariant\teffect\teffect_per_sd';
  for (const { trait, set, variant, effect, effect_per_sd } of truth) {
    yield [trait, set, variant, formatNumber(effect), formatNumber(effect_per_sd)].join('\t');
  }
}
