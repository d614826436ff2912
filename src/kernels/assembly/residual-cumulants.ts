import { exponentials } from './elementary';

function laneSum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/**
 * Writes the cumulant function of a score at t, and its two derivatives. `bins` holds, for each two bins of residuals,
 * their shares, their means and their variances. `kinds` holds each coefficient and its number of samples.
 */
export function residualCumulants(bins: usize, pairs: usize, kinds: usize, count: usize, t: f64, out: usize): void {
  const end = bins + 48 * pairs;
  let value: f64 = 0;
  let slope: f64 = 0;
  let curvature: f64 = 0;
  for (let kind = kinds; kind < kinds + (count << 4); kind += 16) {
    const coefficient = load<f64>(kind);
    const copies = load<f64>(kind, 8);
    const u = f64x2.splat(t * coefficient);
    const half = f64x2.splat((t * coefficient) / 2);
    let tops = f64x2.splat(-Infinity);
    for (let at = bins; at < end; at += 48) {
      tops = f64x2.pmax(tops, f64x2.mul(u, f64x2.add(v128.load(at, 16), f64x2.mul(half, v128.load(at, 32)))));
    }
    tops = f64x2.pmax(tops, v128.shuffle<f64>(tops, tops, 1, 0));
    let totals = f64x2.splat(0);
    let firsts = totals;
    let seconds = totals;
    for (let at = bins; at < end; at += 48) {
      const mean = v128.load(at, 16);
      const variance = v128.load(at, 32);
      const exponent = f64x2.sub(f64x2.mul(u, f64x2.add(mean, f64x2.mul(half, variance))), tops);
      const term = f64x2.mul(v128.load(at), inline.always(exponentials(exponent)));
      const tilted = f64x2.add(mean, f64x2.mul(u, variance));
      totals = f64x2.add(totals, term);
      firsts = f64x2.add(firsts, f64x2.mul(term, tilted));
      seconds = f64x2.add(seconds, f64x2.mul(term, f64x2.add(f64x2.mul(tilted, tilted), variance)));
    }
    const total = laneSum(totals);
    const first = laneSum(firsts) / total;
    value += copies * (f64x2.extract_lane(tops, 0) + Math.log(total));
    slope += copies * coefficient * first;
    curvature += copies * coefficient * coefficient * max<f64>(0, laneSum(seconds) / total - first * first);
  }
  store<f64>(out, value);
  store<f64>(out, slope, 8);
  store<f64>(out, curvature, 16);
}
