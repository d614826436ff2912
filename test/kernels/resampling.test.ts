import fc from 'fast-check';
import { expect, test } from 'vitest';
import { denseRows, rowProducts } from '../../src/kernels/resampling.ts';
import { Random } from '../../src/stats/random.ts';

function normals(count, seed) {
  const random = new Random(seed);
  return new Float64Array(count).map(() => random.normal());
}

const rowCount = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 126, max: 131 }));
const rowLength = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.constantFrom(399, 400, 401, 803));

test('row products match plain loops, for dense and transposed rows', () => {
  const property = fc.property(rowCount, rowCount, rowLength, (height, width, length) => {
    const [left, right] = [normals(height * length, 1), normals(width * length, 2)];
    const products = rowProducts(
      denseRows(left, length),
      { values: right, count: width, rowStep: 1, step: width },
      length,
    );
    expect(products).toHaveLength(height * width);
    let worst = 0;
    for (let cell = 0; cell < products.length; cell++) {
      const [row, column] = [Math.floor(cell / width), cell % width];
      let sum = 0;
      for (let at = 0; at < length; at++) sum += left[row * length + at] * right[at * width + column];
      worst = Math.max(worst, Math.abs(sum - products[cell]));
    }
    expect(worst).toBeLessThan(1e-11);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a product has the same bits wherever its rows stand', () => {
  const length = 901;
  const [left, right] = [normals(7 * length, 3), normals(5 * length, 4)];
  const row = (values, at) => denseRows(values.subarray(at * length, (at + 1) * length), length);
  const together = rowProducts(denseRows(left, length), denseRows(right, length), length);
  const alone = together.map(
    (_, cell) => rowProducts(row(left, Math.floor(cell / 5)), row(right, cell % 5), length)[0],
  );
  expect(alone).toEqual(together);
});
