import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { Random } from '../../src/stats/random.js';
import { logTwoSidedNormal } from '../../src/stats/tails/normal.js';
import { logMixtureTail, logQuadraticFormTail, symmetricEigenvalues } from '../../src/stats/tails/quadratic-form.js';
import { hasShared, readTsv, shared } from '../shared-data.js';

const expand = (text) =>
  text.split(',').flatMap((term) => new Array(Number(term.split('x')[1])).fill(Number(term.split('x')[0])));

function randomCovariance(seed, size, rank, grading) {
  const random = new Random(seed);
  const factor = new Matrix(size, rank);
  for (let row = 0; row < size; row++) {
    const scale = random.uniform() ** grading;
    for (let column = 0; column < rank; column++) factor.set(row, column, scale * random.normal());
  }
  return factor.mmul(factor.transpose());
}

const shapes = [fc.nat(), fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 40 }), fc.constantFrom(0, 1, 20)];
const eigenvaluesOf = (matrix) => new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues;

describe.skipIf(!hasShared)('against closed forms at 400 digits', () => {
  test('the contour is right to 1e-8 in ln p', () => {
    for (const row of readTsv(shared('expected', 'tails.tsv'))) {
      const error = logMixtureTail(Number(row.t), expand(row.weights)) - Number(row.log10_p) * Math.LN10;
      expect(Math.abs(error), `${row.weights.slice(0, 40)} at ${row.t}`).toBeLessThan(1e-8);
    }
  });

  test("Davies' method stays within 1%, handing over in the far tail", () => {
    for (const row of readTsv(shared('expected', 'tails.tsv'))) {
      const error = logMixtureTail(Number(row.t), expand(row.weights), 'davies') - Number(row.log10_p) * Math.LN10;
      expect(Math.abs(error), `${row.weights.slice(0, 40)} at ${row.t}`).toBeLessThan(0.01);
    }
  });
});

test('two equal weights give an exponential tail, from p near 1 to far below the range of a double', () => {
  for (const t of [1e-15, 1e-6, 0.1, 2, 50, 1e4, 1e7]) {
    expect(Math.abs(logMixtureTail(3 * t, [3, 3]) + t / 2)).toBeLessThan(1e-9 + 1e-14 * t);
  }
});

test('perfectly correlated variables give one chi-square', () => {
  for (const z of [1e-9, 1e-7, 1e-4, 0.5, 3, 40, 700]) {
    const logP = logQuadraticFormTail(30 * z * z, new Float64Array(900).fill(1), 30);
    expect(Math.abs(logP - logTwoSidedNormal(z))).toBeLessThan(1e-7);
  }
});

test('eigenvalues agree with ml-matrix, for singular and graded matrices too', () => {
  const property = fc.property(...shapes, (seed, size, rank, grading) => {
    const matrix = randomCovariance(seed, size, rank, grading);
    const expected = eigenvaluesOf(matrix).reverse();
    symmetricEigenvalues(Float64Array.from(matrix.to1DArray()), size).forEach((value, place) => {
      expect(Math.abs(value - expected[place])).toBeLessThan(1e-12 * expected[0]);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('the tail from the tridiagonal form is the tail from the eigenvalues', () => {
  const property = fc.property(...shapes, fc.integer({ min: -60, max: 30 }), (seed, size, rank, grading, power) => {
    const matrix = randomCovariance(seed, size, rank, grading);
    const t = matrix.trace() * 10 ** (power / 10);
    const logP = logQuadraticFormTail(t, Float64Array.from(matrix.to1DArray()), size);
    expect(Math.abs(logP - logMixtureTail(t, eigenvaluesOf(matrix)))).toBeLessThan(1e-8);
  });
  fc.assert(property, { seed: 2, numRuns: 400 });
});

test('negative weights are refused', () => {
  expect(() => logMixtureTail(1, [1, -0.5])).toThrow(/not negative/);
});
