import { normalQuantile } from '../tails/normal.js';

/** The rank-based inverse normal transform, with Blom's offset of 3/8. Ties share their mean rank. */
export function inverseNormalRanks(values: Float64Array): Float64Array {
  const order = new Int32Array(values.length).map((_, at) => at).sort((a, b) => values[a] - values[b]);
  const transformed = new Float64Array(values.length);
  for (let from = 0, to = 0; from < order.length; from = to) {
    do to++;
    while (to < order.length && values[order[to]] === values[order[from]]);
    const quantile = normalQuantile(((from + to + 1) / 2 - 3 / 8) / (order.length + 1 / 4));
    for (let at = from; at < to; at++) transformed[order[at]] = quantile;
  }
  return transformed;
}

/** The skewness and excess kurtosis of residuals whose mean is 0. */
export function residualShape(residuals: Float64Array): { skewness: number; kurtosis: number } {
  let second = 0;
  let third = 0;
  let fourth = 0;
  for (const residual of residuals) {
    const square = residual * residual;
    second += square;
    third += square * residual;
    fourth += square * square;
  }
  const count = residuals.length;
  return { skewness: (third * Math.sqrt(count)) / second ** 1.5, kurtosis: (fourth * count) / second ** 2 - 3 };
}
