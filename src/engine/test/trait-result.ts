import type { ResultRow, SetResult } from '../../results/scan-result.js';
import { type Cell, setP } from '../../results/table.js';
import { FILLED_SETS } from '../missing/report-ties.js';
import type { Study } from '../model/study.js';
import type { ScreenedTrait, TestedSet, TestedTrait } from '../screen/set-stages.js';
import { testCells } from './test-columns.js';
import { VariantRows } from './variant-rows.js';

/** The result of one trait for a set, or for one of its masks. */
export function traitResult(
  set: TestedSet,
  study: Study,
  traitIndex: number,
  screened: ScreenedTrait,
  tested: TestedTrait | undefined,
  allVariants: boolean,
  listsVariants = true,
): SetResult {
  const { settings } = study;
  const own = study.traits[traitIndex];
  const powers = settings.gammas.map((gamma) => `t${gamma}`);
  const { failure, counts, lead, dropped } = screened;
  const { chrom, start, end } = screened.place ?? set;
  const splits = (settings.doubleCauchy && tested?.splits) || [];
  const variants = new VariantRows(set, screened);
  const { cells, details, reasons } = testCells(tested, settings, (row) => variants.nameOf(row));
  const mergedLeads = tested?.mergedZ !== undefined && (!lead || Math.abs(tested.mergedZ) > Math.abs(lead.z));
  const row: ResultRow = {
    set: set.name,
    trait: own.name,
    chrom,
    start,
    end,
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
    variants: tested && listsVariants ? variants.rows(tested, own.name, settings.doubleCauchy, allVariants) : [],
    dropped: tested?.isFilled ? { ...dropped, [FILLED_SETS]: 1 } : dropped,
  };
}
