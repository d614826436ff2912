import { Matrix, solve } from 'ml-matrix';
import { denseCorrelation, varianceOf } from '../../src/stats/correlation.js';

export const SETTINGS = { seed: 1, maxResamples: 100_000, tail: 'contour' };

const sum = (values) => values.reduce((total, value) => total + value, 0);

function dot(left, right) {
  let total = 0;
  for (let at = 0; at < left.length; at++) total += left[at] * right[at];
  return total;
}

/** What is left of a column outside the span of orthonormal ones. */
function outside(basis, column) {
  const left = Float64Array.from(column);
  for (const axis of basis) {
    const along = dot(axis, left);
    for (let at = 0; at < left.length; at++) left[at] -= along * axis[at];
  }
  return left;
}

function orthonormal(columns) {
  const basis = [];
  for (const column of columns) {
    const left = outside(basis, outside(basis, column));
    const length = Math.sqrt(dot(left, left));
    if (length > 1e-10 * Math.sqrt(dot(column, column))) basis.push(left.map((value) => value / length));
  }
  return basis;
}

function fitAt(family, trait, predictor) {
  const inverseLink = { gaussian: (x) => x, binomial: (x) => 1 / (1 + Math.exp(-x)) }[family] ?? Math.exp;
  const mean = predictor.map(inverseLink);
  return {
    mean,
    residuals: mean.map((mu, at) => (trait[at] - mu) / (family === 'gamma' ? mu : 1)),
    weights: mean.map((mu) => ({ gaussian: 1, gamma: 1, binomial: mu * (1 - mu) })[family] ?? mu),
  };
}

function fitNull(family, trait, columns) {
  const start = family === 'gaussian' || family === 'binomial' ? 0 : Math.log(sum(trait) / trait.length);
  const predictor = new Float64Array(trait.length).fill(start);
  for (;;) {
    const fit = fitAt(family, trait, predictor);
    const weighted = columns.map((column) => column.map((value, at) => value * fit.weights[at]));
    const information = new Matrix(weighted.map((left) => columns.map((right) => dot(left, right))));
    const step = solve(information, Matrix.columnVector(columns.map((column) => dot(column, fit.residuals))));
    if (!(step.norm() > 1e-11)) return fit;
    for (const [place, column] of columns.entries()) {
      for (let at = 0; at < column.length; at++) predictor[at] += step.get(place, 0) * column[at];
    }
  }
}

function describeVariant(raw, areCounts) {
  const seen = Array.from(raw).filter((value) => !Number.isNaN(value));
  const mean = sum(seen) / seen.length;
  const sign = areCounts && mean > 1 ? -1 : 1;
  const centred = Float64Array.from(raw, (value) => (Number.isNaN(value) ? 0 : sign * (value - mean)));
  const frequency = areCounts ? Math.min(mean, 2 - mean) / 2 : Number.NaN;
  return { centred, frequency, spread: Math.sqrt(dot(centred, centred) / raw.length) };
}

/**
 * A slow `SetData` in memory, under the asymptotic law, with no saddlepoint step and nothing collapsed. `genotypes` holds an array per variant,
 * NaN where missing, and `covariates` an array per covariate. Values within 0 to 2 are taken for allele counts.
 */
export function plainSetData({ genotypes, trait, covariates = [], family = 'gaussian', weights = undefined }) {
  const count = trait.length;
  const columns = orthonormal([new Float64Array(count).fill(1), ...covariates]).map((column) =>
    column.map((value) => value * Math.sqrt(count)),
  );
  const rank = columns.length;
  const fit = fitNull(family, trait, columns);
  const roots = fit.weights.map(Math.sqrt);
  const weigh = (column) => column.map((value, at) => value * roots[at]);
  const basis = orthonormal(columns.map(weigh));
  const pearson = fit.residuals.map((value, at) => value / roots[at]);
  const dispersion = family === 'binomial' || family === 'poisson' ? 1 : dot(pearson, pearson) / (count - rank);

  const areCounts = genotypes.every((row) => row.every((value) => !(value < 0 || value > 2)));
  const variants = genotypes.flatMap((raw, place) => {
    const variant = describeVariant(raw, areCounts);
    const weighted = weigh(variant.centred);
    const projected = outside(basis, weighted);
    const length = Math.sqrt(dot(projected, projected));
    if (!(length ** 2 > 1e-9 * dot(weighted, weighted))) return [];
    return [{ ...variant, length, unit: projected.map((value) => value / length), weight: weights?.[place] }];
  });
  const each = (read) => Float64Array.from(variants, read);
  const size = variants.length;
  let values;
  const matrix = () => {
    values ??= new Float64Array(size * size).map((_, at) =>
      dot(variants[at % size].unit, variants[Math.floor(at / size)].unit),
    );
    return values;
  };
  const z = each(({ unit }) => dot(unit, pearson) / Math.sqrt(dispersion));

  return {
    family,
    design: {
      rank,
      values: new Float64Array(count * rank).map((_, at) => columns[at % rank][Math.floor(at / rank)]),
    },
    fit,
    dispersion,
    scores: {
      z,
      rawZ: z,
      scale: each(({ length }) => length * Math.sqrt(dispersion)),
      frequency: each(({ frequency }) => frequency),
      spread: each(({ spread }) => spread),
      weights: weights && each(({ weight }) => weight),
    },
    spareBytes: 2 ** 30,
    freedom: Number.POSITIVE_INFINITY,
    stepsJointly: false,
    matrix,
    correlation: async () => denseCorrelation(matrix(), size),
    spectrum: async (scales) => denseCorrelation(matrix(), size).spectrum(scales),
    sumVariance: async (coefficients) => varianceOf(denseCorrelation(matrix(), size), coefficients),
    async genotypes(first, rows) {
      const values = new Float64Array(rows * count);
      for (let row = 0; row < rows; row++) values.set(variants[first + row].centred, row * count);
      return values;
    },
    stepSum: async () => undefined,
  };
}

/** Allele counts, an array per variant. Each haplotype keeps its uniform draw for the next variant with chance `linkage`. */
export function linkedGenotypes(random, sampleCount, frequencies, linkage = 0.5) {
  const draws = Float64Array.from({ length: 2 * sampleCount }, () => random.uniform());
  return frequencies.map((frequency) => {
    for (let at = 0; at < draws.length; at++) if (random.uniform() > linkage) draws[at] = random.uniform();
    return new Float64Array(sampleCount).map(
      (_, at) => +(draws[2 * at] < frequency) + +(draws[2 * at + 1] < frequency),
    );
  });
}
