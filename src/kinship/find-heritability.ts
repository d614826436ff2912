/** The restricted likelihood's slope at some heritability, and its average information. */
export interface Slope {
  readonly slope: number;
  readonly information: number;
}

const TOLERANCE = 1e-6;
const MOST_STEPS = 60;

/**
 * The heritability from 0 to `highest` at which the likelihood stops rising, by a Newton step and then secants, kept within
 * a bracket. `slopeAt` gives undefined where the model does not exist, and its last call is at the value returned.
 */
export async function findHeritability(
  slopeAt: (heritability: number) => Promise<Slope | undefined>,
  start: number,
  highest: number,
): Promise<{ heritability: number; information: number; isAtBound: boolean } | undefined> {
  /** The greatest value known to be too low, and the least known to be too high. */
  let low: number | undefined;
  let high: number | undefined;
  let failedAt: number | undefined;
  let previous: { heritability: number; slope: number } | undefined;
  for (let step = 0, heritability = start; step < MOST_STEPS; step++) {
    const found = await slopeAt(heritability);
    let next = Number.NaN;
    if (found && Number.isFinite(found.slope)) {
      const { slope, information } = found;
      const isAtBound =
        slope > 0 ? heritability >= highest || (failedAt ?? 2) - heritability < 1e-3 : heritability === 0;
      const secant = previous ? (previous.slope - slope) / (heritability - previous.heritability) : 0;
      const change = slope / (secant > 0 ? secant : information);
      if (slope > 0) low = heritability;
      else high = heritability;
      const isSettled = Math.abs(change) < TOLERANCE || (high ?? 2) - (low ?? -1) < TOLERANCE;
      if (isAtBound || isSettled) return { heritability, information, isAtBound };
      previous = { heritability, slope };
      next = Math.min(highest, Math.max(0, heritability + change));
    } else {
      if (heritability === 0) return undefined;
      failedAt = heritability;
      high = heritability;
    }
    const isInside = next > (low ?? -1) && next < (high ?? 2);
    heritability = isInside ? next : ((low ?? 0) + (high ?? highest)) / 2;
  }
  return undefined;
}
