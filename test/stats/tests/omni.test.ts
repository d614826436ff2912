import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { UntestableError } from '../../../src/errors.js';
import { Random } from '../../../src/stats/random.js';
import { combineWindows, runTests } from '../../../src/stats/run-tests.js';
import { logMixtureTail, Spectrum } from '../../../src/stats/tails/quadratic-form.js';
import { logSquaresP } from '../../../src/stats/tests/parts/sums-of-squares.js';
import { SET_TESTS } from '../../../src/stats/tests/registry.js';
import { linkedGenotypes, plainSetData, SETTINGS } from '../plain-set-data.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);
function cauchy(ps, weights) {
  const capped = ps.map((p) => Math.min(p, 1 - Math.min(0.001, 0.05 / ps.length)));
  return Math.atan2(1, sum(capped.map((p, at) => weights[at] / Math.tan(Math.PI * p))) / sum(weights)) / Math.PI;
}
const outcomesOf = (names, data) =>
  runTests(
    names.map((name) => SET_TESTS.get(name)),
    data,
    SETTINGS,
  );

function cohort(seed, size) {
  const random = new Random('omni', seed);
  const genotypes = linkedGenotypes(
    random,
    300,
    Array.from({ length: size }, () => 0.1 + 0.3 * random.uniform()),
    0.9,
  );
  const trait = genotypes[1].map((value) => 0.1 * seed * value + random.normal());
  return plainSetData({ genotypes: [...genotypes, genotypes[0]], trait });
}

describe('definitions', () => {
  it.each([
    [1, 3],
    [3, 12],
    [6, 30],
  ])('hold for seed %i and %i variants', async (seed, size) => {
    const data = cohort(seed, size);
    const z = [...data.scores.z];
    const C = Matrix.from1DArray(z.length, z.length, data.matrix());
    const spectrum = new EigenvalueDecomposition(C, { assumeSymmetric: true }).realEigenvalues;
    const form = (matrix, vector) => matrix.mmul(Matrix.columnVector(vector)).dot(Matrix.columnVector(vector));
    const pairs = z.flatMap((_, j) => z.slice(0, j).map((_, k) => [j, k])).filter(([j, k]) => C.get(j, k) ** 2 < 0.9);
    const squares = pairs.map(([j, k]) => C.get(j, k) ** 2);
    const pairPs = pairs.map((pair) =>
      Math.exp(
        -form(
          inverse(C.selection(pair, pair)),
          pair.map((j) => z[j]),
        ) / 2,
      ),
    );

    const outcomes = await outcomesOf(['omni', 'ssq', 'cct', 'ridge', 'burden', 'skat', 'pairs'], data);
    const [omni, ssq, ...parts] = outcomes.map(({ logP }) => logP[0]);
    expect(ssq).toBeCloseTo(logMixtureTail(sum(z.map((score) => score ** 2)), spectrum), 8);
    const ridge = form(inverse(Matrix.add(C, Matrix.eye(z.length))), z);
    expect(parts[1]).toBeCloseTo(
      logMixtureTail(
        ridge,
        spectrum.map((value) => value / (value + 1)),
      ),
      8,
    );
    expect(parts[4]).toBeCloseTo(
      Math.log(
        cauchy(
          pairPs,
          squares.map((square) => square + sum(squares) / squares.length),
        ),
      ),
      7,
    );
    expect(omni).toBeCloseTo(Math.log(cauchy(parts.map(Math.exp), [1, 1, 1, 1, 2])), 7);
  });
});

it('gives no p where a part or a window lacked memory, and leaves out one that does not apply', async () => {
  const refusal = '9 variants need 2 GiB where the memory allows 1 GiB';
  const spectrum = () => Promise.reject(new UntestableError(refusal));
  expect(await outcomesOf(['omni'], { ...cohort(1, 3), spectrum })).toEqual([refusal]);
  expect(combineWindows([{ logP: [-3] }, refusal])).toBe(refusal);
  expect(combineWindows([{ logP: [-3] }, 'no pair']).logP[0]).toBeCloseTo(-3, 12);
});

it('keeps a sum of squares in the range of its exact law when a step enlarges it', () => {
  const logPOf = (stepped) =>
    logSquaresP({ freedom: 40 }, { stepped, raw: 30, spectrum: Spectrum.of([1, 1]) }, 'contour');
  expect(logPOf(30)).toBeCloseTo(19 * Math.log(1 / 4), 8);
  expect(logPOf(45)).toBeCloseTo(29 * Math.log(1 / 4), 8);
});
