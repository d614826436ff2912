import { expect, test } from 'vitest';
import * as flow from '../../index.js';
import * as statistics from '../../src/stats/index.js';
import { smallCohort, sourceOf } from '../engine/small-cohort.js';

const cohort = smallCohort({ samples: 60, variants: 6, least: 0.2 });
const geno = sourceOf(cohort);
const options = { geno, pheno: cohort.pheno, trait: ['gaussian'], splits: 2, threads: 1 };

async function errorOf(call) {
  try {
    await call();
  } catch (error) {
    return error;
  }
}

test.each([
  [{ hweP: 1e-6 }, 'no option hweP. Did you mean hwe?'],
  [{ max_maf: 0.1 }, 'Did you mean maxMaf?'],
  [{ phenotypes: 'traits.tsv' }, 'Did you mean pheno?'],
  [{ slpits: 3 }, 'Did you mean splits?'],
  [{ tests: 'skat' }, 'the option tests must be an array of strings, but is the string "skat"'],
  [{ geno: Promise.resolve(geno) }, 'a promise. Put await before it'],
  [{ geno: undefined }, 'the option geno must be'],
  [{ screen: () => 0 }, 'must return an array'],
  [{ screen: async () => [0] }, 'cannot be async'],
])('scan refuses %o', async (change, message) => {
  const error = await errorOf(() => flow.scan({ ...options, ...change }));
  expect(error).toBeInstanceOf(flow.InputError);
  expect(error.message).toContain(message);
});

test('an operator refuses a mistyped option too', () => {
  expect(() => flow.filterVariants({ hweP: 1e-6 })).toThrow('Did you mean hwe?');
});

test('one object may serve several calls, and null stands for an option left out', async () => {
  const { rows } = await flow.scan(options);
  expect((await flow.scan({ ...options, out: 'for-another-call.tsv', maf: null })).rows).toEqual(rows);
  expect((await flow.loadStudy(geno, options)).traitNames).toEqual(['gaussian']);
});

const WRONG = [[], [5], ['x'], [{}], [[]], [null, null], [{}, {}], [[1], [1], [1]], [() => 1, 5], [1, 'a']];
// The last two would start work on their defaults.
const calls = Object.entries({ ...flow, ...statistics }).filter(
  ([name]) => !['InputError', 'calibrate', 'createTableWriteStream'].includes(name),
);

test.each(calls)('%s meets wrong arguments with no error but InputError', async (name, call) => {
  for (const values of WRONG) {
    const error = await errorOf(() => (/^[A-Z]/.test(name) ? new call(...values) : call(...values)));
    if (error) expect(error, JSON.stringify(values)).toBeInstanceOf(flow.InputError);
  }
});

test('wherever the status is ok, every test has the p that its type promises', async () => {
  const tests = ['dc', 'skat', 'burden', 'skato', 'cct', 'aspu-asymptotic', 'minp'];
  const rare = smallCohort({ samples: 30, variants: 40, least: 0.002 });
  const { rows } = await flow.scan({
    ...options,
    geno: sourceOf(rare),
    pheno: rare.pheno,
    trait: null,
    tile: 0.3,
    tests,
    maxResamples: 200,
  });
  const hasAll = (row) => tests.every((name) => Number.isFinite(row[`mlog10p_${name.replace('-', '_')}`]));
  expect(new Set(rows.map(hasAll))).toEqual(new Set([true, false]));
  expect(rows.map(({ status }) => status === 'ok')).toEqual(rows.map(hasAll));
});
