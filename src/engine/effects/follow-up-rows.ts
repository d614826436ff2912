import { type Cell, type Row, setP } from '../../results/table.js';
import type { Settings } from '../model/settings.js';
import { CONSTANT, rowsWhere } from '../model/variant-state.js';
import type { TestedSet, VariantLabel } from '../screen/set-stages.js';
import { bySize, type FollowUp } from './follow-up.js';

export function followUpCells(followUp: FollowUp | undefined, settings: Settings): Record<string, Cell> {
  if (settings.masks.followUp === undefined) return {};
  return setP({ follow_up_test: followUp?.test ?? null }, 'given_lead', followUp?.givenLead);
}

/**
 * A row for each variant behind a result, collapsed or not, the greatest |z| first. Each takes its cells from `known`,
 * where it is among them, and the collapsed variant there comes last.
 */
export function memberRows(
  set: TestedSet,
  traitIndex: number,
  result: Row,
  states: Uint8Array,
  followUp: FollowUp | undefined,
  known: readonly Row[],
  most?: number,
): Row[] {
  const { z } = set.traits[traitIndex];
  const keyOf = ({ variant, pos, alt }: Row): string => `${variant}\0${pos}\0${alt}`;
  const left = new Map(known.map((row) => [keyOf(row), row]));
  const members = bySize(
    rowsWhere(states, (state) => state < CONSTANT),
    z,
  ).slice(0, most);
  const rows = members.map((row): Row => {
    const { name, chrom, pos, ref, alt } = set.labels.get(row) as VariantLabel;
    const own = { set: set.name, trait: result.trait, variant: name, chrom, pos: pos || null, ref, alt };
    const selection = left.get(keyOf(own)) ?? { times_selected: null, mean_weight: null };
    left.delete(keyOf(own));
    const masked = set.masks && {
      mask: result.mask,
      category: set.masks.categories[row],
      mac: set.masked?.[traitIndex]?.alleles[row] ?? null,
    };
    return setP({ ...selection, ...own, z: z[row], ...masked }, 'without', followUp?.without.get(row));
  });
  return [...rows, ...left.values()];
}
