import { kernelArena } from './kernels.js';

/** A cumulant function's value, slope and curvature at a point. The array lasts until the next call. */
export type Cumulate = (t: number) => Float64Array;

/**
 * Gives `use` the cumulant function of Σ c e, where e is a mixture of normals. `bins` holds each normal's share, mean and
 * variance, and `kinds` each coefficient and its number of terms.
 */
export function withMixtureCumulants<Result>(
  bins: Float64Array,
  kinds: readonly number[],
  use: (cumulate: Cumulate) => Result,
): Result {
  const arena = kernelArena();
  const count = bins.length / 3;
  const pairs = Math.ceil(count / 2);
  return arena.scope(() => {
    const [paired, given, out] = [arena.allocate(48 * pairs), arena.copyDoubles(kinds), arena.allocate(24)];
    const doubles = arena.doubles(paired, 6 * pairs);
    for (let bin = 0; bin < 2 * pairs; bin++) {
      // An odd bin out is paired with a copy that has no share.
      const own = 3 * Math.min(bin, count - 1);
      const to = 6 * (bin >> 1) + (bin & 1);
      doubles[to] = bin < count ? bins[own] : 0;
      doubles[to + 2] = bins[own + 1];
      doubles[to + 4] = bins[own + 2];
    }
    const results = arena.doubles(out, 3);
    return use((t) => {
      arena.kernels.residualCumulants(paired, pairs, given, kinds.length / 2, t, out);
      return results;
    });
  });
}
