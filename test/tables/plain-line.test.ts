import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SEPARATORS, splitCells } from '../../src/tables/cells.js';
import { parseNumber } from '../../src/tables/numbers.js';
import { PlainLine } from '../../src/tables/plain-line.js';

const cell = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: 1, maxLength: 17 }),
  fc.string({ unit: fc.constantFrom(...'0159-.'), minLength: 1, maxLength: 8 }),
  fc.double({ min: -1e3, max: 1e3, noNaN: true }).map((value) => value.toFixed(5)),
  fc.string({ unit: fc.constantFrom(...'07-.e+NA ,;\t"é'), maxLength: 4 }),
);

it('a plain line has the cells and numbers of the usual reading', () => {
  let numbers = 0;
  const lines = fc.array(cell, { minLength: 2, maxLength: 4 });
  const property = fc.property(lines, fc.constantFrom(...SEPARATORS), (cells, separator) => {
    const text = cells.join(separator);
    const plain = new PlainLine(3, separator);
    if (!plain.read(text, 1)) return;
    expect([0, 1, 2].map((at) => plain.cell(at))).toEqual(splitCells(text, separator));
    plain.numbers.forEach((value, at) => {
      if (Number.isNaN(value)) return;
      expect(value).toBe(parseNumber(plain.cell(at)));
      numbers++;
    });
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
  expect(numbers).toBeGreaterThan(1000);
});
