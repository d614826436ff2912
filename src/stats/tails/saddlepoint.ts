import { logNormalTail } from './normal.js';

/**
 * The null law of a score Σ g_i (y_i − μ_i), with each y_i Bernoulli or Poisson. Samples come in kinds: `copies[i]` of
 * them have the coefficient `coefficients[i]` and the mean `means[i]`. A normal term stands for what these leave out.
 */
export interface ScoreLaw {
  readonly family: 'binomial' | 'poisson';
  readonly coefficients: Float64Array;
  readonly means: Float64Array;
  readonly copies: Float64Array;
  readonly normalVariance: number;
}

/** While |t g| stays below this, eight cumulants give a sample's term to about 1e-5 of its size. */
const SERIES_REACH = 0.8;
const INVERSE_FACTORIALS = [1, 1, 1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 720, 1 / 5040, 1 / 40320];
/** exp() would overflow beyond this t g. */
const LARGEST_EXPONENT = 600;

/** A tail whose logarithm is this far below the other's changes no digit of their sum. */
const NEGLIGIBLE_TAIL = 30;

/** A cumulant generating function, with its first two derivatives at the point last evaluated. */
export interface CumulantFunction {
  readonly value: number;
  readonly slope: number;
  readonly curvature: number;
  evaluate(t: number): void;
}

type Within = (t: number) => CumulantFunction;

/** The cumulant generating function for |t| up to `reach`. Most samples enter by their cumulants, summed once. */
class Cumulants implements CumulantFunction {
  value = 0;
  slope = 0;
  curvature = 0;
  private readonly sums: number[];
  private readonly exact: number[] = [];

  constructor(
    private readonly law: ScoreLaw,
    readonly reach: number,
  ) {
    const { coefficients, means, copies } = law;
    const bernoulli = law.family === 'binomial';
    let k2 = law.normalVariance;
    let k3 = 0;
    let k4 = 0;
    let k5 = 0;
    let k6 = 0;
    let k7 = 0;
    let k8 = 0;
    for (let at = 0; at < coefficients.length; at++) {
      const g = coefficients[at];
      if (Math.abs(g) * reach > SERIES_REACH) {
        this.exact.push(at);
        continue;
      }
      const mean = means[at];
      // Every cumulant of a Poisson variable is its mean, which these formulas give at w = 0.
      const w = bernoulli ? mean * (1 - mean) : 0;
      const square = g * g;
      const odd = bernoulli ? g * (1 - 2 * mean) : g;
      const second = copies[at] * (bernoulli ? w : mean) * square;
      const fourth = second * square;
      const sixth = fourth * square;
      k2 += second;
      k3 += second * odd;
      k4 += fourth * (1 - 6 * w);
      k5 += fourth * odd * (1 - 12 * w);
      k6 += sixth * (1 - w * (30 - 120 * w));
      k7 += sixth * odd * (1 - w * (60 - 360 * w));
      k8 += sixth * square * (1 - w * (126 - w * (1680 - 5040 * w)));
    }
    this.sums = [0, 0, k2, k3, k4, k5, k6, k7, k8];
  }

  evaluate(t: number): void {
    const { coefficients, means, copies, family } = this.law;
    let value = 0;
    let slope = 0;
    let curvature = 0;
    for (let order = 2, power = 1; order <= 8; order++, power *= t) {
      const term = this.sums[order] * power;
      value += term * t * t * INVERSE_FACTORIALS[order];
      slope += term * t * INVERSE_FACTORIALS[order - 1];
      curvature += term * INVERSE_FACTORIALS[order - 2];
    }
    const bernoulli = family === 'binomial';
    const { exact } = this;
    // One logarithm serves many samples.
    let product = 1;
    for (let place = 0; place < exact.length; place++) {
      const at = exact[place];
      const g = coefficients[at];
      const mean = means[at];
      const count = copies[at];
      const raised = mean * Math.exp(t * g);
      const total = bernoulli ? 1 - mean + raised : 1;
      const inverse = 1 / total;
      const tilted = raised * inverse;
      value -= count * t * g * mean;
      slope += count * g * (tilted - mean);
      curvature += count * g * g * (bernoulli ? tilted * (1 - mean) * inverse : tilted);
      if (!bernoulli) value += count * (raised - mean);
      else if (count === 1 && product < 1e30 && product > 1e-30) product *= total;
      else {
        value += count * Math.log(total) + Math.log(product);
        product = 1;
      }
    }
    value += Math.log(product);
    this.value = value;
    this.slope = slope;
    this.curvature = curvature;
  }
}

/** ln P(S ≥ score) for a positive score, and ln P(S ≤ score) for a negative one. Below `negligible` it is only a bound. */
function logTail(score: number, start: number, limit: number, within: Within, negligible: number): number {
  const sign = Math.sign(score);
  let low = 0;
  let high = Number.POSITIVE_INFINITY;
  for (let step = 0, t = start; ; step++) {
    const at = within(t);
    at.evaluate(sign * t);
    const excess = sign * (at.slope - score);
    const exponent = at.value - sign * t * score;
    // No saddle point exists at or beyond the end of the score's range. Chernoff's bound tends to the exact p there.
    if ((excess < 0 && t >= limit) || step === 200 || exponent < negligible) return Math.min(0, exponent);
    if (excess * excess < 1e-12 * at.curvature) {
      const w = Math.sqrt(-2 * exponent);
      const adjusted = w + Math.log((t * Math.sqrt(at.curvature)) / w) / w;
      return Math.min(exponent, logNormalTail(adjusted));
    }
    if (excess < 0) low = t;
    else high = t;
    const next = Math.min(t - excess / at.curvature, 2 * t, limit);
    t = next > low && next < high ? next : Math.min((low + high) / 2, 2 * t, limit);
  }
}

/** ln P(|S| ≥ |score|) by Barndorff-Nielsen's formula. Each saddle point is sought from `start`, and up to `limit`. */
export function logTwoSidedSaddlepoint(score: number, start: number, limit: number, within: Within): number {
  const own = logTail(score, start, limit, within, Number.NEGATIVE_INFINITY);
  const opposite = logTail(-score, start, limit, within, own - NEGLIGIBLE_TAIL);
  const larger = Math.max(own, opposite);
  return Math.min(0, larger + Math.log1p(Math.exp(Math.min(own, opposite) - larger)));
}

/** A comparison, which nearly always fails, is several times as quick here as `Math.max`. */
export function largestSize(values: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < values.length; at++) if (Math.abs(values[at]) > largest) largest = Math.abs(values[at]);
  return largest;
}

/** ln P(|S| ≥ |score|) for a binomial or Poisson trait, as in Dey et al. (2017). Meant for |z| above 2. */
export function logSaddlepointP(score: number, variance: number, law: ScoreLaw): number {
  const size = Math.abs(score);
  const largest = largestSize(law.coefficients);
  const start = Math.min(size / variance, 3 / largest);
  let cumulants = new Cumulants(law, 1.3 * start);
  const within = (t: number): Cumulants => {
    if (t > cumulants.reach) cumulants = new Cumulants(law, 2 * t);
    return cumulants;
  };
  return logTwoSidedSaddlepoint(score, start, LARGEST_EXPONENT / largest, within);
}
