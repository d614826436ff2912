/** SPU(1) to SPU(6), then SPU(∞). */
export const SPU_NAMES = ['spu1', 'spu2', 'spu3', 'spu4', 'spu5', 'spu6', 'spuinf'] as const;

/** Adds consecutive variants to the sums of (z × unit)^γ for γ = 1 to 6, and to the greatest z², in that order. */
export function addPoweredScores(sums: Float64Array, z: Float64Array, units: Float64Array, firstVariant: number): void {
  // Not destructured: V8 would then keep the sums boxed, at three times the cost.
  let first = sums[0];
  let second = sums[1];
  let third = sums[2];
  let fourth = sums[3];
  let fifth = sums[4];
  let sixth = sums[5];
  let greatest = sums[6];
  for (let at = 0; at < z.length; at++) {
    const score = z[at] * units[firstVariant + at];
    const square = score * score;
    const cube = square * score;
    first += score;
    second += square;
    third += cube;
    fourth += square * square;
    fifth += square * cube;
    sixth += cube * cube;
    if (z[at] * z[at] > greatest) greatest = z[at] * z[at];
  }
  sums.set([first, second, third, fourth, fifth, sixth, greatest]);
}
