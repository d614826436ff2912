import { type CumulantFunction, logTwoSidedSaddlepoint } from './saddlepoint.js';

/** Standardised residuals in bins: for each, its share of them, its mean and the variance within it. */
export type ResidualBins = Float64Array;

export const BIN_VALUES = 3;
/** Coefficients within a 64th of their range count as equal. */
const COEFFICIENT_BINS = 64;
const LARGEST_EXPONENT = 600;

/** The null law of a score Σ c_i e_i whose e_i are drawn from the residuals. `copies[i]` samples have `coefficients[i]`. */
export interface ResidualScoreLaw {
  readonly bins: ResidualBins;
  readonly coefficients: Float64Array;
  readonly copies: Float64Array;
}

class ResidualCumulants implements CumulantFunction {
  value = 0;
  slope = 0;
  curvature = 0;
  readonly largest: number;
  private readonly kinds: { coefficient: number; copies: number }[] = [];
  /** What the kinds leave of the variance. */
  private readonly normalVariance: number;
  private readonly bins: ResidualBins;

  constructor({ bins, coefficients, copies }: ResidualScoreLaw, variance: number) {
    this.bins = bins;
    this.largest = coefficients.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const counts = new Float64Array(COEFFICIENT_BINS + 1);
    const sums = new Float64Array(COEFFICIENT_BINS + 1);
    // The offset keeps whole ratios of coefficients, which genotypes often give, off the bins' edges.
    const perUnit = (COEFFICIENT_BINS / 2 - 0.137) / this.largest;
    for (let at = 0; at < coefficients.length; at++) {
      const bin = Math.round(coefficients[at] * perUnit) + COEFFICIENT_BINS / 2;
      counts[bin] += copies[at];
      sums[bin] += copies[at] * coefficients[at];
    }
    let rest = variance;
    counts.forEach((count, bin) => {
      if (count === 0) return;
      this.kinds.push({ coefficient: sums[bin] / count, copies: count });
      rest -= sums[bin] ** 2 / count;
    });
    this.normalVariance = rest > 1e-10 * variance ? rest : 0;
  }

  evaluate(t: number): void {
    const { bins } = this;
    this.value = (this.normalVariance * t * t) / 2;
    this.slope = this.normalVariance * t;
    this.curvature = this.normalVariance;
    for (const { coefficient, copies } of this.kinds) {
      const u = t * coefficient;
      let top = Number.NEGATIVE_INFINITY;
      for (let at = 0; at < bins.length; at += BIN_VALUES)
        top = Math.max(top, u * (bins[at + 1] + (u * bins[at + 2]) / 2));
      let total = 0;
      let first = 0;
      let second = 0;
      for (let at = 0; at < bins.length; at += BIN_VALUES) {
        const term = bins[at] * Math.exp(u * (bins[at + 1] + (u * bins[at + 2]) / 2) - top);
        const tilted = bins[at + 1] + u * bins[at + 2];
        total += term;
        first += term * tilted;
        second += term * (tilted * tilted + bins[at + 2]);
      }
      this.value += copies * (top + Math.log(total));
      this.slope += (copies * coefficient * first) / total;
      this.curvature += copies * coefficient ** 2 * Math.max(0, second / total - (first / total) ** 2);
    }
  }
}

/** ln P(|S| ≥ |score|), with the cumulant function of the residuals themselves (Bi et al. 2020). Meant for |z| above 2. */
export function logResidualSaddlepointP(score: number, variance: number, law: ResidualScoreLaw): number {
  const cumulants = new ResidualCumulants(law, variance);
  const start = Math.min(Math.abs(score) / variance, 0.5 / cumulants.largest);
  return logTwoSidedSaddlepoint(score, start, LARGEST_EXPONENT / cumulants.largest, () => cumulants);
}
