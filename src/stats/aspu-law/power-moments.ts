export const POWERS = 6;

/** x^γ = Σ_c HERMITE[γ][c] He_c(x). So for a standard normal x, the mean of x^γ is HERMITE[γ][0]. */
const HERMITE = [[1], [0, 1], [1, 0, 1], [0, 3, 0, 1], [3, 0, 6, 0, 1], [0, 15, 0, 10, 0, 1], [15, 0, 45, 0, 15, 0, 1]];
const FACTORIALS = [1, 1, 2, 6, 24, 120, 720];

/** Means and covariances of Σ (z_j units_j)^γ for standard normal z: Propositions 1 to 3 of Wu, Xu and Pan (2019). */
export class PowerMoments {
  /** Half of each covariance, by lag, so that the order in which lags arrive changes no bit. */
  private readonly halves: Float64Array;

  constructor(
    private readonly units: Float64Array,
    band: number,
  ) {
    this.halves = new Float64Array((band + 1) * POWERS ** 2);
    for (let variant = 0; variant < units.length; variant++) this.addPair(variant, 0, 1);
  }

  addPair(variant: number, lag: number, correlation: number): void {
    const [unit, otherUnit] = [this.units[variant], this.units[variant + lag]];
    let scale = lag === 0 ? 0.5 : 1;
    for (let s = 1; s <= POWERS; s++) {
      scale *= unit;
      let bothScales = scale;
      for (let t = 1; t <= POWERS; t++) {
        bothScales *= otherUnit;
        if ((s + t) % 2 === 0) this.halves[place(lag, s, t)] += bothScales * powerCovariance(s, t, correlation);
      }
    }
  }

  mean(power: number): number {
    return HERMITE[power][0] * this.units.reduce((sum, unit) => sum + unit ** power, 0);
  }

  covariance(s: number, t: number): number {
    let sum = 0;
    for (let lag = 0; lag < this.halves.length / POWERS ** 2; lag++) {
      sum += this.halves[place(lag, s, t)] + this.halves[place(lag, t, s)];
    }
    return sum;
  }
}

const place = (lag: number, s: number, t: number): number => (lag * POWERS + s - 1) * POWERS + t - 1;

/** Cov(x^s, y^t) for standard normals, from Cov(He_c(x), He_c(y)) = c! ρ^c. */
function powerCovariance(s: number, t: number, correlation: number): number {
  let sum = 0;
  for (let c = Math.min(s, t); c > 0; c--) sum = (sum + FACTORIALS[c] * HERMITE[s][c] * HERMITE[t][c]) * correlation;
  return sum;
}
