import { ConditionalSquares } from './conditional-squares.js';
import { twoSidedNormalQuantile } from './normal.js';
import { type FormLaw, Spectrum } from './quadratic-form.js';

/** The null law of (1 − ρ) Σ u_j² + ρ (Σ u_j)², as the falling weights of a χ²₁ mixture. */
export interface Blend {
  readonly rho: number;
  readonly spectrum: Float64Array;
}

/** A blend rejects where Σ u_j² exceeds intercept − slope × b², with b the standardised burden score. */
interface Boundary {
  readonly intercept: number;
  readonly slope: number;
}

/** For each panel of the integral, as a share of the least p. */
const TOLERANCE = 2e-5;
const MAX_HALVINGS = 16;
const NORMAL_SCORES: FormLaw = { tail: 'contour', freedom: Number.POSITIVE_INFINITY };
const LOG_HALF_NORMAL_PEAK = 0.5 * Math.log(2 / Math.PI);

/**
 * ln P(the least p of the blends and of the burden test is at most e^logLeastP), for normal scores u, to about four
 * digits at any depth. The first blend has ρ = 0, and `givenSum` is the spectrum of u's covariance given Σ u_j.
 *
 * Given the burden score b, some blend rejects exactly when Σ u_j² passes the lowest of their boundaries. So p is the
 * burden test's own share, plus the integral of that conditional tail over the values of b that it accepts.
 */
export function logLeastPTail(
  logLeastP: number,
  blends: readonly Blend[],
  givenSum: Float64Array,
  sumVariance: number,
): number {
  const { spectrum } = blends[0];
  // Where the sum determines every score, all blends are one test. Near p = 1 the integral could add nothing.
  if (givenSum[0] <= 1e-11 * spectrum[0] || logLeastP > -1e-6 || !Number.isFinite(logLeastP)) return logLeastP;
  const edge = twoSidedNormalQuantile(logLeastP);
  const boundaries = blends.map(({ rho, spectrum }) => ({
    intercept: mixtureQuantile(edge, spectrum) / (1 - rho),
    slope: (rho * sumVariance) / (1 - rho),
  }));
  const squares = new ConditionalSquares(spectrum, givenSum);
  const share = (b: number): number => {
    const logDensity = LOG_HALF_NORMAL_PEAK - (b * b) / 2 - logLeastP;
    const lowest = Math.min(...boundaries.map(({ intercept, slope }) => intercept - slope * b * b));
    return Math.exp(logDensity + squares.logTail(lowest, b, -logDensity - 20));
  };

  // The integrand's peaks narrow towards the edge; in the angle arccos(b / edge) all are about 1 / edge wide.
  const panels = Math.ceil(edge / 2) + 1;
  const cuts = Array.from({ length: panels + 1 }, (_, at) => edge * Math.sin((Math.PI * at) / (2 * panels)));
  cuts.push(...corners(boundaries).filter((b) => b < edge));
  cuts.sort((left, right) => left - right);
  const heights = cuts.map(share);
  let multiple = 1;
  for (let at = 1; at < cuts.length; at++) {
    const [from, to] = [cuts[at - 1], cuts[at]];
    multiple += simpson(share, from, to, [heights[at - 1], share((from + to) / 2), heights[at]], MAX_HALVINGS);
  }
  return Math.min(0, logLeastP + Math.log(multiple));
}

/** The values of b at which another boundary becomes the lowest. Slopes rise along the list. */
function corners(boundaries: readonly Boundary[]): number[] {
  const found: number[] = [];
  for (let current = 0; current + 1 < boundaries.length; ) {
    const { intercept, slope } = boundaries[current];
    const crossings = boundaries.slice(current + 1).map((next) => (next.intercept - intercept) / (next.slope - slope));
    const first = Math.min(...crossings);
    if (first > 0) found.push(Math.sqrt(first));
    current += 1 + Math.max(0, crossings.indexOf(first));
  }
  return found;
}

/** Adaptive Simpson's rule, given the integrand at both ends and the middle. */
function simpson(
  integrand: (x: number) => number,
  from: number,
  to: number,
  [start, centre, end]: readonly number[],
  halvings: number,
): number {
  const middle = (from + to) / 2;
  const left = integrand((from + middle) / 2);
  const right = integrand((middle + to) / 2);
  const coarse = ((to - from) * (start + 4 * centre + end)) / 6;
  const fine = ((to - from) * (start + 4 * left + 2 * centre + 4 * right + end)) / 12;
  if (halvings === 0 || !(Math.abs(fine - coarse) > 5 * TOLERANCE)) return fine + (fine - coarse) / 15;
  return (
    simpson(integrand, from, middle, [start, left, centre], halvings - 1) +
    simpson(integrand, middle, to, [centre, right, end], halvings - 1)
  );
}

/** The point with the same tail as |Z| has at z. */
function mixtureQuantile(z: number, weights: Float64Array): number {
  // On the scales of √t and of normal quantiles the tail is nearly a line, so secants converge in a few steps.
  const spectrum = Spectrum.of(weights);
  const miss = (root: number): number => twoSidedNormalQuantile(spectrum.logTail(root * root, NORMAL_SCORES)) - z;
  const total = weights.reduce((sum, weight) => sum + weight);
  let low = z * Math.sqrt(weights[0]);
  let high = Math.sqrt(total) + (z + 1) * Math.sqrt(weights[0]);
  let root = Math.sqrt(low * low + total - weights[0]);
  let [previous, previousMiss] = [high, miss(high)];
  for (let attempt = 0; attempt < 100; attempt++) {
    const rootMiss = miss(root);
    if (Math.abs(rootMiss) * (1 + z) < 1e-6 * Math.min(1, z)) break;
    if (rootMiss > 0) high = root;
    else low = root;
    const secant = root - (rootMiss * (root - previous)) / (rootMiss - previousMiss);
    [previous, previousMiss] = [root, rootMiss];
    root = secant > low && secant < high ? secant : (low + high) / 2;
  }
  return root * root;
}
