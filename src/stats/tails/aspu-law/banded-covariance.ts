import { type Rows, rowProducts } from '../../../kernels/resampling.js';
import { PROJECTION_SPAN } from '../../resampling/covariate-projection.js';
import { batchSize } from '../../resampling/memory.js';
import { unitRows } from '../../resampling/score-correlation.js';
import type { IndividualData } from '../../set-test.js';

const FOLDS = 5;
const WIDEST_BAND = 500;
const MOST_VARIANTS = 64;

/** Receives a variant, how many places later the other lies, and each fold's part of their scores' correlation. */
type PairVisitor = (variant: number, lag: number, parts: Float64Array) => void;

/** The widest band to try: 4√n, and at most 500. */
export function widestBand({ scores, fit }: IndividualData): number {
  return Math.min(scores.z.length - 1, Math.ceil(4 * Math.sqrt(fit.weights.length)), WIDEST_BAND);
}

/**
 * The band of the correlation matrix that predicts held-out samples best, in squared error, by five-fold
 * cross-validation (Bickel and Levina 2008). On the way, `visit` sees every pair within the widest band.
 */
export async function crossValidatedBand(
  data: IndividualData,
  visit: (variant: number, lag: number, correlation: number) => void,
): Promise<number> {
  const widest = widestBand(data);
  const gains = new Float64Array(widest + 1);
  await visitBand(data, widest, (variant, lag, parts) => {
    let whole = 0;
    for (let fold = 0; fold < FOLDS; fold++) whole += parts[fold];
    for (let fold = 0; fold < FOLDS; fold++) {
      const heldOut = FOLDS * parts[fold];
      const trained = ((whole - parts[fold]) * FOLDS) / (FOLDS - 1);
      gains[lag] += trained * (2 * heldOut - trained);
    }
    visit(variant, lag, whole);
  });
  let best = 0;
  for (let band = 1; band <= widest; band++) {
    gains[band] += gains[band - 1];
    if (gains[band] > gains[best]) best = band;
  }
  return best;
}

/** Streams the pairs of variants 1 to `band` places apart. At each lag they come in order, whatever the memory. */
async function visitBand(data: IndividualData, band: number, visit: PairVisitor): Promise<void> {
  const total = data.scores.z.length;
  const samples = data.fit.weights.length;
  const chunk = batchSize(
    data.spareBytes,
    1 / 4,
    8 * (samples + PROJECTION_SPAN + FOLDS * MOST_VARIANTS),
    MOST_VARIANTS,
  );
  const parts = new Float64Array(FOLDS);
  let next: Float64Array | undefined;
  for (let first = 0; first < total; first += chunk) {
    const count = Math.min(chunk, total - first);
    const left = next ?? (await unitRows(data, first, count));
    next = undefined;
    for (let other = first; other < Math.min(total, first + count + band); other += chunk) {
      const otherCount = Math.min(chunk, total - other);
      const right = other === first ? left : await unitRows(data, other, otherCount);
      if (other === first + chunk) next = right;
      const products = Array.from({ length: FOLDS }, (_, fold) =>
        rowProducts(foldRows(left, samples, fold), foldRows(right, samples, fold), Math.ceil((samples - fold) / FOLDS)),
      );
      const offset = other - first;
      for (let row = 0; row < count; row++) {
        const end = Math.min(otherCount, row + band + 1 - offset);
        for (let column = Math.max(0, row + 1 - offset); column < end; column++) {
          for (let fold = 0; fold < FOLDS; fold++) parts[fold] = products[fold][row * otherCount + column];
          visit(first + row, offset + column - row, parts);
        }
      }
    }
  }
}

/** Every fifth sample, so that each fold spans the whole cohort. */
function foldRows(rows: Float64Array, samples: number, fold: number): Rows {
  return { values: rows.subarray(fold), count: rows.length / samples, rowStep: samples, step: FOLDS };
}
