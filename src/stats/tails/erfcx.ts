// The scaled complementary error function, exp(x²) erfc(x).

const NODES_PER_UNIT = 8;
/** From here on the continued fraction is as short as the series. */
const TABLE_END = 6;
const TERMS = 13;
const TWO_OVER_ROOT_PI = 1.1283791670955126;

/** Laplace's continued fraction, from its tail. After n terms its error is about exp(−2x√(2n)). */
function continuedFraction(x: number): number {
  let denominator = x;
  for (let term = Math.ceil(12 + 250 / (x * x)); term > 0; term--) denominator = x + term / (2 * denominator);
  return TWO_OVER_ROOT_PI / 2 / denominator;
}

/** Taylor coefficients about each node, from y′ = 2xy − 2/√π. */
const SERIES = Array.from({ length: NODES_PER_UNIT * TABLE_END + 1 }, (_, node) => {
  const x = node / NODES_PER_UNIT;
  const series = new Float64Array(TERMS);
  series[0] = node === 0 ? 1 : continuedFraction(x);
  series[1] = 2 * x * series[0] - TWO_OVER_ROOT_PI;
  for (let n = 2; n < TERMS; n++) series[n] = (2 * (x * series[n - 1] + series[n - 2])) / n;
  return series;
});

/** Its relative error is below two units in the last place for x ≥ 0. */
export function erfcx(x: number): number {
  if (x < 0) return 2 * Math.exp(x * x) - erfcx(-x);
  if (!(x < TABLE_END)) return continuedFraction(x);
  const node = Math.round(NODES_PER_UNIT * x);
  const series = SERIES[node];
  const step = x - node / NODES_PER_UNIT;
  let sum = 0;
  for (let n = TERMS - 1; n >= 0; n--) sum = sum * step + series[n];
  return sum;
}
