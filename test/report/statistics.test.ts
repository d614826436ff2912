import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatP } from '../../src/report/page/format.js';
import { correct } from '../../src/report/page/multiple-testing.js';
import { scoreAxis } from '../../src/report/page/plots/axis.js';
import { nullScoreQuantile } from '../../src/report/page/plots/null-band.js';

const scoresOf = (ps) => ps.map((p) => (p === null ? null : -Math.log10(p)));

function expectScores(actual, expected) {
  expect(actual.map((score) => score === null)).toEqual(expected.map((score) => score === null));
  for (const [at, score] of expected.entries()) if (score !== null) expect(actual[at]).toBeCloseTo(score, 10);
}

test('corrections agree with R’s p.adjust, with a tie and a missing value', () => {
  const corrected = correct(scoresOf([0.04, 0.001, 0.03, 0.9, 0.012, null, 0.03, 1e-8]));
  expectScores(corrected.fdr, scoresOf([0.0466666666666667, 0.0035, 0.042, 0.9, 0.028, null, 0.042, 7e-8]));
  expectScores(corrected.bonferroni, scoresOf([0.28, 0.007, 0.21, 1, 0.084, null, 0.21, 7e-8]));
  expect(corrected).toMatchObject({ ranked: [7, 1, 4, 2, 6, 0, 3], hits: 2, discoveries: 6 });
  expect(10 ** -corrected.threshold).toBeCloseTo(0.05 / 7, 12);
});

test('FDR is the least of p × count / rank over the p-values that are no smaller', () => {
  const property = fc.property(fc.array(fc.double({ min: 1e-30, max: 1, noNaN: true })), (ps) => {
    const ratio = (p) => (p * ps.length) / ps.filter((other) => other <= p).length;
    const expected = ps.map((p) => Math.min(...ps.filter((other) => other >= p).map(ratio)));
    expectScores(correct(scoresOf(ps)).fdr, scoresOf(expected));
  });
  fc.assert(property, { seed: 1 });
});

// −log10 of SciPy's beta.ppf(q, rank, count − rank + 1).
test.each([
  [1, 1, 1.60205999, 0.0109953843],
  [1, 20_000, 5.89760417, 3.73417558],
  [2, 3, 1.02549142, 0.0430153081],
  [7, 150, 1.72203411, 1.07043898],
  [400, 20_000, 1.74220739, 1.65789024],
  [10_000, 20_000, 0.307112645, 0.295074193],
  [19_999, 20_000, 0.000120989724, 5.25963915e-6],
  [500_000, 1_000_000, 0.301882467, 0.300180062],
])('the band at rank %i of %i', (rank, count, upper, lower) => {
  expect(nullScoreQuantile(rank, count, 0.025)).toBeCloseTo(upper, 7);
  expect(nullScoreQuantile(rank, count, 0.975)).toBeCloseTo(lower, 7);
});

test.each([
  [0, '1.00'],
  [-Math.log10(0.0123), '0.0123'],
  [-Math.log10(9.999e-8), '1.00e-7'],
  [5, '1.00e-5'],
  [412 - Math.log10(3.2), '3.20e-412'],
  [null, '–'],
])('a score of %s reads as %s', (score, text) => {
  expect(formatP(score)).toBe(text);
});

test('an axis holds every score, in order, with ticks inside it', () => {
  const score = fc.double({ min: 0.3, max: 1e6, noNaN: true });
  const property = fc.property(score, fc.double({ min: 0, max: 0.99, noNaN: true }), (greatest, share) => {
    const { ticks, place } = scoreAxis(greatest, 0, 260);
    expect(place(0)).toBe(0);
    expect(place(share * greatest)).toBeLessThan(place(greatest));
    for (const value of [greatest, ...ticks]) expect(place(value)).toBeLessThan(260.001);
    expect(ticks.map(place)).toEqual(ticks.map(place).sort((a, b) => a - b));
  });
  fc.assert(property, { seed: 1 });
});
