import type { ResultRow, ScanColumns, SetResult } from '../../results/scan-result.js';
import { type Cell, setP } from '../../results/table.js';
import type { Settings } from '../model/settings.js';
import type { Study } from '../model/study.js';
import type { TestedSet } from '../screen/set-stages.js';
import { columnsOf, detailColumns, pColumns, testCells } from './test-columns.js';
import { VariantRows } from './variant-rows.js';

export function scanColumns(settings: Settings): ScanColumns {
  const powers = columnsOf('p', ...settings.gammas.map((gamma) => `p_t${gamma}`));
  return {
    results: [
      ...columnsOf('text', 'set', 'trait', 'chrom'),
      ...columnsOf('integer', 'start', 'end', 'n', 'n_variants', 'n_selected'),
      ...pColumns(settings),
      ...columnsOf('text', 'lead_variant', 'status'),
      ...columnsOf('integer', 'n_absent', 'n_filtered', 'n_constant', 'n_collapsed', 'n_splits'),
      ...detailColumns(settings),
    ],
    splits: [...columnsOf('text', 'set', 'trait'), ...columnsOf('integer', 'split', 'n_selected'), ...powers],
    variants: [
      ...columnsOf('text', 'set', 'trait', 'variant', 'chrom'),
      ...columnsOf('integer', 'pos'),
      ...columnsOf('text', 'ref', 'alt'),
      ...columnsOf('integer', 'times_selected'),
      ...columnsOf('real', 'mean_weight', 'z'),
    ],
  };
}

export function setResults(set: TestedSet, study: Study, allVariants: boolean): SetResult[] {
  const { settings } = study;
  const powers = settings.gammas.map((gamma) => `t${gamma}`);
  return study.traits.map((own, traitIndex) => {
    const { failure, counts, lead, dropped } = set.traits[traitIndex];
    const tested = set.tests[traitIndex];
    const splits = (settings.doubleCauchy && tested?.splits) || [];
    const variants = new VariantRows(set, traitIndex);
    const { cells, details, reasons } = testCells(tested, settings, (row) => variants.nameOf(row));
    const mergedLeads = tested?.mergedZ !== undefined && (!lead || Math.abs(tested.mergedZ) > Math.abs(lead.z));
    const row: ResultRow = {
      set: set.name,
      trait: own.name,
      chrom: set.chrom,
      start: set.start,
      end: set.end,
      n: study.gwas ? (study.gwas.traits[traitIndex].samples ?? null) : 'failure' in own ? null : own.samples.length,
      n_variants: counts.used,
      n_selected: settings.doubleCauchy ? splits.reduce((most, { selected }) => Math.max(most, selected), 0) : null,
      ...cells,
      lead_variant: mergedLeads ? variants.nameOf(variants.mergedRow) : (lead?.name ?? null),
      status: failure ?? (reasons.join('; ') || 'ok'),
      n_absent: set.absent,
      n_filtered: counts.filtered,
      n_constant: counts.constant,
      n_collapsed: counts.collapsed,
      n_splits: settings.doubleCauchy ? splits.filter(({ logPs }) => logPs).length : null,
      ...details,
    };
    return {
      setIndex: set.setIndex,
      traitIndex,
      row,
      splits: splits.map(({ selected, logPs }, split) => {
        const cells: Record<string, Cell> = { set: set.name, trait: own.name, split: split + 1, n_selected: selected };
        for (let at = 0; at < powers.length; at++) setP(cells, powers[at], logPs?.[at]);
        return cells;
      }),
      variants: tested ? variants.rows(tested, own.name, settings.doubleCauchy, allVariants) : [],
      dropped,
    };
  });
}
