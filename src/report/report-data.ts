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
  readonly traits: readonly TraitResults[];
  readonly warnings: readonly string[];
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
  readonly inflation: Record<string, number | null>;
  /** By row, for the top sets. */
  readonly details: Record<number, SetDetail>;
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
  readonly place: string;
  readonly alleles: string;
  readonly timesSelected: number | null;
  readonly meanWeight: number | null;
  readonly z: number | null;
}

export interface FactList {
  readonly heading: string;
  readonly facts: readonly (readonly [name: string, value: string])[];
}
