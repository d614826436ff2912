import type { OptionTable } from '../arguments/option-table.js';
import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { checkChoice, checkInteger, checkRange } from '../option-checks.js';

/** How simulated genotypes look. Each option is the flag of the same name, in camel case. */
export interface GenotypeModel {
  /** Default 1,000. */
  readonly samples?: number;
  /** Consecutive variants per set. Linkage disequilibrium runs within a set. Default 20. */
  readonly setSize?: number;
  /** Default `haplotype` for calls, and `ar1` for real values. */
  readonly ld?: 'ar1' | 'haplotype';
  /** The strength of linkage between neighbours, from 0 to 1. Default 0.5 for `ar1`, and 0.98 for `haplotype`. */
  readonly rho?: number;
  /** Allele counts (the default), or standard normal values. */
  readonly values?: 'calls' | 'real';
  /** The least and greatest minor allele frequency. Default 0.01 to 0.5. */
  readonly mafRange?: readonly number[];
  /** The share of genotypes that are missing. Default 0. */
  readonly missingRate?: number;
  /**
   * Ties missing calls to the traits: all lie in a hidden batch, the first half of the samples, whose linear predictor
   * is higher by this much. At a `missingRate` of 0.5 that batch has no calls. Default 0, for calls missing at random.
   */
  readonly missingTie?: number;
}

export const GENOTYPE_MODEL_OPTIONS: OptionTable<GenotypeModel> = {
  samples: 'number',
  setSize: 'number',
  ld: 'text',
  rho: 'number',
  values: 'text',
  mafRange: 'numbers',
  missingRate: 'number',
  missingTie: 'number',
};

export interface GenotypeLayout {
  /** Default 10,000. */
  readonly variants?: number;
  /** Default 1. */
  readonly chromosomes?: number;
  /** Default 1. */
  readonly seed?: number;
}

export type GenotypeDesign = Required<GenotypeModel & GenotypeLayout>;

/** Bases between neighbours: 1,000, or fewer where positions would not fit 31 bits. */
const WIDEST_SPACING = 1000;
const LAST_POSITION = 2 ** 31 - 1;

export function resolveGenotypeDesign(options: GenotypeModel & GenotypeLayout): GenotypeDesign {
  const values = checkChoice('--values', options.values ?? 'calls', ['calls', 'real']);
  const ld = checkChoice('--ld', options.ld ?? (values === 'real' ? 'ar1' : 'haplotype'), ['ar1', 'haplotype']);
  if (values === 'real' && (ld === 'haplotype' || options.mafRange)) {
    throw new InputError('Real values have no haplotypes or frequencies. Drop --ld and --maf-range, or --values real.');
  }
  const mafRange = options.mafRange ?? [0.01, 0.5];
  if (mafRange.length !== 2 || !(mafRange[0] > 0 && mafRange[0] <= mafRange[1] && mafRange[1] <= 0.5)) {
    throw new InputError(`--maf-range is ${mafRange}. Give LOW,HIGH with 0 < LOW ≤ HIGH ≤ 0.5, such as 0.01,0.5.`);
  }
  const variants = checkInteger('--variants', options.variants ?? 10_000, 1, LIMITS.variants);
  const setSize = checkInteger('--set-size', options.setSize ?? 20, 1, LIMITS.variants);
  const missingRate = checkRange('--missing-rate', options.missingRate ?? 0, 0, 0.99);
  const missingTie = checkRange('--missing-tie', options.missingTie ?? 0, -10, 10);
  if (missingTie !== 0 && !(missingRate > 0 && missingRate <= 0.5)) {
    throw new InputError(
      '--missing-tie puts the missing calls in half of the samples. Give a --missing-rate above 0 and up to 0.5.',
    );
  }
  return {
    values,
    ld,
    mafRange,
    variants,
    setSize,
    samples: checkInteger('--samples', options.samples ?? 1000, 2, LIMITS.samples),
    rho: checkRange('--rho', options.rho ?? (ld === 'ar1' ? 0.5 : 0.98), 0, 1),
    missingRate,
    missingTie,
    chromosomes: checkInteger(
      '--chromosomes',
      options.chromosomes ?? 1,
      1,
      Math.min(22, Math.ceil(variants / setSize)),
    ),
    seed: checkInteger('--seed', options.seed ?? 1, 0, Number.MAX_SAFE_INTEGER),
  };
}

/** How many of the first samples make up the batch of `missingTie`. */
export const batchSize = (samples: number): number => Math.ceil(samples / 2);

export function addBatchEffect(predictor: Float64Array, missingTie = 0): Float64Array {
  for (let sample = 0; sample < batchSize(predictor.length); sample++) predictor[sample] += missingTie;
  return predictor;
}

/** Where a simulated set lies: the variants from `first` up to `first + size`, `spacing` bases apart from `start`. */
export interface SimulatedSet {
  readonly name: string;
  readonly first: number;
  readonly size: number;
  readonly chrom: string;
  readonly start: number;
  readonly spacing: number;
}

export const countSets = (design: GenotypeDesign): number => Math.ceil(design.variants / design.setSize);

export const variantId = (index: number): string => `v${index + 1}`;

export function describeSet(design: GenotypeDesign, set: number): SimulatedSet {
  const setsPerChromosome = countSets(design) / design.chromosomes;
  const chromosome = Math.floor((set * design.chromosomes) / countSets(design));
  const firstSet = Math.ceil((chromosome * countSets(design)) / design.chromosomes);
  const longest = Math.min(design.variants, Math.ceil(setsPerChromosome) * design.setSize);
  const spacing = Math.min(WIDEST_SPACING, Math.floor(LAST_POSITION / longest));
  const first = set * design.setSize;
  return {
    name: `GENE${set + 1}`,
    first,
    size: Math.min(design.setSize, design.variants - first),
    chrom: String(chromosome + 1),
    start: ((set - firstSet) * design.setSize + 1) * spacing,
    spacing,
  };
}
