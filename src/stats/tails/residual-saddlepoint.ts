import { type Cumulate, withMixtureCumulants } from '../../kernels/residual-cumulants.js';
import { pooledCopy, pooledDoubles } from '../pooled-doubles.js';
import { type CumulantFunction, largestSize, logTwoSidedSaddlepoint } from './saddlepoint.js';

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

/** Each kind's coefficient and number of samples, and what the kinds leave of the variance. */
function intoKinds({ coefficients, copies }: ResidualScoreLaw, variance: number, largest: number): [number[], number] {
  const counts = pooledDoubles(COEFFICIENT_BINS + 1);
  const sums = pooledDoubles(COEFFICIENT_BINS + 1);
  // The offset keeps whole ratios of coefficients, which genotypes often give, off the bins' edges.
  const perUnit = (COEFFICIENT_BINS / 2 - 0.137) / largest;
  for (let at = 0; at < coefficients.length; at++) {
    const bin = Math.round(coefficients[at] * perUnit) + COEFFICIENT_BINS / 2;
    counts[bin] += copies[at];
    sums[bin] += copies[at] * coefficients[at];
  }
  const kinds: number[] = [];
  let rest = variance;
  for (let bin = 0; bin <= COEFFICIENT_BINS; bin++) {
    if (counts[bin] === 0) continue;
    kinds.push(sums[bin] / counts[bin], counts[bin]);
    rest -= sums[bin] ** 2 / counts[bin];
  }
  return [kinds, rest > 1e-10 * variance ? rest : 0];
}

class ResidualCumulants implements CumulantFunction {
  value = 0;
  slope = 0;
  curvature = 0;

  constructor(
    private readonly cumulate: Cumulate,
    private readonly normalVariance: number,
  ) {}

  evaluate(t: number): void {
    const ofKinds = this.cumulate(t);
    this.value = ofKinds[0] + (this.normalVariance * t * t) / 2;
    this.slope = ofKinds[1] + this.normalVariance * t;
    this.curvature = ofKinds[2] + this.normalVariance;
  }
}

/** Independent terms: each kind's copies multiply draws from the bins, and a normal term stands for the rest. */
interface Draws {
  readonly bins: Float64Array;
  readonly kinds: number[];
  readonly normalVariance: number;
}

function kurtosisOf(bins: Float64Array): number {
  let second = 0;
  let fourth = 0;
  for (let at = 0; at < bins.length; at += BIN_VALUES) {
    const square = bins[at + 1] ** 2;
    second += bins[at] * (square + bins[at + 2]);
    fourth += bins[at] * (square * (square + 6 * bins[at + 2]) + 3 * bins[at + 2] ** 2);
  }
  return fourth / second ** 2 - 3;
}

/** The same score with the residuals held fixed, and the coefficients drawn. */
function exchanged({ bins, kinds }: Draws, variance: number): Draws {
  let samples = 0;
  let sum = 0;
  let squares = 0;
  for (let at = 0; at < kinds.length; at += 2) {
    samples += kinds[at + 1];
    sum += kinds[at + 1] * kinds[at];
    squares += kinds[at + 1] * kinds[at] ** 2;
  }
  const rest = variance - squares + sum ** 2 / samples;
  const within = rest > 1e-10 * variance ? rest / variance : 0;
  const unit = Math.sqrt(variance / samples);
  const drawn: number[] = [];
  for (let at = 0; at < kinds.length; at += 2)
    drawn.push(kinds[at + 1] / samples, (kinds[at] - sum / samples) / unit, within);
  const fixed: number[] = [];
  let normalVariance = 0;
  for (let at = 0; at < bins.length; at += BIN_VALUES) {
    fixed.push(unit * bins[at + 1], samples * bins[at]);
    normalVariance += variance * bins[at] * bins[at + 2];
  }
  return { bins: pooledCopy(drawn), kinds: fixed, normalVariance };
}

/**
 * ln P(|S| ≥ |score|), with the cumulant function of the residuals themselves (Bi et al. 2020). Meant for |z| above 2.
 * Drawing with replacement lets one outlier count many times, which no permutation does. So where the residuals have
 * heavier tails than the coefficients, those are drawn instead.
 */
export function logResidualSaddlepointP(score: number, variance: number, law: ResidualScoreLaw): number {
  const [ofCoefficients, rest] = intoKinds(law, variance, largestSize(law.coefficients));
  const direct = { bins: law.bins, kinds: ofCoefficients, normalVariance: rest };
  const other = exchanged(direct, variance);
  const { bins, kinds, normalVariance } = Math.abs(kurtosisOf(other.bins)) < kurtosisOf(law.bins) ? other : direct;
  const largest = largestSize(pooledCopy(kinds.filter((_, at) => at % 2 === 0)));
  const start = Math.min(Math.abs(score) / variance, 0.5 / largest);
  return withMixtureCumulants(bins, kinds, (cumulate) => {
    const cumulants = new ResidualCumulants(cumulate, normalVariance);
    return logTwoSidedSaddlepoint(score, start, LARGEST_EXPONENT / largest, () => cumulants);
  });
}
