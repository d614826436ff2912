import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { loadTraits } from '../../src/study/load-traits.ts';
import { recordingLog } from '../tables/saved-files.ts';

/** Simulated data with R's fits of it. null-models.R, beside the file, made both. */
export const R = JSON.parse(readFileSync(new URL('../stats/fixtures/null-models.json', import.meta.url), 'utf8'));

/** In sorted order, so that fits follow the data. */
export const IID = R.data.age.map((_, at) => `s${String(at).padStart(2, '0')}`);

export const COVARIATES = ['age', 'pc', 'site'];

/** A header and a row per sample. */
export const asRows = (columns) => [
  Object.keys(columns),
  ...IID.map((_, at) => Object.values(columns).map((values) => values[at])),
];

export const withValue = (values, place, value) => values.map((old, at) => (at === place ? value : old));

export async function load(options, samples = { iid: IID }) {
  const log = recordingLog();
  const { traitsBetween, summaries } = await loadTraits(samples, options, log);
  const traits = await traitsBetween(0, summaries.length);
  return {
    traits,
    summaries,
    trait: traits[0],
    summary: summaries[0],
    infos: log.infos.join('\n'),
    warnings: log.warnings.join('\n'),
  };
}

export function expectClose(actual, expected, tolerance = 1e-11) {
  expect(actual.length).toBe(expected.length);
  const errors = Array.from(
    actual,
    (value, at) => Math.abs(value - expected[at]) / Math.max(1, Math.abs(expected[at])),
  );
  expect(Math.max(...errors)).toBeLessThan(tolerance);
}
