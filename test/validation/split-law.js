import { dot } from '../../dist/src/stats/screens/elastic-net/columns.js';
import { logTwoSidedNormal } from '../../dist/src/stats/tails/normal.js';
import { logMixtureTail, symmetricEigenvalues } from '../../dist/src/stats/tails/quadratic-form.js';

function scaledMatrix(correlation, scales) {
  const size = scales.length;
  const matrix = new Float64Array(size * size);
  for (let row = 0, at = 0; row < size; row++) {
    for (let column = 0; column < size; column++, at++) matrix[at] = scales[row] * scales[column] * correlation[at];
  }
  return matrix;
}

/**
 * The function from a split's test scores to the ln p of its five statistics, under any correlation. `blocks` are
 * independent of each other, and each has its variants' training `weights` and their `correlation`.
 */
export function splitLaw(blocks) {
  const weights = blocks.flatMap((block) => block.weights);
  const variance = blocks
    .map((block) => scaledMatrix(block.correlation, block.weights).reduce((total, value) => total + value))
    .reduce((total, value) => total + value);
  const largest = Math.max(...weights.map(Math.abs));
  const powered = [2, 4, 6, 42].map((gamma) => {
    const scaleOf = (weight) => Math.abs(weight / largest) ** (gamma / 2 - 1);
    const spectrum = blocks.flatMap((block) => [
      ...symmetricEigenvalues(scaledMatrix(block.correlation, block.weights.map(scaleOf)), block.weights.length),
    ]);
    return { powers: weights.map((weight) => scaleOf(weight) ** 2), spectrum };
  });
  return (z) => {
    const squares = z.map((score) => score ** 2);
    return [
      logTwoSidedNormal(dot(weights, z) / Math.sqrt(variance)),
      ...powered.map(({ powers, spectrum }) => logMixtureTail(dot(powers, squares), spectrum)),
    ];
  };
}
