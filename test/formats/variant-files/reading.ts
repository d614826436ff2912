import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { decodeGenotypes } from '../../../src/formats/decode-genotypes.js';
import { openGenotypes } from '../../../src/formats/open-genotypes.js';
import { takeGenotypes, takeNumbers } from '../../../src/genotypes/chunk.js';
import { variantValues } from '../../../src/genotypes/matrix.js';

/** Decodes as a worker does: from a copy of the job, into dirty memory that is asked for once. */
export async function decodeRows(genotypes) {
  let allocations = 0;
  const matrix = await decodeGenotypes(structuredClone(genotypes), (size) => {
    allocations++;
    return new Uint8Array(size).fill(0xa7);
  });
  if (allocations !== 1) throw new Error(`The decoder allocated ${allocations} times.`);
  return Array.from({ length: matrix.variantCount }, (_, row) => [...variantValues(matrix, row)]);
}

export async function readSource(source, request = {}) {
  const variants = [];
  try {
    for await (const { variants: table, genotypes } of source.chunks({ chunkSize: 50, ...request })) {
      (await decodeRows(genotypes)).forEach((values, row) => {
        const [chrom, pos, id, ref, alt] = ['chrom', 'pos', 'id', 'ref', 'alt'].map((column) => table[column][row]);
        variants.push({ chrom, pos, id, ref, alt, values });
      });
    }
  } finally {
    await source.close?.();
  }
  return variants;
}

export const readVariants = async (path, options, request) => readSource(await openGenotypes(path, options), request);

/** The message of the InputError that reading must end in. */
export async function refusal(path, options, request) {
  const error = await readVariants(path, options, request).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

export function collectWarnings() {
  const warnings = [];
  return { warnings, log: { info: () => {}, warn: (message) => warnings.push(message) } };
}

/** Far quicker than toEqual on many values, and it names the first that differs. */
export function expectVariants(found, expected, tolerance = 0) {
  const described = (variants) => variants.map(({ values, ...rest }) => ({ ...rest, samples: values.length }));
  expect(described(found)).toEqual(described(expected));
  found.forEach(({ id, alt, values }, row) => {
    const wanted = expected[row].values;
    const at = values.findIndex(
      (value, s) => !Object.is(value, wanted[s]) && !(Math.abs(value - wanted[s]) <= tolerance),
    );
    if (at >= 0) expect.fail(`${id} ${alt}, sample ${at}: ${values[at]}, not ${wanted[at]}`);
  });
}

/** Any subset of any chunk decodes to the same values, also through `fetch`. */
export async function expectSubsetsAgree(path) {
  const whole = await readVariants(path);
  const source = await openGenotypes(path);
  const picks = fc.array(fc.boolean(), { minLength: whole.length, maxLength: whole.length });
  const property = fc.asyncProperty(fc.integer({ min: 1, max: whole.length }), picks, async (chunkSize, picked) => {
    let first = 0;
    for await (const { variants, genotypes } of source.chunks({ chunkSize })) {
      expect(variants.index.length).toBeLessThanOrEqual(chunkSize);
      expect([...variants.index]).toEqual([...variants.index.keys()].map((row) => first + row));
      const rows = [...variants.index.keys()].filter((row) => picked[first + row]);
      const keys = { index: takeNumbers(variants.index, rows), address: takeNumbers(variants.address, rows) };
      for (const part of [takeGenotypes(genotypes, rows), ...((await source.fetch?.(keys)) ?? [])]) {
        expect((await decodeRows(part)).join(';')).toBe(rows.map((row) => whole[first + row].values).join(';'));
      }
      first += variants.index.length;
    }
    expect(first).toBe(whole.length);
  });
  await fc.assert(property, { seed: 3, numRuns: 12 });
}

/** Runs `check` on the file with a few bytes overwritten, many times, and then puts the file back. */
export async function withCorruptions(path, check, numRuns = 200) {
  const whole = readFileSync(path);
  const place = fc.oneof(fc.nat(Math.min(40, whole.length - 1)), fc.noBias(fc.nat(whole.length - 1)));
  const byte = fc.oneof(fc.constantFrom(0, 1, 127, 128, 255), fc.noBias(fc.nat(255)));
  const property = fc.asyncProperty(fc.array(fc.tuple(place, byte), { minLength: 1, maxLength: 3 }), (edits) => {
    const bytes = Buffer.from(whole);
    for (const [at, value] of edits) bytes[at] = value;
    writeFileSync(path, bytes);
    return check();
  });
  await fc.assert(property, { seed: 11, numRuns }).finally(() => writeFileSync(path, whole));
}

/** A corrupt file ends in allele counts or an InputError, without a large allocation; a cut one always in the error. */
export async function expectDamageHandled(path, open) {
  const read = async () => readSource(await open(path, {}));
  await withCorruptions(path, async () => {
    const before = process.memoryUsage().arrayBuffers;
    const outcome = await read().catch((error) => error);
    if (outcome instanceof Error && !(outcome instanceof InputError)) throw outcome;
    if (Array.isArray(outcome))
      expect(outcome.flatMap(({ values }) => values).filter((v) => v < 0 || v > 2)).toEqual([]);
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 25);
  });
  const whole = readFileSync(path);
  const cut = fc.asyncProperty(fc.nat(whole.length - 1), async (length) => {
    writeFileSync(path, whole.subarray(0, length));
    await expect(read()).rejects.toBeInstanceOf(InputError);
  });
  await fc.assert(cut, { seed: 12, numRuns: 50 }).finally(() => writeFileSync(path, whole));
}
