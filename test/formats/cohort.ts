import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError } from '../../src/errors.js';
import { decodeGenotypes } from '../../src/formats/decode-genotypes.js';
import { memorySource } from '../../src/formats/memory/memory-source.js';
import { openGenotypes } from '../../src/formats/open-genotypes.js';
import { isDeferred } from '../../src/genotypes/chunk.js';
import { createMatrix, setVariantValues, variantValues } from '../../src/genotypes/matrix.js';
import { decodeRows, expectVariants, withCorruptions } from './variant-files/reading.js';

export { expectVariants };

const DRAW = {
  calls: (draw) => draw % 3,
  float32: (draw) => Math.fround((draw % 2001) / 1000),
  float64: (draw) => (draw % 100_003) / 7001 - 3,
};

/** Samples, and variants as `read` gives them. About one value in eleven is missing. */
export function makeCohort(sampleCount, variantCount, encoding = 'calls', seed = 1) {
  let state = seed;
  const draw = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state >>> 8;
  };
  const iid = Array.from({ length: sampleCount }, (_, at) => `s${at + 1}`);
  const variants = Array.from({ length: variantCount }, (_, at) => ({
    chrom: at < variantCount / 2 ? '1' : '2',
    pos: 1000 * (at + 1),
    id: `rs${seed}x${at}${at % 5 === 0 ? '-with-a-long-name' : ''}`,
    ref: 'ACGT'[at % 4],
    alt: ['C', 'GTT', 'T', 'A'][at % 4],
    values: iid.map(() => (draw() % 11 === 0 ? Number.NaN : DRAW[encoding](draw()))),
  }));
  return { samples: { iid }, variants, encoding };
}

export function columnsOf(variants) {
  return Object.fromEntries(['chrom', 'pos', 'id', 'ref', 'alt'].map((name) => [name, variants.map((v) => v[name])]));
}

export function sourceOf({ samples, variants, encoding }) {
  const matrix = createMatrix(encoding, samples.iid.length, variants.length);
  for (const [row, { values }] of variants.entries()) setVariantValues(matrix, row, values);
  return memorySource(matrix, { samples, variants: columnsOf(variants), countsAlleles: encoding !== 'float64' });
}

/** The variants as a table with a row per sample knows them. */
export const namesOnly = (variants) =>
  variants.map(({ id, values }) => ({ chrom: '.', pos: 0, id, ref: '.', alt: '.', values }));

export async function valuesOf(genotypes) {
  if (isDeferred(genotypes)) return decodeRows(genotypes);
  const matrix = await decodeGenotypes(genotypes);
  return Array.from({ length: matrix.variantCount }, (_, row) => [...variantValues(matrix, row)]);
}

/** Reads a source or a file to its end, and closes it. */
export async function read(input, options = {}, chunkSize = 7) {
  const source = input.chunks ? input : await openGenotypes(input, options);
  const variants = [];
  const indexes = [];
  try {
    for await (const { variants: table, genotypes } of source.chunks({ chunkSize })) {
      expect(table.id.length).toBeLessThanOrEqual(chunkSize);
      indexes.push(...table.index);
      for (const [row, values] of (await valuesOf(genotypes)).entries()) {
        const [chrom, pos, id, ref, alt] = ['chrom', 'pos', 'id', 'ref', 'alt'].map((column) => table[column][row]);
        variants.push({ chrom, pos, id, ref, alt, values });
      }
    }
  } finally {
    await source.close?.();
  }
  expect(indexes.every((index, at) => at === 0 || index > indexes[at - 1])).toBe(true);
  if (source.variantCount !== undefined) expect(variants.length).toBe(source.variantCount);
  const { samples, encoding, countsAlleles, format } = source;
  return { samples, variants, encoding, countsAlleles, format };
}

/** `fetch` gives every third variant, from the keys that `variants` gave. */
export async function expectFetchAgrees(source, expected) {
  const keys = [];
  for await (const table of source.variants({ chunkSize: 5 })) {
    keys.push(...Array.from(table.index, (index, row) => [index, table.address[row]]));
  }
  const isPicked = (_, at) => at % 3 === 1;
  const [index, address] = [0, 1].map((at) => Float64Array.from(keys.filter(isPicked), (key) => key[at]));
  const parts = await Promise.all((await source.fetch({ index, address })).map(valuesOf));
  expect(parts.flat()).toEqual(expected.filter(isPicked).map((variant) => variant.values));
  await source.close?.();
}

export async function refusal(input, options) {
  const error = await read(input, options).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

export function collectLog() {
  const [infos, warnings] = [[], []];
  return { infos, warnings, log: { info: (text) => infos.push(text), warn: (text) => warnings.push(text) } };
}

/** A corrupt file ends in finite values or an InputError, without a large allocation; a cut one in the error. */
export async function expectDamageHandled(path, numRuns) {
  let refused = 0;
  await withCorruptions(
    path,
    async () => {
      const before = process.memoryUsage();
      const outcome = await read(path, {}, 1000).catch((error) => error);
      if (outcome instanceof InputError) refused++;
      else if (outcome instanceof Error) throw outcome;
      else expect(outcome.variants.some(({ values }) => values.some((v) => Math.abs(v) === Infinity))).toBe(false);
      const after = process.memoryUsage();
      expect(after.arrayBuffers + after.heapUsed - before.arrayBuffers - before.heapUsed).toBeLessThan(2 ** 26);
    },
    numRuns,
  );
  expect(refused).toBeGreaterThan(0);
  const whole = readFileSync(path);
  const cut = fc.asyncProperty(fc.nat(whole.length - 1), async (length) => {
    writeFileSync(path, whole.subarray(0, length));
    await refusal(path);
  });
  await fc.assert(cut, { seed: 12, numRuns: numRuns / 5 }).finally(() => writeFileSync(path, whole));
}
