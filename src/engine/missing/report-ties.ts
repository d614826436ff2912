import type { Log } from '../../log.js';
import type { ScanSummary } from '../../results/scan-result.js';
import { DROP_REASONS, TIED_MISSING } from '../model/variant-state.js';

type ByTrait = ScanSummary['droppedVariantsByTrait'];

/** Counts the sets with a filled merged variant. It travels with the variants left out, so that checkpoints keep it. */
export const FILLED_SETS = 'sets filled';

const REMEDY =
  'This happens where batches, arrays or sexes differ both in their calls and in the trait. ' +
  'Add the batch as a covariate, --keep the samples that are called, or drop such variants with --max-missing.';

function tiesOf(byTrait: ByTrait): { trait: string; left: number; filled: number }[] {
  return Object.entries(byTrait)
    .map(([trait, counts]) => ({
      trait,
      left: counts[DROP_REASONS[TIED_MISSING]] ?? 0,
      filled: counts[FILLED_SETS] ?? 0,
    }))
    .filter(({ left, filled }) => left + filled > 0);
}

/** One for each trait with such calls. They hold no counts, so that shards give the same ones. */
export function tieWarnings(byTrait: ByTrait): string[] {
  return tiesOf(byTrait).map(
    ({ trait }) =>
      `Missing calls are tied to the trait ${trait}, which would make hits of null sets. ` +
      `The variants concerned are left out and counted in n_filtered, or filled in where they are merged. ${REMEDY}`,
  );
}

export const singleTieWarning = (trait: string, count: number): string =>
  `Missing calls are tied to the trait ${trait}, so --gwas-out has no row for ${count} of the variants. ${REMEDY}`;

export function reportTies(byTrait: ByTrait, log: Log): void {
  for (const warning of tieWarnings(byTrait)) log.warn(warning);
  for (const { trait, left, filled } of tiesOf(byTrait))
    log.info(`${trait}: for missing calls tied to it, variants left out: ${left}; sets filled in: ${filled}.`);
}

/** The counts of variants alone. */
export function withoutFilledSets(byTrait: ByTrait): ByTrait {
  return Object.fromEntries(Object.entries(byTrait).map(([trait, { [FILLED_SETS]: _, ...counts }]) => [trait, counts]));
}
