// A reference panel gives the correlation of a GWAS's scores only roughly. Tests that invert it allow for that here.

/** From this r², two scores that disagree show a fault in the data more often than two effects that cancel. */
export const HIGH_LD = 0.6;

/**
 * How far a variant's correlations may fall short of the panel's, as a share of them: by one discordant allele among
 * its minor ones, by the panel's sampling error, and by the share of the GWAS's samples that it lacks.
 */
export function doubtOf(minorCount: number, panelSize: number, shortfall: number): number {
  return 1 / Math.max(1, minorCount) + 3 / panelSize + (1 - Math.sqrt(1 - shortfall));
}
