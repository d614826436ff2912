import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { concatMap, filter, from, identity, lastValueFrom, map, take, toArray } from 'rxjs';
import { describe, expect, test } from 'vitest';
import * as flow from '../../index.js';
import { writeBed } from '../../src/formats/bed/write-bed.js';
import { takeGenotypes, takeVariants } from '../../src/genotypes/chunk.js';
import { recoderOf } from '../../src/genotypes/recode.js';
import { logDistance, smallCohort, sourceOf } from '../engine/small-cohort.js';
import { scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const calls = smallCohort({ samples: 121, variants: 40, least: 0.1 });
const dosages = smallCohort({ samples: 121, variants: 40, least: 0.1, values: 'dosages' });
const bed = join(folder, 'cohort.bed');
await writeBed(sourceOf(calls), bed);

// Chunks end after v9, v19, v29 and v39.
const names = (first, end) => Array.from({ length: end - first }, (_, at) => `v${first + at}`);
const sets = { early: names(0, 6), across: names(6, 25), late: names(25, 40) };
const common = { pheno: calls.pheno, trait: ['gaussian'], sets, tests: ['dc', 'skat'], chunkSize: 10, threads: 1 };
const unseekable = () => ({ ...sourceOf(calls), fetch: undefined, variants: undefined });
const all = (observable) => lastValueFrom(observable.pipe(toArray()));
const rowsOf = async (results) => (await all(results)).sort((a, b) => a.setIndex - b.setIndex).map(({ row }) => row);

async function piped({ chunks = identity, scored = identity, fetched = identity, spill, ...options }) {
  const run = await flow.openScan({ ...common, geno: bed, ...options });
  const results = run.chunks.pipe(
    chunks,
    flow.accumulateScores(run),
    scored,
    flow.screenSets(run),
    flow.materializeSelected(spill ?? run),
    fetched,
    flow.testQuadraticForms(run),
    flow.combineCauchy(run),
  );
  return rowsOf(results).finally(run.close);
}

/** A plain scan of genotypes that were recoded beforehand. */
async function scanRecoded(cohort, recode, options = {}) {
  const genotypes = cohort.genotypes.map((row) => row.map((value) => (Number.isNaN(value) ? value : recode(value))));
  const { rows } = await flow.scan({ ...common, geno: sourceOf({ ...cohort, genotypes }), ...options });
  expect(rows.map(({ status }) => status)).toEqual(['ok', 'ok', 'ok']);
  return rows;
}

const dominant = (dosage) => Math.min(dosage, 1);
const squared = (dosage) => dosage ** 2 / 2;

test('an open scan gives what scan gives, with its filters and its shard', async () => {
  const options = { maf: 0.15, shard: '2/2' };
  const { rows } = await flow.scan({ ...common, geno: bed, ...options });
  expect(rows.length).toBeLessThan(3);
  expect(rows.some((row) => row.n_filtered > 0)).toBe(true);
  expect(await piped(options)).toEqual(rows);
});

describe('mapGenotypes', () => {
  test.each([
    ['a file', calls, dominant, () => ({})],
    ['a file, on workers', calls, squared, () => ({ threads: 2 })],
    ['calls that become missing', calls, (dosage) => (dosage === 2 ? Number.NaN : dosage), () => ({})],
    ['dosages', dosages, squared, () => ({ geno: sourceOf(dosages) })],
    ['a source that is read once', calls, squared, () => ({ geno: unseekable(), tmp: folder })],
  ])('recodes both readings of %s', async (_, cohort, recode, options) => {
    const rows = await piped({ chunks: flow.mapGenotypes(recode), ...options() });
    expect(logDistance(rows, await scanRecoded(cohort, recode))).toBeLessThan(1e-9);
    expect(logDistance(rows, await scanRecoded(cohort, identity))).toBeGreaterThan(0.01);
    expect(readdirSync(folder).filter((name) => name.startsWith('cauchyflow-'))).toEqual([]);
  });

  test('applies each function once and in order, through a filter or a spill', async () => {
    const recodings = (between) => (chunks) =>
      chunks.pipe(
        flow.mapGenotypes((dosage) => 2 - dosage),
        between,
        flow.mapGenotypes(squared),
        flow.filterVariants({ maf: 0.2 }),
      );
    const expected = await scanRecoded(calls, (dosage) => squared(2 - dosage), { maf: 0.2 });
    expect(logDistance(await piped({ chunks: recodings(identity) }), expected)).toBeLessThan(1e-9);
    const spill = new flow.GenotypeSpill();
    const spilled = await piped({ chunks: recodings(flow.spillGenotypes(spill)), spill });
    spill.close();
    expect(logDistance(spilled, expected)).toBeLessThan(1e-9);
  });

  test.each([
    [(dosage) => dosage > 0, /gave false for 0/],
    [(dosage) => 1 / dosage, /gave Infinity for 0/],
    [(dosage) => 3 * dosage, /After mapGenotypes, v0 has the value [36]/],
  ])('refuses %s', (recode, message) => expect(piped({ chunks: flow.mapGenotypes(recode) })).rejects.toThrow(message));
});

describe('recoding by hand', () => {
  const recoded = async (genotypes, recode) => recoderOf(recode)(await flow.decodeGenotypes(genotypes));
  const first = (recode) =>
    concatMap(async (chunk) => ({ ...chunk, genotypes: await recoded(chunk.genotypes, recode) }));
  const second = (recode) =>
    concatMap(async (set) => ({
      ...set,
      genotypes: await Promise.all(set.genotypes.map((part) => recoded(part, recode))),
    }));
  const inPlace = map((chunk) => {
    chunk.genotypes.bytes[3] ^= 1;
    return chunk;
  });

  test.each([
    ['the first reading', { chunks: first(dominant) }],
    ['the second reading', { fetched: second(dominant) }],
    ['one genotype, in place', { chunks: inPlace, geno: sourceOf(calls) }],
    ['by a function that is not pure', { chunks: flow.mapGenotypes(Math.random), geno: sourceOf(dosages) }],
  ])('is an error if it changes only %s', async (_, options) => {
    await expect(piped(options)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(/^early: .*mapGenotypes/),
    });
  });

  test('is right in both readings, through a spill, or where it changes nothing', async () => {
    const expected = await scanRecoded(calls, dominant);
    expect(await piped({ chunks: first(dominant), fetched: second(dominant) })).toEqual(expected);
    const spill = new flow.GenotypeSpill();
    expect(
      await piped({ chunks: (chunks) => chunks.pipe(first(dominant), flow.spillGenotypes(spill)), spill }),
    ).toEqual(expected);
    spill.close();
    expect(await piped({ chunks: first(identity) })).toEqual(await piped({}));
  });
});

test('keepVariants is a scan without those variants, which it counts', async () => {
  const isKept = (id) => Number(id.slice(1)) % 3 > 0;
  const rows = await piped({
    chunks: flow.keepVariants(({ id, pos }) => isKept(id) && pos === 100 * id.slice(1) + 100),
  });
  const fewer = Object.fromEntries(Object.entries(sets).map(([name, ids]) => [name, ids.filter(isKept)]));
  const expected = (await flow.scan({ ...common, geno: bed, sets: fewer })).rows;
  expect(rows).toEqual(expected.map((row, at) => ({ ...row, n_filtered: [2, 7, 5][at] })));
  await expect(piped({ chunks: flow.keepVariants(async () => false) })).rejects.toThrow(/not a promise/);
});

describe('a stream that ends early', () => {
  const CUT = 'the stream ended before its last variant';
  const later = concatMap(async (item) => item);
  const expectCut = async (rows) => {
    expect(rows[0]).toEqual((await piped({}))[0]);
    for (const row of [rows[1], rows[2]])
      expect(row).toMatchObject({ status: CUT, p_dc: null, p_skat: null, lead_variant: null });
  };

  test.each([
    ['chunks', { chunks: take(1) }],
    ['scored chunks', { scored: take(2) }],
    ['chunks that pass later', { chunks: (chunks) => chunks.pipe(take(1), later) }],
  ])('after some %s leaves no half set ok', async (_, options) => expectCut(await piped(options)));

  test('is noticed without a survey, and in chunks from an array', async () => {
    const { source, study, sets: loaded, survey, runtime } = await flow.openScan({ ...common, geno: bed });
    const chunks = flow.readGenotypes(source, { chunkSize: 10 });
    const rest = (start, given) =>
      start.pipe(
        take(1),
        flow.accumulateScores(study, { runtime }),
        flow.screenSets(loaded, study, { runtime, survey: given }),
        flow.materializeSelected(source, { runtime }),
        flow.testQuadraticForms(study, { runtime }),
        flow.combineCauchy(study),
      );
    await expectCut(await rowsOf(rest(chunks, undefined)));
    await expectCut(await rowsOf(rest(from(await all(chunks)), survey)));
  });

  test('fails every set of a source that cannot say where they end', async () => {
    const rows = await piped({ chunks: take(1), geno: unseekable() });
    expect(rows.map(({ status }) => status)).toEqual(Array(3).fill(expect.stringMatching(/ended early/)));
  });

  test('is not one whose last variants were filtered, or that was taken whole', async () => {
    const withoutLast = map(({ variants, genotypes }) => {
      const rows = [...variants.id.keys()].filter((row) => variants.id[row] !== 'v39');
      return { variants: takeVariants(variants, rows), genotypes: takeGenotypes(genotypes, rows) };
    });
    for (const [chunks, count] of [
      [withoutLast, 14],
      [filter(({ variants }) => variants.index[0] < 30), 5],
      [take(4), 15],
    ])
      expect((await piped({ chunks }))[2]).toMatchObject({ status: 'ok', n_variants: count });
  });
});
