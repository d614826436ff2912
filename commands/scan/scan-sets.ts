import { loadMaskedSets, reportMatches } from '../../src/annotations/load-masked-sets.js';
import { type Settings, wholeSampleTestsOf } from '../../src/engine/model/settings.js';
import { InputError } from '../../src/errors.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import type { Log } from '../../src/log.js';
import { ListedSets } from '../../src/sets/listed-sets.js';
import { loadSets } from '../../src/sets/load-sets.js';
import { PathwaySets } from '../../src/sets/pathways.js';
import type { SetCollection } from '../../src/sets/set-collection.js';
import type { ScanOptions } from './scan-options.js';

/** A scan's sets, with their masks if it has annotations. */
export interface ScanSets {
  readonly sets: SetCollection;
  /** Whether the annotations alone define them, so that `report` says all that matched nothing. */
  readonly areAnnotated: boolean;
  /** Logs what a whole reading showed of the annotations. */
  report(isWholeFile: boolean): void;
  close(): void;
}

export async function loadScanSets(
  options: ScanOptions,
  source: GenotypeSource,
  settings: Settings,
  log: Log,
): Promise<ScanSets> {
  const { bounds } = settings.masks;
  if (!source.countsAlleles && (bounds || wholeSampleTestsOf(settings).some((test) => test.needsBurden))) {
    throw new InputError(
      `${bounds ? '--annotations' : 'The test carriers'} needs allele counts, and ${source.name} holds other values.`,
    );
  }
  if (bounds) {
    const sets = await loadMaskedSets(options, log);
    return {
      sets,
      areAnnotated: (options.sets ?? options.genes ?? options.pathways) === undefined,
      report: (isWholeFile) => reportMatches(sets.matches, log, isWholeFile),
      close: () => sets.matches.annotations.close(),
    };
  }
  const sets = await loadSets(options, log);
  const listed = sets instanceof PathwaySets ? sets.genes : sets;
  if (listed instanceof ListedSets && listed.hasAnnotations)
    log.warn(`${options.sets} has anno lines, which --sets ignores. To test masks, give it to --annotations.`);
  return { sets, areAnnotated: false, report: () => {}, close: () => {} };
}
