import { asksForMemory } from '../../errors.js';
import { COMBINED, variantsDescribed } from '../../results/mask-rows.js';
import type { ResultRow, SetResult } from '../../results/scan-result.js';
import { type Cell, setP } from '../../results/table.js';
import { followUpCells, memberRows } from '../effects/follow-up-rows.js';
import { FILLED_SETS } from '../missing/report-ties.js';
import type { Settings } from '../model/settings.js';
import type { Study } from '../model/study.js';
import { CONSTANT, isRare, USED } from '../model/variant-state.js';
import type { ScreenedTrait, TestedSet } from '../screen/set-stages.js';
import { pColumns } from '../test/test-columns.js';
import { traitResult } from '../test/trait-result.js';
import { combineLogPs, statisticsOf } from './distinct-subsets.js';
import { type MaskedTrait, maskNames } from './mask-job.js';

/** A set's screening as it would have been for these variants alone. What was filtered stays the whole set's. */
function narrowed(
  set: TestedSet,
  whole: ScreenedTrait,
  states: Uint8Array,
  failure: string | undefined,
): ScreenedTrait {
  const { z } = whole;
  let [used, collapsed, lead] = [0, 0, -1];
  for (let row = 0; row < states.length; row++) {
    if (states[row] < CONSTANT) used++;
    if (isRare(states[row])) collapsed++;
    if (states[row] === USED && (lead < 0 || Math.fround(Math.abs(z[row])) > Math.fround(Math.abs(z[lead]))))
      lead = row;
  }
  const name = set.labels.get(lead)?.name;
  const counts = { ...whole.counts, used, collapsed };
  return {
    ...whole,
    states,
    failure,
    counts,
    lead: name === undefined ? undefined : { name, z: z[lead] },
    dropped: {},
  };
}

const printable = (alleles: number): number => Math.round(1e4 * alleles) / 1e4;

/** Each statistic's Cauchy combination over these rows. One that a mask lacked the memory for has none. */
function combinedCells(rows: readonly ResultRow[], settings: Settings): Record<string, Cell> {
  const cells: Record<string, Cell> = {};
  const refused = rows.filter(({ status }) => asksForMemory(status));
  for (const { name, type } of pColumns(settings)) {
    if (type === 'integer') cells[name] = rows.length > 0 ? Math.max(...rows.map((row) => Number(row[name]))) : null;
    if (type !== 'p') continue;
    const logPs = rows.map((row) => -Math.LN10 * Number(row[`mlog10${name}`] ?? Number.NaN));
    const isKnown = !/_(min|max)$/.test(name) && refused.every((row) => row[name] !== null);
    setP(cells, name.slice('p_'.length), isKnown ? combineLogPs(logPs) : undefined);
  }
  return cells;
}

function combinedResult(
  set: TestedSet,
  study: Study,
  traitIndex: number,
  results: readonly SetResult[],
  allVariants: boolean,
): SetResult {
  const whole = set.traits[traitIndex];
  const masked = set.masked?.[traitIndex];
  if (!masked) {
    const result = traitResult(set, study, traitIndex, whole, undefined, allVariants);
    return {
      ...result,
      row: {
        ...result.row,
        mac: null,
        mask: COMBINED,
        best_mask: null,
        control: 0,
        ...followUpCells(undefined, study.settings),
      },
    };
  }
  const unite = (masks: MaskedTrait['masks']): Uint8Array =>
    whole.states.map((_, row) => masks.reduce((least, { states }) => Math.min(least, states[row]), CONSTANT));
  const states = unite(masked.masks.filter(({ isCombined }) => isCombined));
  const rows = results.filter((_, at) => masked.masks[at].isCombined).map(({ row }) => row);
  const cells = combinedCells(rows, study.settings);
  const widest = rows.reduce((most, row) => (row.n_variants > most.n_variants ? row : most));
  const isWhole = statisticsOf(study.settings).every((name) => cells[`p_${name}`] !== null);
  const best = results[masked.best]?.row;
  const plain = traitResult(set, study, traitIndex, narrowed(set, whole, states, undefined), undefined, false);
  const row = {
    ...plain.row,
    ...cells,
    n_selected: null,
    n_splits: null,
    lead_variant: best?.lead_variant ?? null,
    status: isWhole ? 'ok' : (rows.find(({ status }) => asksForMemory(status)) ?? widest).status,
    mac: printable(masked.alleles.reduce((sum, alleles, at) => (states[at] < CONSTANT ? sum + alleles : sum), 0)),
    mask: COMBINED,
    best_mask: best?.mask ?? null,
    control: 0,
    ...followUpCells(masked.followUp, study.settings),
  };
  const most = allVariants ? undefined : variantsDescribed(row);
  const variants = memberRows(set, traitIndex, row, unite(masked.masks), masked.followUp, [], most);
  const isFilled = results.some(({ dropped }) => dropped?.[FILLED_SETS]);
  return { ...plain, row, variants, dropped: isFilled ? { ...whole.dropped, [FILLED_SETS]: 1 } : whole.dropped };
}

/** One trait's results for a set with masks: each mask's, then the combined one. */
export function maskResults(set: TestedSet, study: Study, traitIndex: number, allVariants: boolean): SetResult[] {
  const { settings } = study;
  const whole = set.traits[traitIndex];
  const results = maskNames(set.masks?.masks ?? [], settings.masks).map(({ name: mask, isControl }, at): SetResult => {
    const own = set.masked?.[traitIndex]?.masks[at];
    const [failure, tested] =
      typeof own?.tested === 'object' ? [undefined, own.tested] : [own?.tested ?? whole.failure];
    const screened = narrowed(set, whole, own?.states ?? new Uint8Array(0), failure);
    // The combined row lists every variant, so a mask lists only what its splits selected.
    const result = traitResult(set, study, traitIndex, screened, tested, allVariants, settings.doubleCauchy);
    const row = {
      ...result.row,
      mac: own ? printable(own.alleles) : null,
      mask,
      best_mask: null,
      control: Number(isControl),
      ...followUpCells(own?.followUp, settings),
    };
    const selected = result.variants.map((variant) => ({ ...variant, mask }));
    return {
      ...result,
      row,
      splits: result.splits.map((split) => ({ ...split, mask })),
      variants: own?.followUp ? memberRows(set, traitIndex, row, own.states, own.followUp, selected) : selected,
    };
  });
  return [...results, combinedResult(set, study, traitIndex, results, allVariants)];
}
