import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { InputError } from '../errors.js';
import { logMixtureTail, type QuadraticTail, symmetricEigenvalues } from './tails/quadratic-form.js';

/** An array of rows, or all entries row by row. */
export type SquareMatrix = ArrayLike<number> | readonly ArrayLike<number>[];

export interface QuadraticFormResult {
  readonly statistic: number;
  /** 0 below the range of a double, where `logP` still holds. */
  readonly p: number;
  /** The natural logarithm of p. */
  readonly logP: number;
}

/** Lets through a matrix that was saved with six digits. */
const ROUNDING = 1e-6;

/**
 * Tests zᵀRz for any positive semi-definite `form` R, where the scores `z` are standard normal under the null, with this
 * `correlation`. The null law is the χ²₁ mixture of Zhao and Sun's Theorem 1. Either matrix may be singular.
 *
 * @example
 * quadraticFormTest([2.1, -0.4], [[1, 0.3], [0.3, 1]], [[2, 1], [1, 1]]).p;
 */
export function quadraticFormTest(
  z: ArrayLike<number>,
  correlation: SquareMatrix,
  form: SquareMatrix,
  { tail = 'contour' }: { readonly tail?: QuadraticTail } = {},
): QuadraticFormResult {
  const scores = finiteNumbers('z', z);
  const size = scores.length;
  if (size === 0) throw new InputError('z is empty. Give at least one score.');
  if (tail !== 'contour' && tail !== 'davies') throw new InputError(`tail is "${tail}". Use "contour" or "davies".`);
  const correlations = symmetricMatrix('correlation', correlation, size);
  const weights = symmetricMatrix('form', form, size);
  const place = correlations.diag().findIndex((value) => Math.abs(value - 1) > ROUNDING);
  if (place >= 0) {
    const value = correlations.get(place, place);
    throw new InputError(
      `correlation[${place}][${place}] is ${value}, not 1. Give the correlation of standardised scores.`,
    );
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(correlations, { assumeSymmetric: true });
  requireSemidefinite('correlation', realEigenvalues, 1);
  requireSemidefinite('form', spectrum(weights), largestEntry(weights));

  const root = eigenvectorMatrix.mulRowVector(realEigenvalues.map((value) => Math.sqrt(Math.max(0, value))));
  const mixture = spectrum(root.transpose().mmul(weights).mmul(root)).map((value) => Math.max(0, value));
  if (!(mixture[0] > 1e-12 * size * largestEntry(weights))) {
    throw new InputError('form gives no weight to any direction in which z varies, so there is nothing to test.');
  }
  const statistic = Math.max(0, weights.mmul(Matrix.columnVector(scores)).dot(Matrix.columnVector(scores)));
  const logP = logMixtureTail(statistic, mixture, tail);
  return { statistic, p: Math.exp(logP), logP };
}

const largestEntry = (matrix: Matrix): number => Math.max(matrix.max(), -matrix.min());

const spectrum = (matrix: Matrix): Float64Array =>
  symmetricEigenvalues(Float64Array.from(matrix.to1DArray()), matrix.rows);

function isList(value: unknown): value is ArrayLike<unknown> {
  return typeof value === 'object' && value !== null && 'length' in value;
}

function finiteNumbers(name: string, values: unknown): number[] {
  if (!isList(values)) throw new InputError(`${name} must be an array of numbers.`);
  return Array.from(values, (value, at) => {
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    throw new InputError(`${name}[${at}] must be a finite number, and is ${typeof value} ${String(value)}.`);
  });
}

function symmetricMatrix(name: string, given: unknown, size: number): Matrix {
  const isNested = isList(given) && isList(given[0]);
  const rows = isNested
    ? Array.from(given, (row, at) => finiteNumbers(`${name}[${at}]`, row))
    : [finiteNumbers(name, given)];
  const entries = rows.flat();
  if (entries.length !== size * size || (isNested && rows.some((row) => row.length !== size))) {
    throw new InputError(`${name} must be ${size} × ${size}, with a row and a column for each score.`);
  }
  const matrix = Matrix.from1DArray(size, size, entries);
  const asymmetry = Matrix.sub(matrix, matrix.transpose());
  if (asymmetry.max() > ROUNDING * largestEntry(matrix)) {
    const [row, column] = asymmetry.maxIndex();
    throw new InputError(`${name} must be symmetric, but [${row}][${column}] differs from [${column}][${row}].`);
  }
  return matrix.sub(asymmetry.div(2));
}

function requireSemidefinite(name: string, eigenvalues: readonly number[] | Float64Array, scale: number): void {
  const least = Math.min(...eigenvalues);
  if (least >= -ROUNDING * scale * eigenvalues.length) return;
  throw new InputError(`${name} must be positive semi-definite, but has the eigenvalue ${least.toPrecision(3)}.`);
}
