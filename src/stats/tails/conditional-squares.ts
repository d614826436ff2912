const NEGLIGIBLE_WEIGHT = 1e-14;
/** A lower tail below e^this leaves an upper tail of 1. */
const LOG_UNSEEN = -18;
const CONTOUR_STEP = 0.16;
const CONTOUR = Array.from({ length: 60 }, (_, at) => {
  const x = (at + 1) * CONTOUR_STEP;
  return { cosh: Math.cosh(x), sinh: Math.sinh(x) };
});

/** The cumulant function at a real tilt, with its two derivatives. */
interface Cumulants {
  readonly value: number;
  readonly slope: number;
  readonly curvature: number;
}

/**
 * The law of Σ u_j² for a centred normal vector u, given that a linear form in u lies b standard deviations from 0.
 * With λ the spectrum of u's covariance and μ that of its covariance given the form, the cumulant function is
 *
 *     K(s) = −½ Σ ln(1 − 2sμ_k) + ½ b² (1 − Π (1 − 2sλ_k) / Π (1 − 2sμ_k)),
 *
 * so no eigenvectors are needed. It is inverted along a hyperbola through the saddle point, to about five digits.
 */
export class ConditionalSquares {
  private readonly largest: number;
  /** λ from the second on. They interlace with μ: largest ≥ given[0] ≥ others[0] ≥ given[1] ≥ … */
  private readonly others: Float64Array;
  private readonly given: Float64Array;

  /** Both spectra fall, and `given` has a positive value. */
  constructor(spectrum: Float64Array, given: Float64Array) {
    this.largest = spectrum[0];
    this.given = given
      .subarray(0, -1)
      .map((value, at) => Math.min(spectrum[at], Math.max(spectrum[at + 1], value)))
      .filter((value) => value > NEGLIGIBLE_WEIGHT * spectrum[0]);
    this.others = spectrum.slice(1, this.given.length + 1);
  }

  /** ln P(Σ u_j² > t | b), or −∞ where it is surely below `logFloor`. */
  logTail(t: number, b: number, logFloor: number): number {
    if (t <= 0) return 0;
    const shift = (b * b) / 2;
    const atZero = this.cumulants(0, shift);
    const isUpper = t >= atZero.slope;
    const pole = 0.5 / this.given[0];
    let [low, high] = isUpper ? [0, pole] : [Number.NEGATIVE_INFINITY, 0];
    const excess = t - atZero.slope;
    const normalTilt = (excess + (isUpper ? 1 : -1) * Math.sqrt(excess ** 2 + 4 * atZero.curvature)) / 2;
    let tilt = Math.min(normalTilt / atZero.curvature, 0.7 * pole);

    for (let attempt = 0; ; attempt++) {
      const { value, slope, curvature } = this.cumulants(tilt, shift);
      const logChernoff = value - tilt * t;
      if (logChernoff < (isUpper ? logFloor : LOG_UNSEEN)) return isUpper ? Number.NEGATIVE_INFINITY : 0;
      const width = 1 / Math.sqrt(curvature + 1 / (tilt * tilt));
      const gradient = slope - t - 1 / tilt;
      if (Math.abs(gradient) * width < 0.02 || attempt === 200) {
        const area = this.contourArea(t, shift, tilt, width, logChernoff);
        return isUpper ? logChernoff + Math.log(area) : Math.log1p(Math.exp(logChernoff) * area);
      }
      if (gradient > 0) high = tilt;
      else low = tilt;
      const newton = tilt - gradient * width * width;
      tilt = newton > low && newton < high ? newton : (low + high) / 2;
    }
  }

  private cumulants(tilt: number, shift: number): Cumulants {
    const { given, others, largest } = this;
    let logDeterminant = 0;
    let determinant = 1;
    let rates = 0;
    let squaredRates = 0;
    let ratio = 1;
    let ratioSlope = 0;
    let ratioCurvature = 0;
    for (let at = 0; at < given.length; at++) {
      const below = 1 - 2 * tilt * given[at];
      const above = 1 - 2 * tilt * others[at];
      const rate = (2 * given[at]) / below;
      const otherRate = (2 * others[at]) / above;
      determinant *= below;
      if (determinant > 1e100 || determinant < 1e-100) {
        logDeterminant += Math.log(determinant);
        determinant = 1;
      }
      rates += rate;
      squaredRates += rate * rate;
      ratio *= above / below;
      ratioSlope += rate - otherRate;
      ratioCurvature += (rate - otherRate) * (rate + otherRate);
    }
    const lead = 1 - 2 * tilt * largest;
    const bend = 4 * largest * ratioSlope - lead * (ratioSlope * ratioSlope + ratioCurvature);
    return {
      value: -0.5 * (logDeterminant + Math.log(determinant)) + shift * (1 - lead * ratio),
      slope: 0.5 * rates + shift * ratio * (2 * largest - lead * ratioSlope),
      curvature: 0.5 * squaredRates + shift * ratio * Math.max(0, bend),
    };
  }

  /** (1/π) Im ∫ exp(K(s) − st − logPeak) ds / s along the upper half of the contour, by the trapezoidal rule. */
  private contourArea(t: number, shift: number, tilt: number, width: number, logPeak: number): number {
    const { given, others, largest } = this;
    let area = (0.5 * width) / tilt;
    for (const { cosh, sinh } of CONTOUR) {
      const x = tilt + 0.5 * width * (cosh - 1);
      const y = width * sinh;
      let aboveRe = 1 - 2 * x * largest;
      let aboveIm = -2 * y * largest;
      let belowRe = 1;
      let belowIm = 0;
      let logScale = 0;
      let turns = 0;
      for (let at = 0; at < given.length; at++) {
        const otherRe = 1 - 2 * x * others[at];
        const otherIm = -2 * y * others[at];
        const nextAboveRe = aboveRe * otherRe - aboveIm * otherIm;
        aboveIm = aboveRe * otherIm + aboveIm * otherRe;
        aboveRe = nextAboveRe;
        const givenRe = 1 - 2 * x * given[at];
        const givenIm = -2 * y * given[at];
        const nextBelowIm = belowRe * givenIm + belowIm * givenRe;
        belowRe = belowRe * givenRe - belowIm * givenIm;
        // Each factor turns the product clockwise by less than π; its square root needs the whole angle.
        if (belowIm < 0 && nextBelowIm >= 0) turns++;
        belowIm = nextBelowIm;
        const size = Math.abs(belowRe) + Math.abs(belowIm);
        if (size > 1e60 || size < 1e-60) {
          logScale += Math.log(size);
          aboveRe /= size;
          aboveIm /= size;
          belowRe /= size;
          belowIm /= size;
        }
      }
      const norm = belowRe * belowRe + belowIm * belowIm;
      const ratioRe = (aboveRe * belowRe + aboveIm * belowIm) / norm;
      const ratioIm = (aboveIm * belowRe - aboveRe * belowIm) / norm;
      const modulus = Math.exp(-0.25 * Math.log(norm) - 0.5 * logScale + shift * (1 - ratioRe) - x * t - logPeak);
      const angle = Math.PI * turns - 0.5 * Math.atan2(belowIm, belowRe) - shift * ratioIm - y * t;
      const pathRe = (width * (0.5 * sinh * x + cosh * y)) / (x * x + y * y);
      const pathIm = (width * (cosh * x - 0.5 * sinh * y)) / (x * x + y * y);
      area += modulus * (Math.sin(angle) * pathRe + Math.cos(angle) * pathIm);
      if (modulus * (Math.abs(pathRe) + Math.abs(pathIm)) < 1e-6 * Math.abs(area)) break;
    }
    return (area * CONTOUR_STEP) / Math.PI;
  }
}
