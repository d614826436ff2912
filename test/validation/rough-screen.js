// Rough, quick p-values of every statistic that dc and omni combine, for a trait with few cases. Neither test's p can be
// below the least of its parts' p-values, so a set whose least rough p is far above a level needs no scan to judge it.

const POWERS = [2, 4, 6, 42];

/** The normal deviate with the tail of a χ² of this mean and variance (Wilson and Hilferty), which errs on the large side. */
function chiSquareDeviate(value, mean, variance) {
  const spread = variance / (9 * mean * mean);
  return (Math.cbrt(value / mean) - 1 + spread) / Math.sqrt(spread);
}

function squaresDeviate(z, powers, correlation) {
  const size = z.length;
  let [value, mean, variance] = [0, 0, 0];
  for (let j = 0; j < size; j++) {
    value += powers[j] * z[j] * z[j];
    mean += powers[j];
  }
  if (value < 2 * mean) return 0;
  for (let j = 0; j < size; j++)
    for (let k = 0; k < size; k++) variance += 2 * powers[j] * powers[k] * correlation[j * size + k] ** 2;
  return chiSquareDeviate(value, mean, variance);
}

/** On the scale of a one-sided deviate, as the others are. */
const scoreDeviate = (z) => Math.abs(z) - 0.17;

function sumDeviate(z, raw, weights, correlation) {
  const size = z.length;
  let [sum, variance] = [0, 0];
  for (let j = 0; j < size; j++) {
    sum += (weights[j] * (z[j] + raw[j])) / 2;
    for (let k = 0; k < size; k++) variance += weights[j] * weights[k] * correlation[j * size + k];
  }
  return variance > 1e-9 ? scoreDeviate(sum / Math.sqrt(variance)) : 0;
}

/** Fills `raw` with the scores of the cases' allele counts, and `z` with the same made nearly normal, as for a Poisson count. */
export function scoresOf(counts, cases, { means, variances }, raw, z) {
  for (let j = 0; j < z.length; j++) {
    const expected = cases * variances[j];
    raw[j] = expected > 0 ? (counts[j] - cases * means[j]) / Math.sqrt(expected) : 0;
    const observed = expected + raw[j] * Math.sqrt(expected);
    z[j] = raw[j] > 1 ? Math.sqrt(2 * (observed * Math.log(observed / expected) - observed + expected)) : raw[j];
  }
}

/** The greatest deviate among one split's statistics. */
export function splitDeviate(weights, z, raw, { correlation }, powers) {
  let greatest = sumDeviate(z, raw, weights, correlation);
  let largest = 0;
  for (let j = 0; j < z.length; j++) largest = Math.max(largest, weights[j] * weights[j]);
  for (const power of POWERS) {
    for (let j = 0; j < z.length; j++) {
      const square = (weights[j] * weights[j]) / largest;
      const fifth = square * square * square * square * square;
      powers[j] = power === 2 ? 1 : power === 4 ? square : power === 6 ? square * square : (fifth * fifth) ** 2;
    }
    greatest = Math.max(greatest, squaresDeviate(z, powers, correlation));
  }
  return greatest;
}

/** The same among the parts of omni. */
export function wholeDeviate(z, raw, { correlation, rareWeights, rarePowers, ridge }) {
  const size = z.length;
  let greatest = Math.max(sumDeviate(z, raw, rareWeights, correlation), squaresDeviate(z, rarePowers, correlation));
  let [form, pair] = [0, 0];
  for (let j = 0; j < size; j++) {
    greatest = Math.max(greatest, scoreDeviate(z[j]));
    for (let k = 0; k < size; k++) form += z[j] * ridge.inverse[j * size + k] * z[k];
    for (let k = 0; k < j; k++) {
      const r = correlation[j * size + k];
      if (r * r < 0.9) pair = Math.max(pair, (z[j] * z[j] + z[k] * z[k] - 2 * r * z[j] * z[k]) / (1 - r * r));
    }
  }
  return Math.max(greatest, chiSquareDeviate(pair, 2, 4), chiSquareDeviate(form, ridge.mean, ridge.variance));
}
