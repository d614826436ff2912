import { UntestableError } from '../../../errors.js';
import type { PanelFit, SetData } from '../../set-test.js';

// A reference panel gives the correlation of a GWAS's scores only roughly. Tests that invert it allow for that here.
// The study `panel` of test/validation measures the result.

/** From this r², two scores that disagree show a fault in the data more often than two effects that cancel. */
export const HIGH_LD = 0.6;

/**
 * How far a variant's correlations may fall short of the panel's, as a share of them: by one discordant allele among
 * its minor ones, by the panel's sampling error, and by the share of the GWAS's samples that it lacks.
 */
export function doubtOf(minorCount: number, panelSize: number, shortfall: number): number {
  return 1 / Math.max(1, minorCount) + 4 / panelSize + (1 - Math.sqrt(1 - shortfall));
}

/** For a test that inverts the correlation: the panel, if there is one and it fits. */
export function fittingPanel({ panel }: SetData): PanelFit | undefined {
  if (panel?.misfits) throw new UntestableError('the panel does not fit the GWAS');
  return panel;
}

/** Drift changes LD as much as a sample of 1/(4 Fst) people does. */
const DRIFT_PER_PERSON = 4;

export function doubtsOf({ samples, shortfalls, drift }: PanelFit, frequency: Float64Array): Float64Array {
  const people = 1 / (1 / samples + DRIFT_PER_PERSON * drift);
  return shortfalls.map((shortfall, at) => doubtOf(2 * samples * frequency[at], people, shortfall));
}

/** The 2-d.f. statistic of a pair whose |r| may be smaller by the share `doubt`, which widens only their contrast. */
export function doubtedPairSquares(first: number, second: number, r: number, doubt: number): number {
  const [size, aligned] = [Math.abs(r), r < 0 ? -second : second];
  return (first + aligned) ** 2 / (2 + 2 * size) + (first - aligned) ** 2 / (2 - 2 * size * Math.max(0, 1 - doubt));
}

/**
 * zᵀ(C + I)⁻¹z, brought back to the law that the panel's C gives it. With d = tr C(C + I)⁻¹ from n people, a z from outside
 * the panel has the mean d/(1 − d/n) and not d, as in generalised cross-validation (Golub, Heath and Wahba 1979). The
 * further powers of 1 − d/n, for uneven leverages and for the wider spread, were set by simulation.
 */
export function ridgeOutOfSample(form: number, freedom: number, { samples, shortfalls, drift }: PanelFit): number {
  const used = freedom / samples;
  // A score from part of the samples has noise of its own, which lies mostly where C has no variance.
  const lacking = shortfalls.reduce((sum, shortfall) => sum + shortfall, 0);
  const ownNoise =
    lacking * Math.max(0, 1 - (2 * freedom) / shortfalls.length) + DRIFT_PER_PERSON * drift * freedom ** 2;
  const centred = (form * (1 - used) ** (1 + used / 2) * freedom) / (freedom + ownNoise);
  return freedom + (centred - freedom) * Math.sqrt(1 - used);
}
