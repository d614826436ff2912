import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SEPARATORS, splitCells } from '../../src/tables/cells.ts';
import { parseChromosome, parseLogarithm, parseNumber, parseWhole } from '../../src/tables/numbers.ts';

test('quoted cells come back as they were, with any separator', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a1 ,;\t"\n') }).map((text) => text.trim());
  const property = fc.property(fc.array(cell, { minLength: 1 }), fc.constantFrom(...SEPARATORS), (cells, separator) => {
    const line = cells.map((text) => (/^[a1]+$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`)).join(separator);
    expect(splitCells(line, separator)).toEqual(cells);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a quote inside a cell is text, and an open one asks for the next line', () => {
  expect(splitCells(`s1,5'10",x`, ',')).toEqual(['s1', `5'10"`, 'x']);
  expect(splitCells('s1,"two', ',')).toBeUndefined();
});

test('numbers are read to the last bit, with a point or a comma', () => {
  const property = fc.property(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.double({ min: -1e6, max: 1e6, noNaN: true }),
    fc.nat(12),
    (any, modest, digits) => {
      for (const text of [String(any), modest.toFixed(digits), modest.toExponential(digits)]) {
        expect(parseNumber(text)).toBe(Number(text));
        expect(parseNumber(text.replace('.', ','))).toBe(Number(text));
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each([
  ['−1,5', -1.5],
  ['+.5', 0.5],
  ['１２', 12],
  ['2,791.3', 2791.3],
  ['2.791,3', 2791.3],
  ['2\u00a0791,3', 2791.3],
  ['1,234,567', 1234567],
])('%s is %d', (text, value) => expect(parseNumber(text)).toBe(value));

test.each(['', '-', '.', '1,2x', '0x1f', '-0b1', 'Infinity', '1e999', '1.2.3', '1,2,3', '1 2', '12 kg', '10²'])(
  '%j is no number',
  (text) => expect(parseNumber(text)).toBeNaN(),
);

test('positions and chromosomes survive R, pandas and spreadsheets', () => {
  expect(['1e+05', '100000.0', '100,000', '100.000', '100 000', '1.000.000', '1.5'].map(parseWhole)).toEqual([
    1e5,
    1e5,
    1e5,
    1e5,
    1e5,
    1e6,
    Number.NaN,
  ]);
  expect(['1.0', '22', 'chrX', 'GL000192.1'].map(parseChromosome)).toEqual(['1', '22', 'chrX', 'GL000192.1']);
});

test('a logarithm is read through the exponent', () => {
  expect(parseLogarithm('2.5E-400')).toBeCloseTo(Math.log(2.5) - 400 * Math.LN10, 10);
  expect(parseLogarithm('1,234567e-322')).toBeCloseTo(Math.log(1.234567) - 322 * Math.LN10, 10);
  expect(parseLogarithm('0.0e+00')).toBe(Number.NEGATIVE_INFINITY);
  expect(parseLogarithm('-1e-400')).toBeNaN();
});
