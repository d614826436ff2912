import { denseRows, rowProducts } from '../../kernels/resampling.js';
import type { IndividualData } from '../set-test.js';
import { PROJECTION_SPAN, projectResiduals } from './covariate-projection.js';
import { batchSize } from './memory.js';

/** √W times the genotypes less the covariates, at length 1: their products are the correlations of the scores. */
export async function unitRows(data: IndividualData, first: number, count: number): Promise<Float64Array> {
  const { weights } = data.fit;
  const samples = weights.length;
  const genotypes = await data.genotypes(first, count);
  const rows = new Float64Array(genotypes.length);
  for (let row = 0; row < count; row++) {
    const scale = Math.sqrt(data.dispersion) / data.scores.scale[first + row];
    for (let at = 0; at < samples; at++) rows[row * samples + at] = scale * weights[at] * genotypes[row * samples + at];
  }
  projectResiduals(rows, data.design, data.fit);
  const inverseRoots = weights.map((weight) => (weight > 0 ? 1 / Math.sqrt(weight) : 0));
  for (let row = 0; row < count; row++) {
    for (let at = 0; at < samples; at++) rows[row * samples + at] *= inverseRoots[at];
  }
  return rows;
}

/**
 * The lower triangle of the scores' correlation. It is summed from the genotypes in batches, so that it needs little
 * more memory than its own.
 */
export async function streamedCorrelation(data: IndividualData): Promise<Float64Array> {
  const total = data.scores.z.length;
  const samples = data.fit.weights.length;
  const chunk = batchSize(data.spareBytes, 1 / 4, 8 * (samples + PROJECTION_SPAN), total);
  const matrix = new Float64Array(total * total);
  for (let first = 0; first < total; first += chunk) {
    const left = denseRows(await unitRows(data, first, Math.min(chunk, total - first)), samples);
    for (let other = 0; other <= first; other += chunk) {
      const right = other === first ? left : denseRows(await unitRows(data, other, chunk), samples);
      const products = rowProducts(left, right, samples);
      for (let row = 0; row < left.count; row++) {
        matrix.set(products.subarray(row * right.count, (row + 1) * right.count), (first + row) * total + other);
      }
    }
  }
  return matrix;
}
