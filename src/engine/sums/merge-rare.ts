import { type Merged, mergeGuarded } from '../missing/guarded-merge.js';
import { RARE_REF } from '../model/variant-state.js';
import type { SetRows } from '../test/set-rows.js';

/** One variant from several rare ones: each sample's largest minor-allele dosage. */
export function mergeRare(
  { reader, model, job }: SetRows,
  rows: readonly number[],
  states: Uint8Array,
  traits: readonly number[],
): Promise<Merged> {
  const isFlipped = (row: number): boolean => states[row] === RARE_REF;
  return mergeGuarded(reader, model.layouts[0], job.settings, { rows, isFlipped, rule: 'max', traits });
}
