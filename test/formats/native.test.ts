import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { tableFromIPC } from 'apache-arrow';
import fc from 'fast-check';
import { parquetReadObjects } from 'hyparquet';
import { describe, expect, test } from 'vitest';
import { parseHeader } from '../../src/formats/native/header.js';
import { writeNative } from '../../src/formats/native/write-native.js';
import { openGenotypes } from '../../src/formats/open-genotypes.js';
import { scratchFolder } from '../shared-data.js';
import {
  expectDamageHandled,
  expectFetchAgrees,
  expectVariants,
  makeCohort,
  read,
  refusal,
  sourceOf,
} from './cohort.js';

const folder = scratchFolder();
const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

describe.each(['parquet', 'arrow'])('%s', (format) => {
  const path = join(folder, `cohort.${format}`);

  test('any cohort comes back exactly', async () => {
    const encodings = fc.constantFrom('calls', 'float32', 'float64');
    const property = fc.asyncProperty(
      fc.integer({ min: 1, max: 30 }),
      fc.nat(40),
      encodings,
      async (n, m, encoding) => {
        const cohort = makeCohort(n, m, encoding);
        const samples =
          n % 2 ? cohort.samples : { ...cohort.samples, fid: cohort.samples.iid.map((id) => `Ø "${id}"`) };
        if (m > 0) Object.assign(cohort.variants[0], { id: 'naïve 遺伝子', pos: 2 ** 33 });
        await writeNative(sourceOf({ ...cohort, samples }), path);
        const found = await read(path);
        expect(found).toMatchObject({ format, samples, encoding, countsAlleles: encoding !== 'float64' });
        expectVariants(found.variants, cohort.variants);
        await expectFetchAgrees(await openGenotypes(path), cohort.variants);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 25, examples: [[3, 0, 'calls']] });
  });

  test('a file of several batches is the same whatever its source, and decodes from byte offsets alone', async () => {
    const cohort = makeCohort(5, 8200);
    await writeNative(sourceOf(cohort), path, { layout: 1 });
    const source = await openGenotypes(path);
    const inThrees = { ...source, chunks: () => source.chunks({ chunkSize: 3000 }) };
    await writeNative(inThrees, `${path}.copy`, { format, layout: 1 });
    const bytes = readFileSync(path);
    expect(readFileSync(`${path}.copy`).equals(bytes)).toBe(true);
    const jobs = [];
    for await (const { genotypes } of source.chunks({ chunkSize: 8199 })) jobs.push(genotypes);
    const last = jobs[1].addresses[0];
    // With everything else gone, a decoder that looked at any other byte would fail.
    writeFileSync(path, bytes.fill(0xff, 0, last).subarray(0, last + 2));
    const alone = { ...source, variantCount: 1, chunks: () => [{ genotypes: jobs[1], variants: ONE_VARIANT }] };
    expect((await read(alone)).variants[0].values).toEqual(cohort.variants[8199].values);
  });

  test('a version 1 file always opens', async () => {
    expect(await read(fixture(`version-1.${format}`))).toEqual({
      format,
      encoding: 'calls',
      countsAlleles: true,
      samples: { iid: ['a', 'b', 'c', 'd', 'e'], fid: ['f', 'f', 'f', 'g', 'g'] },
      variants: [
        { chrom: '1', pos: 100, id: 'rs1', ref: 'A', alt: 'G', values: [0, 1, 2, Number.NaN, 1] },
        { chrom: 'X', pos: 0, id: '.', ref: 'CT', alt: 'C', values: [2, 2, 0, 0, Number.NaN] },
      ],
    });
  });

  test("another library's reader finds the documented bytes", async () => {
    const cohort = { ...makeCohort(5, 1), encoding: 'calls' };
    cohort.variants[0].values = [0, 1, 2, Number.NaN, 1];
    await writeNative(sourceOf(cohort), path, { layout: 1 });
    const bytes = new Uint8Array(readFileSync(path));
    const [row] = format === 'arrow' ? tableFromIPC(bytes).toArray() : await parquetReadObjects({ file: bytes.buffer });
    expect([row.chrom, row.pos, row.alt, [...row.genotypes]]).toEqual(['1', 1000n, 'C', [0b11100100, 0b01]]);
  });

  test('a newer version is refused', async () => {
    const text = readFileSync(fixture(`version-1.${format}`), 'latin1');
    writeFileSync(path, text.replaceAll('"version":1', '"version":3'), 'latin1');
    expect(await refusal(path)).toMatch(/version 3 of the native layout.*Upgrade/);
  });

  test.each(['calls', 'float32'])('cut or corrupt %s end in a result or a clear error', async (encoding) => {
    await writeNative(sourceOf(makeCohort(6, 9, encoding)), path, { layout: 1 });
    await expectDamageHandled(path, 200);
  });

  test('a failed or aborted writing leaves the older file as it was', async () => {
    writeFileSync(path, 'older');
    const source = sourceOf(makeCohort(4, 3));
    async function* chunks(request) {
      yield* source.chunks(request);
      throw new Error('broken source');
    }
    await expect(writeNative({ ...source, chunks }, path)).rejects.toThrow('broken source');
    await expect(writeNative(source, path, { signal: AbortSignal.abort() })).rejects.toThrow(/aborted/);
    expect(readFileSync(path, 'utf8')).toBe('older');
    expect(readdirSync(folder).filter((name) => name.endsWith('.partial'))).toEqual([]);
  });
});

const ONE_VARIANT = { index: [0], chrom: ['.'], pos: [0], id: ['.'], ref: ['.'], alt: ['.'] };

test.each([
  [{ version: undefined }, /"version"/],
  [{ encoding: 'int8' }, /"encoding"/],
  [{ countsAlleles: 1 }, /"countsAlleles"/],
  [{ iid: [1] }, /"iid"/],
  [{ iid: [] }, /no samples/],
  [{ fid: ['f', 'g'] }, /one "fid" per "iid"/],
])('a header with %j is refused', (change, message) => {
  const header = { version: 1, encoding: 'calls', countsAlleles: true, iid: ['a'], ...change };
  expect(() => parseHeader('x', JSON.stringify(header))).toThrow(message);
});
