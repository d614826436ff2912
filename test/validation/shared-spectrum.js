import { variantValues } from '../../dist/src/genotypes/matrix.js';
import { denseRows, rowProducts } from '../../dist/src/kernels/resampling.js';
import { logMixtureTail, symmetricEigenvalues } from '../../dist/src/stats/tails/quadratic-form.js';
import { scanBatch } from './power-design.js';

/** Centred, and of length 1. */
function normalise(values) {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const length = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0));
  return values.map((value) => (value - mean) / length);
}

/**
 * SKAT for every binary trait of a batch. A scan would find a spectrum of 4,000 variants for each trait, but without
 * covariates it is the same for all, and equals that of the smaller matrix over the samples. The first batch checks this
 * against a scan.
 */
export async function skatOfBatch(batch, options) {
  const { matrix, pheno, index } = batch;
  const { sampleCount, variantCount } = matrix;
  const values = new Float64Array(variantCount * sampleCount);
  for (let row = 0; row < variantCount; row++) values.set(normalise(variantValues(matrix, row)), row * sampleCount);
  const bySample = { values, count: sampleCount, rowStep: 1, step: sampleCount };
  const spectrum = symmetricEigenvalues(rowProducts(bySample, bySample, variantCount), sampleCount);
  const rows = Object.entries(pheno).map(([trait, outcome]) => {
    const correlations = rowProducts(
      denseRows(normalise(outcome), sampleCount),
      denseRows(values, sampleCount),
      sampleCount,
    );
    const statistic = sampleCount * correlations.reduce((sum, correlation) => sum + correlation ** 2, 0);
    return { trait, p_skat: Math.exp(logMixtureTail(statistic, spectrum)) };
  });
  if (index === 0) {
    const [scanned] = await scanBatch(batch, { ...options, trait: [rows[0].trait] });
    if (!(Math.abs(Math.log(scanned.p_skat / rows[0].p_skat)) < 1e-5)) {
      throw new Error(`SKAT is ${scanned.p_skat} in a scan, but ${rows[0].p_skat} from the shared spectrum.`);
    }
  }
  return rows;
}
