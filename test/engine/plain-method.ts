// The method in plain dense algebra, with none of the engine's sums, blocks or kernels: the reference for its tests.
import { EigenvalueDecomposition, Matrix, pseudoInverse, solve } from 'ml-matrix';
import { logTwoSidedNormal } from '../../src/stats/tails/normal.js';
import { logMixtureTail } from '../../src/stats/tails/quadratic-form.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);
const observed = (values) => values.filter((value) => !Number.isNaN(value));
const meanOf = (values) => sum(observed(values)) / observed(values).length;
const column = (values) => Matrix.columnVector(values);

export function plainFit(y, design, family) {
  const X = new Matrix(design);
  let mean = y.map(() => meanOf(y));
  let predictor = mean.map(
    (mu) => ({ gaussian: mu, poisson: Math.log(mu), binomial: Math.log(mu / (1 - mu)) })[family],
  );
  const weightOf = (mu) => ({ gaussian: 1, poisson: mu, binomial: mu * (1 - mu) })[family];
  for (let step = 0; step < 25; step++) {
    const weighted = X.clone().mulColumnVector(mean.map(weightOf)).transpose();
    const working = predictor.map((eta, i) => eta + (y[i] - mean[i]) / weightOf(mean[i]));
    predictor = X.mmul(solve(weighted.mmul(X), weighted.mmul(column(working)))).to1DArray();
    mean = predictor.map(
      (eta) => ({ gaussian: eta, poisson: Math.exp(eta), binomial: 1 / (1 + Math.exp(-eta)) })[family],
    );
  }
  return { mean, residuals: y.map((value, i) => value - mean[i]), weights: mean.map(weightOf) };
}

/** Scores, correlation and projected genotypes (a column each) on some samples. */
export function plainScores(variants, design, fit, family, samples) {
  const pick = (values) => samples.map((sample) => values[sample]);
  const root = pick(fit.weights).map(Math.sqrt);
  const X = new Matrix(pick(design)).mulColumnVector(root);
  const inverse = pseudoInverse(X, 1e-9);
  const project = (matrix) => matrix.clone().sub(X.mmul(inverse.mmul(matrix)));
  const centred = variants.map((values) => {
    const mean = meanOf(values);
    return pick(values).map((value) => (Number.isNaN(value) ? 0 : value - mean));
  });
  const raw = new Matrix(centred).transpose().mulColumnVector(root);
  const G = project(raw);
  const e = project(column(pick(fit.residuals).map((value, i) => value / root[i])));
  const dispersion = family === 'gaussian' ? e.norm() ** 2 / (samples.length - Math.round(inverse.mmul(X).trace())) : 1;
  const V = G.transpose().mmul(G);
  const usable = variants.map(
    (values, j) => new Set(observed(pick(values))).size > 1 && V.get(j, j) > 1e-9 * raw.getColumnVector(j).norm() ** 2,
  );
  const z = G.transpose()
    .mmul(e)
    .to1DArray()
    .map((score, j) => score / Math.sqrt(dispersion * V.get(j, j)));
  const correlation = (j, k) => V.get(j, k) / Math.sqrt(V.get(j, j) * V.get(k, k));
  return { z, usable, correlation, projected: G.divColumnVector(root) };
}

function distanceCorrelation(a, b) {
  const centredDistances = (values) =>
    new Matrix(values.map((x) => values.map((y) => Math.abs(x - y)))).center('row').center('column');
  const [A, B] = [a, b].map(centredDistances);
  return Math.sqrt(Math.max(0, A.dot(B)) / Math.sqrt(A.dot(A) * B.dot(B)));
}

export function plainCauchy(ps) {
  const cap = 1 - Math.min(0.001, 0.05 / ps.length);
  return Math.atan2(1, meanOf(ps.map((p) => 1 / Math.tan(Math.PI * Math.min(p, cap))))) / Math.PI;
}

/** The variants with those of at most `limit` minor alleles merged into one at the end, and constant ones left out. */
export function plainCollapse(variants, limit) {
  const minor = variants
    .filter((values) => new Set(observed(values)).size > 1)
    .map((values) => (meanOf(values) > 1 ? values.map((value) => 2 - value) : values));
  const rare = minor.filter((values) => sum(observed(values)) <= limit);
  const merged = minor[0]?.map((_, i) => Math.max(...rare.map((values) => values[i] || 0)));
  return [...minor.filter((values) => !rare.includes(values)), ...(rare.length > 0 ? [merged] : [])];
}

/** The p of each power in each split; undefined for a split that is left out. */
export function plainSplits({
  variants,
  y,
  design,
  family,
  splits,
  select,
  screen = 'sis',
  gammas = [1, 2, 4, 6, 42],
  outside,
}) {
  const fit = plainFit(y, design, family);
  return splits.map((split) => {
    const [training, test] = [1, 0].map((side) => [...split.keys()].filter((sample) => split[sample] === side));
    const first = plainScores(variants, design, fit, family, training);
    const { z, correlation, usable } = plainScores(variants, design, fit, family, test);
    const weights = first.z.map((score, j) => (Math.abs(score) < 1e-8 ? 0 : score * (outside?.[j] ?? 1)));
    const imputed = (values) =>
      training.map((sample) => (Number.isNaN(values[sample]) ? meanOf(values) : values[sample]));
    const residuals = training.map((sample) => fit.residuals[sample]);
    const merits = weights.map((weight, j) =>
      Math.fround(
        screen === 'dcsis'
          ? distanceCorrelation(imputed(variants[j]), residuals) * (outside?.[j] ?? 1)
          : Math.abs(weight),
      ),
    );
    const kept = [...variants.keys()]
      .filter((j) => usable[j] && first.usable[j])
      .sort((j, k) => merits[k] - merits[j] || j - k)
      .slice(0, select);
    const largest = Math.max(0, ...kept.map((j) => Math.abs(weights[j])));
    if (largest === 0) return undefined;
    const w = (j) => weights[j] / largest;
    return gammas.map((gamma) => {
      if (gamma === 1) {
        const variance = sum(kept.flatMap((j) => kept.map((k) => w(j) * w(k) * correlation(j, k))));
        return variance > 1e-9
          ? Math.exp(logTwoSidedNormal(sum(kept.map((j) => w(j) * z[j])) / Math.sqrt(variance)))
          : 1;
      }
      const d = (j) => Math.abs(w(j)) ** (gamma / 2 - 1);
      const form = new Matrix(kept.map((j) => kept.map((k) => d(j) * d(k) * correlation(j, k))));
      const { realEigenvalues } = new EigenvalueDecomposition(form, { assumeSymmetric: true });
      const positive = realEigenvalues.filter((value) => value > 1e-14);
      return Math.exp(logMixtureTail(sum(kept.map((j) => (d(j) * z[j]) ** 2)), positive));
    });
  });
}
