import { erfcx } from './erfcx.js';

/** ln P(|Z| > |z|), which is also the χ²₁ tail at z². Accurate at any depth. */
export function logTwoSidedNormal(z: number): number {
  const x = Math.abs(z) * Math.SQRT1_2;
  return Math.min(0, Math.log(erfcx(x)) - x * x);
}

/** ln P(Z > z). */
export function logNormalTail(z: number): number {
  const logSmaller = logTwoSidedNormal(z) - Math.LN2;
  return z >= 0 ? logSmaller : Math.log1p(-Math.exp(logSmaller));
}

/** The z ≥ 0 whose two-sided p has this logarithm. */
export function twoSidedNormalQuantile(logP: number): number {
  if (logP >= 0) return 0;
  if (logP === Number.NEGATIVE_INFINITY) return Number.POSITIVE_INFINITY;
  // ln p is concave in z and this start lies above the root, so Newton's steps fall straight to it.
  let z = Math.sqrt(-2 * logP);
  for (let step = 0; step < 50; step++) {
    const change = (logTwoSidedNormal(z) - logP) * erfcx(z * Math.SQRT1_2) * Math.sqrt(Math.PI / 2);
    z += change;
    if (Math.abs(change) < 1e-9 * (1 + z)) break;
  }
  return z;
}

/** The z with P(Z ≤ z) = p. */
export function normalQuantile(p: number): number {
  return p < 0.5 ? -twoSidedNormalQuantile(Math.log(2 * p)) : twoSidedNormalQuantile(Math.log(2 * (1 - p)));
}
