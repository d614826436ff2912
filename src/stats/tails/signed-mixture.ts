const BEND = 0.2;
const STEP = 0.05;
const MOST_POINTS = 1200;

/**
 * ln P(Σ weights_k χ²(counts_k) > 0) for weights of both signs, by inverting the characteristic function along a
 * hyperbola through its saddle point. It serves where the kernels' recurrence cannot: at the ends of a ratio's range.
 */
export function logSignedMixtureTail(weights: readonly number[], counts: readonly number[]): number {
  const sum = (term: (weight: number) => number): number =>
    weights.reduce((total, weight, at) => total + counts[at] * term(weight), 0);
  const largest = weights.reduce((most, weight) => Math.max(most, weight), 0);
  const least = weights.reduce((most, weight) => Math.min(most, weight), 0);
  if (least === 0) return 0;
  if (largest === 0) return Number.NEGATIVE_INFINITY;
  const upper = sum((weight) => weight) <= 0;
  const pole = 0.5 / (upper ? largest : least);
  let share = 0.5;
  for (let change = 0.25; change > 1e-13; change /= 2) {
    const slope = sum((weight) => weight / (1 - 2 * share * pole * weight)) - 1 / (share * pole);
    share += slope * pole > 0 ? -change : change;
  }
  const saddle = share * pole;
  const tilted = (weight: number): number => (2 * weight) / (1 - 2 * saddle * weight);
  const width = (0.5 * sum((weight) => tilted(weight) ** 2) + saddle ** -2) ** -0.5;
  let area = (0.5 * width) / saddle;
  for (let point = 1, size = 1; point < MOST_POINTS && size > 1e-13; point++) {
    const height = width * Math.sinh(point * STEP);
    const reach = width * Math.cosh(point * STEP);
    const shift = BEND * (reach - width);
    size = Math.exp(-0.5 * sum((weight) => Math.log(Math.hypot(1 - shift * tilted(weight), height * tilted(weight)))));
    const phase = 0.5 * sum((weight) => Math.atan2(height * tilted(weight), 1 - shift * tilted(weight)));
    const re = saddle + shift;
    const turned = Math.sin(phase) * height * (BEND * re + reach) + Math.cos(phase) * (reach * re - BEND * height ** 2);
    area += (size * turned) / (re * re + height * height);
  }
  area *= STEP / Math.PI;
  const peak = -0.5 * sum((weight) => Math.log1p(-2 * saddle * weight));
  return Math.min(0, upper ? peak + Math.log(area) : Math.log1p(Math.exp(peak) * area));
}
