import type { ResultRow, ScanColumns, SetResult } from '../../results/scan-result.js';
import { type Cell, type Column, type Row, setP } from '../../results/table.js';
import type { SetTest } from '../../stats/set-test.js';
import { logCauchyCombination } from '../../stats/tails/cauchy.js';
import { SET_TESTS } from '../../stats/tests/registry.js';
import type { Settings } from '../model/settings.js';
import type { Study } from '../model/study.js';
import type { TestedSet, TestedSplit, TestedTrait } from '../screen/set-stages.js';

const TOP_VARIANTS = 10;

const columnsOf = (type: Column['type'], ...names: string[]): Column[] => names.map((name) => ({ name, type }));
const testColumns = (name: string): Column[] => [
  ...columnsOf('p', `p_${name}`),
  ...columnsOf('real', `mlog10p_${name}`),
];
const testsOf = (settings: Settings): SetTest[] =>
  settings.wholeSampleTests.map((name) => SET_TESTS.get(name) as SetTest);

export function scanColumns(settings: Settings): ScanColumns {
  const { doubleCauchy, gammas, repeats } = settings;
  const powers = columnsOf('p', ...gammas.map((gamma) => `p_t${gamma}`));
  const range = repeats > 1 ? columnsOf('p', 'p_dc_min', 'p_dc_max') : [];
  const others = testsOf(settings).flatMap(({ statistics: [name, ...parts], resamples }) => [
    ...testColumns(name),
    ...columnsOf('p', ...parts.map((part) => `p_${part}`)),
    ...(resamples ? columnsOf('integer', `draws_${name}`, `at_floor_${name}`) : []),
  ]);
  return {
    results: [
      ...columnsOf('text', 'set', 'trait', 'chrom'),
      ...columnsOf('integer', 'start', 'end', 'n', 'n_variants', 'n_selected'),
      ...(doubleCauchy ? [...testColumns('dc'), ...powers, ...range] : []),
      ...others,
      ...columnsOf('text', 'lead_variant', 'status'),
      ...columnsOf('integer', 'n_absent', 'n_filtered', 'n_constant', 'n_collapsed', 'n_splits'),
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

/** The median of p-values given as ln p. */
function logMedian(logPs: readonly number[]): number | undefined {
  if (logPs.length === 0 || logPs.some(Number.isNaN)) return undefined;
  const sorted = logPs.toSorted((a, b) => a - b);
  const low = sorted[(sorted.length - 1) >> 1];
  const high = sorted[sorted.length >> 1];
  return high + Math.log((1 + Math.exp(low - high)) / 2);
}

/** Both Cauchy steps for each repeat, and the median over repeats. */
function addDoubleCauchy(
  cells: Record<string, Cell>,
  splits: readonly TestedSplit[],
  { gammas, repeats }: Settings,
): void {
  const perRepeat = splits.length / repeats;
  const overall: number[] = [];
  const byPower = gammas.map((): number[] => []);
  for (let first = 0; first < splits.length; first += perRepeat) {
    const table = splits
      .slice(first, first + perRepeat)
      .map(({ logPs }) => logPs)
      .filter((logPs) => logPs !== undefined);
    if (table.length === 0) continue;
    overall.push(logCauchyCombination(([] as number[]).concat(...table)));
    for (const [at, combined] of byPower.entries())
      combined.push(logCauchyCombination(table.map((logPs) => logPs[at])));
  }
  setP(cells, 'dc', logMedian(overall));
  for (const [at, gamma] of gammas.entries()) setP(cells, `t${gamma}`, logMedian(byPower[at]));
  if (repeats === 1) return;
  setP(cells, 'dc_min', overall.length > 0 ? Math.min(...overall) : undefined);
  setP(cells, 'dc_max', overall.length > 0 ? Math.max(...overall) : undefined);
}

/** The cells of every test, and why any has no p. */
function testCells(
  tested: TestedTrait | undefined,
  settings: Settings,
): { cells: Record<string, Cell>; reasons: string[] } {
  const cells: Record<string, Cell> = {};
  const reasons: string[] = [];
  const alone = Number(settings.doubleCauchy) + settings.wholeSampleTests.length === 1;
  const explain = (name: string, reason: string | undefined): void => {
    if (cells[`p_${name}`] === null) reasons.push(`${alone ? '' : `${name}: `}${reason ?? 'p could not be computed'}`);
  };
  if (settings.doubleCauchy) {
    const splits = tested && !tested.failure ? tested.splits : [];
    addDoubleCauchy(cells, splits, settings);
    explain(
      'dc',
      tested?.failure ?? (splits.some(({ logPs }) => logPs) ? undefined : 'no split has a variant to test'),
    );
  }
  testsOf(settings).forEach(({ statistics, resamples }, at) => {
    const outcome = tested?.outcomes[at] ?? 'no variant varies';
    const { logP = [], resampling = undefined } = typeof outcome === 'string' ? {} : outcome;
    for (const [part, name] of statistics.entries()) setP(cells, name, logP[part]);
    if (resamples) {
      cells[`draws_${statistics[0]}`] = resampling?.draws ?? null;
      cells[`at_floor_${statistics[0]}`] = resampling ? Number(resampling.atFloor) : null;
    }
    explain(statistics[0], typeof outcome === 'string' ? outcome : undefined);
  });
  return { cells, reasons };
}

const mergedName = (count: number): string => `collapsed:${count}`;

function variantRows(set: TestedSet, traitIndex: number, trait: string, all: boolean): Row[] {
  const tested = set.tests[traitIndex];
  if (!tested) return [];
  const { times, weightSums } = tested.usage;
  const { z, counts } = set.traits[traitIndex];
  const ranked: number[] = [];
  for (let row = 0; row < times.length; row++) if (times[row] > 0) ranked.push(row);
  ranked.sort((a, b) => Math.fround(Math.abs(weightSums[b])) - Math.fround(Math.abs(weightSums[a])) || a - b);
  return (all ? ranked : ranked.slice(0, TOP_VARIANTS)).map((row) => {
    const label = set.labels.get(row);
    const merged = row === set.keys.index.length;
    return {
      set: set.name,
      trait,
      variant: merged ? mergedName(counts.collapsed) : (label?.name ?? null),
      chrom: label?.chrom ?? null,
      pos: label?.pos || null,
      ref: label?.ref ?? null,
      alt: label?.alt ?? null,
      times_selected: times[row],
      mean_weight: weightSums[row] / times[row],
      z: merged ? (tested.mergedZ ?? null) : z[row],
    };
  });
}

export function setResults(set: TestedSet, study: Study, allVariants: boolean): SetResult[] {
  const { settings } = study;
  const powers = settings.gammas.map((gamma) => `t${gamma}`);
  return study.traits.map((own, traitIndex) => {
    const { failure, counts, lead, dropped } = set.traits[traitIndex];
    const tested = set.tests[traitIndex];
    const splits = tested?.splits ?? [];
    const { cells, reasons } = testCells(tested, settings);
    const mergedLeads = tested?.mergedZ !== undefined && (!lead || Math.abs(tested.mergedZ) > Math.abs(lead.z));
    const row: ResultRow = {
      set: set.name,
      trait: own.name,
      chrom: set.chrom,
      start: set.start,
      end: set.end,
      n: 'failure' in own ? null : own.samples.length,
      n_variants: counts.used,
      n_selected: settings.doubleCauchy ? splits.reduce((most, { selected }) => Math.max(most, selected), 0) : null,
      ...cells,
      lead_variant: mergedLeads ? mergedName(counts.collapsed) : (lead?.name ?? null),
      status: failure ?? (reasons.join('; ') || 'ok'),
      n_absent: set.absent,
      n_filtered: counts.filtered,
      n_constant: counts.constant,
      n_collapsed: counts.collapsed,
      n_splits: settings.doubleCauchy ? splits.filter(({ logPs }) => logPs).length : null,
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
      variants: variantRows(set, traitIndex, own.name, allVariants),
      dropped,
    };
  });
}
