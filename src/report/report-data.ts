/** What a report's page is given. Long lists are held by column, which compresses far better than rows. */
export interface ReportData {
  /** The name of the result file. */
  readonly title: string;
  /** Each stands for a column `p_NAME`. */
  readonly tests: readonly string[];
  /** The other p columns, such as the parts of the double Cauchy test. */
  readonly statistics: readonly string[];
  /** In the order of the genome. */
  readonly chromosomes: readonly string[];
  readonly arePathways: boolean;
  /** Whether the scores are a GWAS's, and the allele counts a panel's. */
  readonly fromSummary: boolean;
  readonly traits: readonly TraitResults[];
  readonly warnings: readonly string[];
  /** The seed, splits and law in a line, or empty. */
  readonly method: string;
  /** Empty where the results have no record of their run. */
  readonly run: readonly FactList[];
}

/** Every list has an entry per set, in the order of the result file. */
export interface TraitResults {
  /** Empty for results that have no traits. */
  readonly name: string;
  readonly set: string[];
  /** Places in `chromosomes`. */
  readonly chromosome: (number | null)[];
  readonly start: (number | null)[];
  readonly end: (number | null)[];
  readonly samples: (number | null)[];
  /** With `lead`: genes, and not variants, in the results of `enrich`. */
  readonly variants: (number | null)[];
  readonly selected: (number | null)[];
  readonly lead: (string | null)[];
  readonly status: string[];
  /** −log₁₀ p, for each test and statistic. */
  readonly scores: Record<string, (number | null)[]>;
  /** For each test, the rows whose p is only an upper bound. */
  readonly atFloor: Record<string, number[]>;
  readonly inflation: Record<string, JudgedInflation | null>;
  /** The rows whose double Cauchy p rests on one split. */
  readonly oneSplit: number[];
  /** The part of `omni` that adds most. This and `bestMask` are empty where the results have no such column. */
  readonly omniPart: (string | null)[];
  readonly bestMask: (string | null)[];
  control: ControlResults | null;
  effectScale: EffectScale;
  /** By row, for the hits and the other strongest sets. */
  readonly findings: Record<number, Finding>;
  /** By row, for the top sets. */
  readonly details: Record<number, SetDetail>;
}

/** `high` is above the tolerated λ, but by no more than chance or shared genes explain. */
export interface JudgedInflation {
  readonly lambda: number;
  readonly verdict: 'fine' | 'high' | 'inflated' | 'deflated';
}

/** Each set's largest control mask, by row. */
export interface ControlResults {
  readonly isSynonymous: boolean;
  readonly scores: Record<string, (number | null)[]>;
  readonly inflation: Record<string, JudgedInflation | null>;
}

/** What `beta_carriers` measures. */
export type EffectScale = 'log odds' | 'log mean' | 'trait' | 'ranks' | 'unknown';

/** What a row of the results says of the causes of its p. */
export interface Drivers {
  readonly omniPart?: string;
  /** Names joined by commas, as in the results. */
  readonly omniVariants?: string;
  readonly bestPair?: string;
  readonly oneSplit?: true;
  readonly givenLead?: { readonly test: string; readonly score: number };
  readonly effect?: { readonly beta: number; readonly se: number };
  readonly carriers?: number;
  readonly caseCarriers?: number;
  readonly alleles?: number;
}

export interface MaskResult extends Drivers {
  readonly name: string;
  readonly isControl: boolean;
  readonly variants: number | null;
  readonly status: string;
  /** −log₁₀ p, for each test. */
  readonly scores: Record<string, number | null>;
  /** The tests whose p is only an upper bound. */
  readonly bounded: readonly string[];
}

export interface Finding extends Drivers {
  readonly masks: readonly MaskResult[];
}

export interface SetDetail {
  readonly splits: readonly SplitScores[];
  readonly variants: readonly DrivingVariant[];
  readonly genes: readonly LeadingGene[];
}

export interface LeadingGene {
  readonly name: string;
  /** −log₁₀ p */
  readonly score: number | null;
  readonly variants: number | null;
}

/** One statistic's −log₁₀ p in each split. */
export interface SplitScores {
  readonly statistic: string;
  readonly scores: readonly (number | null)[];
}

export interface DrivingVariant {
  readonly name: string;
  readonly chromosome: string;
  readonly position: number | null;
  readonly alleles: string;
  readonly timesSelected: number | null;
  readonly meanWeight: number | null;
  readonly z: number | null;
  readonly category?: string;
  readonly copies?: number;
  /** −log₁₀ of the set's p without this variant. */
  readonly without?: number;
}

export interface FactList {
  readonly heading: string;
  readonly facts: readonly (readonly [name: string, value: string])[];
}
