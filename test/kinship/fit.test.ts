import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { factorCholesky, invertFromFactor } from '../../src/kinship/algebra/cholesky.js';
import { clipEigenvalues } from '../../src/kinship/algebra/semidefinite.js';
import { familyMatrices, findFamilies } from '../../src/kinship/families.js';
import { LARGEST_CLIPPED } from '../../src/kinship/limits.js';
import { fitMixedModel } from '../../src/kinship/mixed-fit.js';
import { Relationships } from '../../src/kinship/relationships.js';
import { repairMatrices } from '../../src/kinship/repair.js';
import { buildDesign } from '../../src/stats/null-models/design.js';
import { fitNullModel } from '../../src/stats/null-models/glm.js';
import { Random } from '../../src/stats/random.js';
import { denseMatrix, makePedigree, polygenicTrait } from './pedigrees.js';

const packed = (matrix) => matrix.to2DArray().flatMap((row, at) => row.slice(0, at + 1));
const largestGap = (one, other) => one.reduce((most, value, at) => Math.max(most, Math.abs(value - other[at])), 0);
const normals = (rows, columns, random) => Matrix.rand(rows, columns, { random: () => random.normal() });

test.each([1, 2, 63, 64, 65, 131, 471])('inverts a matrix of %i rows', (size) => {
  const random = new Random('inverse', size);
  const half = normals(size, 8, random);
  const matrix = half.mmul(half.transpose()).add(Matrix.eye(size));
  const values = Float64Array.from([7, ...packed(matrix)]);
  expect(factorCholesky(values, 1, size)).toBe(true);
  invertFromFactor(values, 1, size, new Float64Array(values.length).fill(Number.NaN));
  const small = inverse(half.transpose().mmul(half).add(Matrix.eye(8)));
  const woodbury = Matrix.eye(size).sub(half.mmul(small).mmul(half.transpose()));
  expect(largestGap(values, [7, ...packed(woodbury)])).toBeLessThan(1e-11);
});

test.each([3, 70])('clips the negative eigenvalues of a matrix of %i rows', (size) => {
  const half = normals(size, size, new Random('clip', size));
  const matrix = Matrix.add(half, half.transpose());
  const { eigenvectorMatrix: vectors, realEigenvalues: values } = new EigenvalueDecomposition(matrix);
  expect(Math.min(...values)).toBeLessThan(-0.1);
  const expected = vectors.mmul(Matrix.diag(values.map((value) => Math.max(0, value)))).mmul(vectors.transpose());
  const clipped = Float32Array.from(packed(matrix));
  clipEigenvalues(clipped, size);
  expect(largestGap(clipped, packed(expected))).toBeLessThan(1e-5);
});

const pedigree = makePedigree([1, 70, 1, 6, 12, 3, 1, 20, 5, 1], new Random('pedigree'));

function problemOf(family, values) {
  const dense = denseMatrix(pedigree);
  const store = new Relationships('pedigree', { samples: new Uint8Array(pedigree.count).fill(1) });
  for (const [one, row] of dense.entries())
    for (let other = 0; other <= one; other++) store.add(one, other, row[other]);
  const families = findFamilies(store, Int32Array.from(dense.keys()));
  const order = [...families.order];
  const { design } = buildDesign(order.length, 1, (_, column) => column.set(order.map(Math.sin)));
  const outcome = Float64Array.from(order, (sample) => values[sample]);
  const kinship = familyMatrices(store, families, families.order, String);
  return {
    problem: { family, families, kinship, design, outcome, plain: fitNullModel(family, outcome, design) },
    K: new Matrix(dense).selection(order, order),
    X: Matrix.from1DArray(order.length, design.rank, design.values),
  };
}

function projection(sigma, X) {
  const solved = inverse(sigma).mmul(X);
  return inverse(sigma).sub(solved.mmul(inverse(X.transpose().mmul(solved))).mmul(solved.transpose()));
}

const logDeterminant = (matrix) =>
  new CholeskyDecomposition(Matrix.add(matrix, matrix.transpose()).div(2)).lowerTriangularMatrix
    .diag()
    .reduce((sum, value) => sum + 2 * Math.log(value), 0);

test('a Gaussian fit has the greatest restricted likelihood, and its draws have the covariance P', async () => {
  const { problem, K, X } = problemOf('gaussian', polygenicTrait(pedigree, 0.6, new Random('gaussian')));
  const units = Matrix.eye(K.rows)
    .to2DArray()
    .map((row) => Float64Array.from(row));
  const fit = await fitMixedModel(problem, units);
  const y = Matrix.columnVector(problem.outcome);
  const sigmaAt = (share) => Matrix.mul(K, share / (1 - share)).add(Matrix.eye(K.rows));
  const deviance = (share) =>
    (K.rows - 2) * Math.log(y.dot(projection(sigmaAt(share), X).mmul(y))) +
    logDeterminant(sigmaAt(share)) +
    logDeterminant(
      X.transpose()
        .mmul(inverse(sigmaAt(share)))
        .mmul(X),
    );
  expect(fit.bound).toBeUndefined();
  for (const step of [-1e-4, 1e-4])
    expect(deviance(fit.heritability + step)).toBeGreaterThan(deviance(fit.heritability));
  const P = projection(sigmaAt(fit.heritability), X);
  expect(largestGap(fit.conditional.residuals, P.mmul(y).to1DArray())).toBeLessThan(1e-6);
  const draws = new Matrix(fit.draws.map((draw) => [...draw]));
  expect(largestGap(draws.transpose().mmul(draws).to1DArray(), P.to1DArray())).toBeLessThan(1e-6);
});

test('a binary fit solves the equations of penalised quasi-likelihood', async () => {
  const values = polygenicTrait(pedigree, 0.9, new Random('binary')).map((value) => Number(value > 0.2));
  const { problem, K, X } = problemOf('binomial', values);
  const { heritability, bound, conditional } = await fitMixedModel(problem, []);
  const { mean, weights } = conditional;
  expect(bound).toBeUndefined();
  const tau = ((Math.PI ** 2 / 3) * heritability) / (1 - heritability);
  const P = projection(Matrix.mul(K, tau).add(Matrix.diag(weights.map((weight) => 1 / weight))), X);
  const raw = mean.map((fitted, at) => problem.outcome[at] - fitted);
  const Py = P.mmul(
    Matrix.columnVector(mean.map((fitted, at) => Math.log(fitted / (1 - fitted)) + raw[at] / weights[at])),
  );
  expect(largestGap(raw, Py.to1DArray())).toBeLessThan(1e-5);
  expect(Py.dot(K.mmul(Py)) / P.mmul(K).trace()).toBeCloseTo(1, 4);
});

test('says when the heritability is at a bound', async () => {
  const alternating = pedigree.ids.map((_, at) => at % 2);
  expect(await fitMixedModel(problemOf('gaussian', alternating).problem, [])).toMatchObject({
    heritability: 0,
    bound: 'lower',
  });
  const byFamily = pedigree.blocks.flatMap(({ matrix }, family) => matrix.map(() => family % 3));
  expect(await fitMixedModel(problemOf('gaussian', byFamily).problem, [])).toMatchObject({
    heritability: 0.999,
    bound: 'upper',
  });
});

test('a family too large to clip gets a larger diagonal, and a warning', () => {
  const count = LARGEST_CLIPPED + 1;
  const store = new Relationships('chain', { samples: new Uint8Array(count).fill(1) });
  store.diagonal.fill(1);
  for (let sample = 1; sample < count; sample++) store.add(sample, sample - 1, 0.53);
  const families = findFamilies(store, Int32Array.from(store.diagonal.keys()));
  const matrices = familyMatrices(store, families, families.order, String);
  const warnings = [];
  repairMatrices(families, matrices, 'chain', { warn: (message) => warnings.push(message) });
  // The least eigenvalue is just above 1 - 2 × 0.53.
  expect(matrices[0]).toBeCloseTo(1.08, 6);
  expect(warnings).toEqual([expect.stringMatching(/0.080 was added to its diagonal/)]);
});
