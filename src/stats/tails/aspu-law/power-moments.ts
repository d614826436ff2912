export const POWERS = 6;

/** x^γ = Σ_c HERMITE[γ][c] He_c(x). So for a standard normal x, the mean of x^γ is HERMITE[γ][0]. */
const HERMITE = [[1], [0, 1], [1, 0, 1], [0, 3, 0, 1], [3, 0, 6, 0, 1], [0, 15, 0, 10, 0, 1], [15, 0, 45, 0, 15, 0, 1]];
const FACTORIALS = [1, 1, 2, 6, 24, 120, 720];

/** Cov(x^s, y^t) = Σ_c c! HERMITE[s][c] HERMITE[t][c] ρ^c for standard normals; c shares the parity of s and t. */
const TERMS = Float64Array.from({ length: POWERS ** 2 * (POWERS + 1) }, (_, at) => {
  const [c, pair] = [at % (POWERS + 1), Math.floor(at / (POWERS + 1))];
  const [s, t] = [Math.floor(pair / POWERS) + 1, (pair % POWERS) + 1];
  return c > Math.min(s, t) ? 0 : FACTORIALS[c] * HERMITE[s][c] * HERMITE[t][c];
});

const pairOf = (s: number, t: number): number => (s - 1) * POWERS + t - 1;

/** Means and covariances of Σ (z_j units_j)^γ for standard normal z: Propositions 1 to 3 of Wu, Xu and Pan (2019). */
export class PowerMoments {
  /** Half of each covariance, by lag, so that the band can be chosen afterwards. */
  private readonly halves: Float64Array;

  constructor(
    private readonly units: Float64Array,
    widestBand: number,
  ) {
    this.halves = new Float64Array((widestBand + 1) * POWERS ** 2);
    for (let variant = 0; variant < units.length; variant++) this.addPair(variant, 0, 1);
  }

  addPair(variant: number, lag: number, correlation: number): void {
    const unit = this.units[variant];
    const otherUnit = this.units[variant + lag];
    const square = correlation * correlation;
    let scale = lag === 0 ? 0.5 : 1;
    for (let s = 1; s <= POWERS; s++) {
      scale *= unit;
      const lowest = 2 - (s % 2);
      let common = scale * (lowest === 1 ? otherUnit * correlation : otherUnit * otherUnit * square);
      for (let t = lowest; t <= POWERS; t += 2) {
        const at = pairOf(s, t) * (POWERS + 1) + lowest;
        const polynomial = TERMS[at] + square * (TERMS[at + 2] + square * TERMS[at + 4]);
        this.halves[lag * POWERS * POWERS + pairOf(s, t)] += common * polynomial;
        common *= otherUnit * otherUnit;
      }
    }
  }

  mean(power: number): number {
    return HERMITE[power][0] * this.units.reduce((sum, unit) => sum + unit ** power, 0);
  }

  /** As if variants more than `band` places apart were independent. */
  covariance(s: number, t: number, band: number): number {
    let sum = 0;
    for (let first = 0; first <= band * POWERS ** 2; first += POWERS ** 2) {
      sum += this.halves[first + pairOf(s, t)] + this.halves[first + pairOf(t, s)];
    }
    return sum;
  }
}
