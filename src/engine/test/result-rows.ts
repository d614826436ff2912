import type { ScanColumns, SetResult } from '../../results/scan-result.js';
import type { Column } from '../../results/table.js';
import { followUpCells, memberRows } from '../effects/follow-up-rows.js';
import { maskResults } from '../masks/mask-results.js';
import type { Settings } from '../model/settings.js';
import type { Study } from '../model/study.js';
import type { TestedSet } from '../screen/set-stages.js';
import { columnsOf, detailColumns, pColumns } from './test-columns.js';
import { traitResult } from './trait-result.js';

export function scanColumns(settings: Settings): ScanColumns {
  const powers = columnsOf('p', ...settings.gammas.map((gamma) => `p_t${gamma}`));
  const details = detailColumns(settings);
  const masked = (...columns: Column[]): Column[] =>
    settings.masks.bounds ? [...columnsOf('text', 'mask'), ...columns] : [];
  const followed = (...columns: Column[]): Column[] => (settings.masks.followUp === undefined ? [] : columns);
  const mac = columnsOf('real', 'mac');
  return {
    results: [
      ...columnsOf('text', 'set', 'trait', 'chrom'),
      ...columnsOf('integer', 'start', 'end', 'n', 'n_variants', 'n_selected'),
      ...pColumns(settings),
      ...columnsOf('text', 'lead_variant', 'status'),
      ...columnsOf('integer', 'n_absent', 'n_filtered', 'n_constant', 'n_collapsed', 'n_splits'),
      ...details,
      ...masked(
        ...columnsOf('text', 'best_mask'),
        ...columnsOf('integer', 'control'),
        ...(details.some(({ name }) => name === 'mac') ? [] : mac),
      ),
      ...followed(...columnsOf('text', 'follow_up_test'), ...columnsOf('p', 'p_given_lead')),
    ],
    splits: [
      ...columnsOf('text', 'set', 'trait'),
      ...columnsOf('integer', 'split', 'n_selected'),
      ...powers,
      ...masked(),
    ],
    variants: [
      ...columnsOf('text', 'set', 'trait', 'variant', 'chrom'),
      ...columnsOf('integer', 'pos'),
      ...columnsOf('text', 'ref', 'alt'),
      ...columnsOf('integer', 'times_selected'),
      ...columnsOf('real', 'mean_weight', 'z'),
      ...masked(...columnsOf('text', 'category'), ...mac),
      ...followed(...columnsOf('p', 'p_without')),
    ],
  };
}

export function setResults(set: TestedSet, study: Study, allVariants: boolean): SetResult[] {
  const { settings } = study;
  return set.traits.flatMap((screened, traitIndex) => {
    if (set.masks) return maskResults(set, study, traitIndex, allVariants);
    const tested = set.tests[traitIndex];
    const result = traitResult(set, study, traitIndex, screened, tested, allVariants);
    if (settings.masks.followUp === undefined) return result;
    const row = { ...result.row, ...followUpCells(tested?.followUp, settings) } as SetResult['row'];
    if (!tested?.followUp) return { ...result, row };
    return {
      ...result,
      row,
      variants: memberRows(set, traitIndex, row, screened.states, tested.followUp, result.variants),
    };
  });
}
