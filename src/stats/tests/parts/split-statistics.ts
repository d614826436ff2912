import { type Address, kernelArena } from '../../../kernels/kernels.js';
import { type LowRankFactor, reduceFactor, repaysFactor } from '../../../kernels/low-rank.js';
import { reduceScaled } from '../../../kernels/tridiagonal.js';
import { logUnitTraceTail, type QuadraticTail } from '../../tails/quadratic-form.js';

// The statistics of one split (Zhao and Sun, section 2.3). Weights are the training scores, scaled to a greatest size
// of 1 and sorted by falling size. `z` and `correlation` (a lower triangle) come from the test half, in the same order.

/** The standardised polygenic score, whose square is T₁. It is 0 where the weighted sum does not vary. */
export function polygenicScore(weights: Float64Array, z: Float64Array, correlation: Address): number {
  const size = weights.length;
  const matrix = kernelArena().doubles(correlation, size * size);
  let score = 0;
  let variance = 0;
  for (let row = 0; row < size; row++) {
    let earlier = 0;
    for (let column = 0; column < row; column++) earlier += matrix[row * size + column] * weights[column];
    variance += weights[row] * (2 * earlier + weights[row] * matrix[row * size + row]);
    score += weights[row] * z[row];
  }
  return variance > 1e-9 ? score / Math.sqrt(variance) : 0;
}

/** Variants that together carry less than this share of the statistic's law are left out of the spectrum. */
const NEGLIGIBLE_SHARE = 1e-9;

function wholePower(base: number, exponent: number): number {
  let result = 1;
  for (let left = exponent, factor = base; left > 0; left >>= 1, factor *= factor) if (left & 1) result *= factor;
  return result;
}

/** ln p of T_γ = Σ |w_j|^(γ−2) z_j². */
export function logPoweredP(
  gamma: number,
  weights: Float64Array,
  z: Float64Array,
  correlation: Address,
  tail: QuadraticTail,
  factor?: LowRankFactor,
): number {
  const arena = kernelArena();
  const size = weights.length;
  const matrix = arena.doubles(correlation, size * size);
  const powers = new Float64Array(size);
  let statistic = 0;
  let trace = 0;
  for (let row = 0; row < size; row++) {
    const power = wholePower(Math.abs(weights[row]), gamma - 2);
    powers[row] = power;
    statistic += power * z[row] * z[row];
    trace += power * matrix[row * size + row];
  }
  let spare = NEGLIGIBLE_SHARE * Math.min(1, statistic);
  let count = size;
  while (count > 1 && powers[count - 1] <= spare) spare -= powers[--count];
  const scales = powers.subarray(0, count);
  for (let row = 0; row < count; row++) scales[row] = Math.sqrt(powers[row] / trace);
  return arena.scope(() => {
    const reduced =
      factor && repaysFactor(factor.rank, scales.length)
        ? reduceFactor(factor, scales)
        : reduceScaled(correlation, size, scales);
    return logUnitTraceTail(statistic / trace, reduced, tail);
  });
}
