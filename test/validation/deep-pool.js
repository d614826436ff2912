import { inverse, Matrix } from 'ml-matrix';
import { simulatedSupply } from '../../dist/src/simulation/genotype-supply.js';
import { Random } from '../../dist/src/stats/random.js';
import { trainingBlocks } from '../../dist/src/study/splits.js';
import { variantsOf } from './variant-rows.js';

export const TRAINING = trainingBlocks(10, 0.5);
export const BLOCKS = TRAINING[0].length;
const COLLAPSED = 10;

/** The columns that a scan tests: minor alleles, with the rarest variants merged. */
function testedColumns(variants) {
  const total = (values) => values.reduce((sum, value) => sum + value, 0);
  const minor = variants.map((values) => (total(values) > values.length ? values.map((value) => 2 - value) : values));
  const rare = minor.filter((values) => total(values) > 0 && total(values) <= COLLAPSED);
  const merged = rare.slice(0, 1).map((first) => first.map((_, at) => Math.max(...rare.map((values) => values[at]))));
  return [...minor.filter((values) => total(values) > COLLAPSED), ...merged];
}

/** By block: each column's sum, then the products of each pair. Block b is the b-th run of samples. */
function blockSums(columns) {
  const size = columns.length;
  const each = columns[0].length / BLOCKS;
  const sums = Array.from({ length: BLOCKS }, () => new Float64Array(size * (size + 1)));
  for (let j = 0; j < size; j++) {
    for (let at = 0; at < columns[j].length; at++) {
      const value = columns[j][at];
      if (value === 0) continue;
      const own = sums[Math.floor(at / each)];
      own[j] += value;
      for (let k = 0; k < size; k++) own[size * (j + 1) + k] += value * columns[k][at];
    }
  }
  return sums;
}

function momentsOf(sums, size, samples) {
  const total = sums[0].map((_, at) => sums.reduce((sum, block) => sum + block[at], 0) / samples);
  const means = total.slice(0, size);
  const covariance = total.slice(size).map((product, at) => product - means[at % size] * means[Math.floor(at / size)]);
  const variances = means.map((_, j) => covariance[j * (size + 1)]);
  const correlation = covariance.map(
    (value, at) => value / Math.sqrt(variances[at % size] * variances[Math.floor(at / size)]) || 0,
  );
  return { means, variances, correlation };
}

function describe(variants) {
  const columns = testedColumns(variants);
  const size = columns.length;
  const samples = columns[0].length;
  const sums = blockSums(columns);
  const half = (training, side) =>
    momentsOf(
      sums.filter((_, block) => training[block] === side),
      size,
      samples / 2,
    );
  const whole = momentsOf(sums, size, samples);
  const rareWeights = whole.means.map((mean, j) => (1 - mean / 2) ** 24 * Math.sqrt(whole.variances[j]));
  const matrix = Matrix.from1DArray(size, size, whole.correlation);
  const shrink = inverse(Matrix.add(matrix, Matrix.eye(size)));
  const law = shrink.mmul(matrix);
  const ridge = {
    inverse: Float64Array.from(shrink.to1DArray()),
    mean: law.trace(),
    variance: 2 * law.mmul(law).trace(),
  };
  const bySample = new Uint8Array(samples * size);
  for (let j = 0; j < size; j++) for (let at = 0; at < samples; at++) bySample[at * size + j] = columns[j][at];
  return {
    size,
    bySample,
    variants: variants.map((values) => Uint8Array.from(values)),
    whole: { ...whole, rareWeights, rarePowers: rareWeights.map((weight) => weight ** 2), ridge },
    splits: TRAINING.map((training) => ({ training: half(training, 1), test: half(training, 0) })),
  };
}

/** Simulated sets, with the moments of each in the whole sample and in each half of the default splits. */
export async function drawPool(genotypes, count, seed) {
  const random = new Random('deep pool', seed);
  const supply = simulatedSupply(genotypes);
  const pool = [];
  while (pool.length < count) pool.push(describe(variantsOf((await supply.oneSet(random)).matrix)));
  return pool;
}
