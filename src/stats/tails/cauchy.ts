/** Below this ln p, cot(πp) is 1/(πp) to double precision. */
const TINY = -40;

/**
 * The Cauchy combination of Liu and Xie (2020), one p-value at a time. The number of p-values fixes the cap on inputs
 * near 1, which would otherwise cancel a true signal: 1 − min(0.001, 0.05 / count).
 */
export class CauchySum {
  private readonly gapBelowOne: number;
  private totalWeight = 0;
  private ordinary = 0;
  /** The terms of tiny p-values sum to `tiny × exp(logScale)`. */
  private tiny = 0;
  private logScale = 0;

  constructor(count: number) {
    this.gapBelowOne = Math.min(0.001, 0.05 / count);
  }

  add(logP: number, weight = 1): void {
    if (weight === 0) return;
    this.totalWeight += weight;
    if (logP > -Math.LN2) this.ordinary -= weight / Math.tan(Math.PI * Math.max(-Math.expm1(logP), this.gapBelowOne));
    else if (!(logP <= TINY)) this.ordinary += weight / Math.tan(Math.PI * Math.exp(logP));
    else if (-logP > this.logScale) {
      this.tiny = this.tiny * Math.exp(this.logScale + logP) + weight / Math.PI;
      this.logScale = -logP;
    } else if (Number.isFinite(logP)) this.tiny += (weight / Math.PI) * Math.exp(-logP - this.logScale);
  }

  /** ln p of the combination; NaN if nothing with a positive weight was added. */
  logP(): number {
    if (this.totalWeight === 0) return Number.NaN;
    const logTiny = Math.log(this.tiny / this.totalWeight) + this.logScale;
    if (logTiny > 600) return -logTiny - Math.log(Math.PI);
    const statistic = this.ordinary / this.totalWeight + Math.exp(logTiny);
    if (statistic < 0) return Math.log1p(-Math.atan2(1, -statistic) / Math.PI);
    return Math.log(Math.atan2(1, statistic) / Math.PI);
  }
}

/** ln p of the Cauchy combination of p-values given as ln p. Weights are relative, and equal by default. */
export function logCauchyCombination(logPs: ArrayLike<number>, weights?: ArrayLike<number>): number {
  if (weights && weights.length !== logPs.length) throw new RangeError('Give one weight for each p-value.');
  let count = 0;
  for (let at = 0; at < logPs.length; at++) {
    const weight = weights?.[at] ?? 1;
    if (logPs[at] > 0) throw new RangeError(`P-values go in as natural logarithms, so ${logPs[at]} cannot be one.`);
    if (!(weight >= 0 && weight < Number.POSITIVE_INFINITY)) throw new RangeError(`${weight} cannot be a weight.`);
    if (weight > 0) count++;
  }
  const sum = new CauchySum(count);
  for (let at = 0; at < logPs.length; at++) sum.add(logPs[at], weights?.[at]);
  return sum.logP();
}
