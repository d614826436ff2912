import { variantValues } from '../../dist/src/genotypes/matrix.js';
import { simulatedSupply } from '../../dist/src/simulation/genotype-supply.js';
import { drawTrait } from '../../dist/src/simulation/traits.js';
import { logCauchyCombination } from '../../dist/src/stats/cauchy.js';
import { logTwoSidedNormal } from '../../dist/src/stats/normal.js';
import { logQuadraticFormTail } from '../../dist/src/stats/quadratic-form.js';

// The double Cauchy test as no scan can run it: with the true AR(1) correlation in place of the test half's.

/** Each variant's standardised score for a binary trait without covariates, on these samples. */
function scores(variants, trait, samples) {
  const size = samples.length;
  const mean = samples.reduce((sum, sample) => sum + trait[sample], 0) / size;
  return variants.map((values) => {
    let [total, squares, score] = [0, 0, 0];
    for (const sample of samples) {
      total += values[sample];
      squares += values[sample] ** 2;
      score += values[sample] * (trait[sample] - mean);
    }
    return score / Math.sqrt(mean * (1 - mean) * (squares - total ** 2 / size));
  });
}

function splitLogPs(weights, z, rho) {
  const size = z.length;
  const byLag = z.map((_, lag) => rho ** lag);
  const covariance = (scales) => {
    const matrix = new Float64Array(size * size);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        matrix[row * size + column] = scales[row] * scales[column] * byLag[Math.abs(row - column)];
      }
    }
    return matrix;
  };
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const polygenic = sum(weights.map((weight, at) => weight * z[at])) / Math.sqrt(sum(covariance(weights)));
  const largest = Math.max(...weights.map(Math.abs));
  const powered = [2, 4, 6, 42].map((gamma) => {
    const scales = weights.map((weight) => Math.abs(weight / largest) ** (gamma / 2 - 1));
    return logQuadraticFormTail(sum(scales.map((scale, at) => (scale * z[at]) ** 2)), covariance(scales), size);
  });
  return [logTwoSidedNormal(polygenic), ...powered];
}

/** One null draw, on independent random splits. */
export async function drawWithKnownCorrelation({ samples, setSize, values, rho, caseFraction, splits }, random) {
  const { matrix } = await simulatedSupply({ samples, setSize, values, rho }).oneSet(random);
  const variants = Array.from({ length: setSize }, (_, row) => variantValues(matrix, row));
  const trait = drawTrait('binomial', new Float64Array(samples), { caseFraction }, random);
  const logPs = Array.from({ length: splits }, () => {
    const order = random.shuffle([...trait.keys()]);
    const [weights, z] = [order.slice(0, samples / 2), order.slice(samples / 2)].map((half) =>
      scores(variants, trait, half),
    );
    return splitLogPs(weights, z, rho);
  });
  return { p_dc: Math.exp(logCauchyCombination(logPs.flat())) };
}
