import type { ReportData, TraitResults } from '../report-data.js';
import { formatCount, formatP, MISSING } from './format.js';
import type { Corrected } from './multiple-testing.js';

/** The trait and test on show. */
export interface View extends Corrected {
  readonly data: ReportData;
  readonly trait: TraitResults;
  readonly test: string;
  openSet(row: number): void;
}

/** What the sets are made of. */
export const memberOf = ({ data }: View): 'gene' | 'variant' =>
  data.tests.includes('competitive') ? 'gene' : 'variant';

export const membersHeading = (view: View): string => (memberOf(view) === 'gene' ? 'Genes' : 'Variants');

export const copiesHeading = ({ data }: View): string => (data.fromSummary ? 'MAC in the panel' : 'MAC');

export function regionOf({ data, trait }: View, row: number): string {
  const chromosome = trait.chromosome[row];
  if (chromosome === null) return MISSING;
  const name = data.chromosomes[chromosome];
  return trait.start[row] === null ? name : `${name}:${formatCount(trait.start[row])}–${formatCount(trait.end[row])}`;
}

export const restsOnOneSplit = ({ trait }: View, row: number): boolean => trait.oneSplit.includes(row);

export const ONE_SPLIT_MARK = '†';

/** A row's p, or a value adjusted from it, marked where resampling gives only a bound. */
export function formatBounded(trait: TraitResults, test: string, row: number, score: number | null): string {
  return `${score && trait.atFloor[test]?.includes(row) ? '≤ ' : ''}${formatP(score)}`;
}
