import type { Log } from '../../log.js';
import type { ScanSummary } from '../../results/scan-result.js';
import { DROP_REASONS, TIED_MISSING } from '../model/variant-state.js';
import type { ScreenedTrait } from '../screen/set-stages.js';

type ByTrait = ScanSummary['droppedVariantsByTrait'];

// Counts of sets travel with those of the variants left out, so that checkpoints keep them.
export const FILLED_SETS = 'sets filled';
const UNTESTED_SETS = 'sets untested';
const TIED = DROP_REASONS[TIED_MISSING];

const REMEDY =
  'This happens where batches, arrays or sexes differ both in their calls and in the trait. ' +
  'Add the batch as a covariate, --keep the samples that are called, or drop such variants with --max-missing.';

export const untestedForTies = (trait: ScreenedTrait): ScreenedTrait => ({
  ...trait,
  failure: TIED,
  dropped: { ...trait.dropped, [UNTESTED_SETS]: 1 },
});

const tiedTraits = (byTrait: ByTrait): string[] =>
  Object.keys(byTrait).filter((trait) => [TIED, FILLED_SETS, UNTESTED_SETS].some((key) => byTrait[trait][key] > 0));

/** One for each trait with such calls. They hold no counts, so that shards give the same ones. */
export function tieWarnings(byTrait: ByTrait): string[] {
  return tiedTraits(byTrait).map(
    (trait) =>
      `Missing calls are tied to the trait ${trait}, which would make hits of null sets. ` +
      `The variants concerned are left out (see n_filtered and status), or filled in where they are merged. ${REMEDY}`,
  );
}

export const singleTieWarning = (trait: string, count: number): string =>
  `Missing calls are tied to the trait ${trait}, so --gwas-out has no row for ${count} of the variants. ${REMEDY}`;

export function reportTies(byTrait: ByTrait, log: Log): void {
  for (const warning of tieWarnings(byTrait)) log.warn(warning);
  for (const trait of tiedTraits(byTrait)) {
    const { [TIED]: left = 0, [FILLED_SETS]: filled = 0, [UNTESTED_SETS]: untested = 0 } = byTrait[trait];
    log.info(
      `${trait}: for missing calls tied to it, variants left out: ${left}; whole sets left out: ${untested}; sets filled in: ${filled}.`,
    );
  }
}

/** The counts of variants alone. */
export function withoutSetCounts(byTrait: ByTrait): ByTrait {
  return Object.fromEntries(
    Object.entries(byTrait).map(([trait, { [FILLED_SETS]: _filled, [UNTESTED_SETS]: _untested, ...counts }]) => [
      trait,
      counts,
    ]),
  );
}
