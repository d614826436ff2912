import { numberOrNull } from '../results/cells.js';
import type { TopSet } from '../results/run-record.js';
import type { Row } from '../results/table.js';
import { findingOf } from './findings.js';
import type { DrivingVariant, SetDetail, TraitResults } from './report-data.js';
import { scoreOf, textOf } from './row-cells.js';

/** How far a −log₁₀ p may move when a spreadsheet saves its p with three digits. */
const ROUNDING = 0.005;

function drivingVariant(row: Row): DrivingVariant {
  return {
    name: textOf(row.variant),
    chromosome: textOf(row.chrom),
    position: numberOrNull(row.pos),
    alleles: row.ref || row.alt ? `${row.ref ?? '?'} / ${row.alt ?? '?'}` : '',
    timesSelected: numberOrNull(row.times_selected),
    meanWeight: numberOrNull(row.mean_weight),
    z: numberOrNull(row.z),
    category: textOf(row.category) || undefined,
    copies: numberOrNull(row.mac) ?? undefined,
    without: scoreOf(row, 'without') ?? undefined,
  };
}

function setDetail({ splits, variants, genes = [] }: TopSet): SetDetail {
  const statistics = Object.keys(splits[0] ?? {}).flatMap((name) => /^p_(.+)/.exec(name)?.[1] ?? []);
  return {
    splits: statistics.map((statistic) => ({ statistic, scores: splits.map((split) => scoreOf(split, statistic)) })),
    variants: variants.map(drivingVariant),
    genes: genes.map((row) => ({
      name: textOf(row.gene),
      score: scoreOf(row, 'gene'),
      variants: numberOrNull(row.n_variants),
    })),
  };
}

/**
 * Gives the top sets of a run's record to their rows. If one of them has another p there, the record is of another run:
 * then nothing is attached, and the answer is false.
 */
export function attachDetails(
  traits: readonly TraitResults[],
  tests: readonly string[],
  topSets: readonly TopSet[],
): boolean {
  const found = topSets.flatMap((top) => {
    const trait = traits.find(({ name }) => name === top.trait);
    const row = trait?.set.indexOf(top.set) ?? -1;
    return trait && row >= 0 ? [{ top, trait, row }] : [];
  });
  const agree = found.every(({ top, trait, row }) =>
    tests.every((test) => Math.abs((scoreOf(top.row, test) ?? -1) - (trait.scores[test][row] ?? -1)) <= ROUNDING),
  );
  if (!agree || (found.length === 0 && topSets.length > 0)) return false;
  for (const { top, trait, row } of found) {
    trait.details[row] = setDetail(top);
    // The record has the masks in their own order, even if the file was sorted or cut.
    trait.findings[row] = findingOf(top.row, top.masks ?? [], tests);
  }
  return true;
}
