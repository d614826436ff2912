import { CauchySum } from './cauchy.js';

/** No cap of `CauchySum` reaches a p-value below this. */
const LOG_NEAR_ONE = Math.log(0.999);

/**
 * The Cauchy combination of p-values whose number is not known in advance. That number only sets the cap on values near
 * 1, so those wait for it, one in a thousand under the null, and all others are summed as they come.
 */
export class CauchyStream {
  /** How many p-values had a positive weight. */
  count = 0;
  private readonly bulk = new CauchySum(Number.POSITIVE_INFINITY);
  private bulkWeight = 0;
  /** The total weight of each ln p near 1. Discrete tests and rounded files repeat few values very often. */
  private waiting: Map<number, number> | undefined;

  add(logP: number, weight = 1): void {
    if (weight === 0) return;
    this.count++;
    if (logP > LOG_NEAR_ONE) {
      this.waiting ??= new Map();
      this.waiting.set(logP, (this.waiting.get(logP) ?? 0) + weight);
    } else {
      this.bulk.add(logP, weight);
      this.bulkWeight += weight;
    }
  }

  /** ln p of the combination so far; NaN if nothing with a positive weight was added. */
  logP(): number {
    if (this.waiting === undefined) return this.bulk.logP();
    const whole = new CauchySum(this.count);
    // The statistic is a weighted mean, so the bulk enters as one p-value with the bulk's weight.
    whole.add(this.bulk.logP(), this.bulkWeight);
    for (const [logP, weight] of this.waiting) whole.add(logP, weight);
    return whole.logP();
  }
}
