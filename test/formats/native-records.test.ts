import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { tableFromIPC } from 'apache-arrow';
import fc from 'fast-check';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { decodeGenotypes, rowDecoderOf } from '../../src/formats/decode-genotypes.js';
import { memorySource } from '../../src/formats/memory/memory-source.js';
import { writeNative } from '../../src/formats/native/write-native.js';
import { openGenotypes } from '../../src/formats/open-genotypes.js';
import { scratchFolder } from '../shared-data.js';
import { expectFetchAgrees, expectVariants, makeCohort, read, refusal, sourceOf } from './cohort.js';

const folder = scratchFolder();
const NA = Number.NaN;

/** Rows take turns: as drawn, rare, nearly fixed, and calls. */
function mixedCohort(sampleCount, variantCount, encoding, seed = 1) {
  const cohort = makeCohort(sampleCount, variantCount, encoding, seed);
  for (const [row, variant] of cohort.variants.entries()) {
    const isKept = (sample) => (sample * 7 + row) % 41 === 0 || sample === sampleCount - 1;
    const change = [(v) => v, (v, s) => (isKept(s) ? v : 0), (v, s) => (isKept(s) ? v * 0 + 0 : 2), (_, s) => s % 3];
    variant.values = variant.values.map(change[row % 4]);
  }
  return cohort;
}

function rareCohort(sampleCount, variantCount) {
  const cohort = makeCohort(sampleCount, variantCount);
  for (const { values } of cohort.variants) Object.assign(values.fill(0), { 1: 1, 40: NA });
  return cohort;
}

async function listsOf(path) {
  const lists = [];
  const addCarriers = ({ length, samples, values }) =>
    lists.push([[...samples.subarray(0, length)], [...values.subarray(0, length)]]);
  for await (const { genotypes } of (await openGenotypes(path)).chunks({ chunkSize: 9 })) {
    await (await rowDecoderOf(genotypes)).decode(genotypes.addresses, { addCarriers });
  }
  return lists;
}

describe.each(['parquet', 'arrow'])('%s', (format) => {
  const path = join(folder, `cohort.${format}`);

  test('every form of record comes back exactly', async () => {
    const encodings = fc.constantFrom('calls', 'float32', 'float64');
    const property = fc.asyncProperty(fc.integer({ min: 1, max: 700 }), encodings, async (sampleCount, encoding) => {
      const cohort = mixedCohort(sampleCount, 9, encoding, sampleCount);
      await writeNative(sourceOf(cohort), path);
      expectVariants((await read(path)).variants, cohort.variants);
      await expectFetchAgrees(await openGenotypes(path), cohort.variants);
      if (format === 'arrow')
        expectVariants((await read(memorySource(tableFromIPC(readFileSync(path))))).variants, cohort.variants);
    });
    await fc.assert(property, { seed: 2, numRuns: 15 });
  });

  test('several groups are read in place', async () => {
    const cohort = makeCohort(3, 16_400);
    await writeNative(sourceOf(cohort), path);
    const source = await openGenotypes(path);
    expect(source.close).toBeUndefined();
    expect((await read(source, {}, 9000)).variants.slice(-20)).toEqual(cohort.variants.slice(-20));
  });

  test('a rare variant has the documented bytes, and is handed over as its carriers', async () => {
    await writeNative(sourceOf(rareCohort(4000, 1)), path);
    const bytes = new Uint8Array(readFileSync(path));
    const [row] =
      format === 'arrow'
        ? tableFromIPC(bytes).toArray()
        : await parquetReadObjects({ file: bytes.buffer, utf8: false });
    const body = Buffer.from('19000000059b01', 'hex');
    expect(Buffer.from(row.genotypes)).toEqual(Buffer.concat([gzipSync(body).subarray(-8, -4), body]));
    expect(row.bytes).toBe(11);
    expect(await listsOf(path)).toEqual([
      [
        [1, 40],
        [1, NA],
      ],
    ]);
  });

  test('a rare variant costs a few bytes, however many the samples', async () => {
    const sizeWith = async (variantCount) => {
      await writeNative(sourceOf(rareCohort(4000, variantCount)), path);
      return statSync(path).size;
    };
    expect(((await sizeWith(101)) - (await sizeWith(1))) / 100).toBeLessThan(70);
  });

  test('a flipped bit in any byte is an error', async () => {
    await writeNative(sourceOf(mixedCohort(24, 4, 'calls')), path);
    const whole = readFileSync(path);
    const unseen = [];
    for (let at = 0; at < whole.length; at++) {
      writeFileSync(path, Buffer.from(whole).fill(whole[at] ^ (1 << (at % 8)), at, at + 1));
      try {
        for await (const chunk of (await openGenotypes(path)).chunks({ chunkSize: 9 }))
          await decodeGenotypes(chunk.genotypes);
        unseen.push(at);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
    expect(unseen).toEqual([]);
  });

  test('a version 2 file always opens', async () => {
    const fixture = fileURLToPath(new URL(`fixtures/version-2.${format}`, import.meta.url));
    const cohort = mixedCohort(100, 8, 'float32');
    expectVariants((await read(fixture)).variants, cohort.variants);
  });
});

test('a file that another tool has filtered and compressed is read through a copy, and still checked', async () => {
  const path = join(folder, 'again.parquet');
  const cohort = mixedCohort(200, 8, 'calls');
  await writeNative(sourceOf(cohort), path);
  const file = new Uint8Array(readFileSync(path)).buffer;
  const rows = (await parquetReadObjects({ file, utf8: false })).slice(3);
  const rewrite = (names) => {
    const columnData = names.map((name) => ({ name, data: rows.map((row) => row[name]) }));
    const kvMetadata = parquetMetadata(file).key_value_metadata;
    writeFileSync(path, new Uint8Array(parquetWriteBuffer({ columnData, kvMetadata })));
    return path;
  };
  const names = Object.keys(rows[0]).reverse();
  expectVariants((await read(rewrite(names))).variants, cohort.variants.slice(3));
  expect(await refusal(rewrite(names.slice(1)))).toMatch(/"bytes" is absent/);
  rows[1].genotypes[9] ^= 1;
  expect(await refusal(rewrite(names))).toMatch(/checksum does not match/);
});

test('a VCF hands a rare variant over as its carriers', async () => {
  const { samples, variants } = rareCohort(400, 1);
  const calls = variants[0].values.map((value) => ['0/0', '0/1'][value] ?? './.');
  const lines = [
    `#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT ${samples.iid.join(' ')}`,
    `1 5 . A C . . . GT ${calls.join(' ')}`,
  ];
  writeFileSync(join(folder, 'rare.vcf'), `##fileformat=VCFv4.3\n${lines.join('\n').replaceAll(' ', '\t')}\n`);
  expect(await listsOf(join(folder, 'rare.vcf'))).toEqual([
    [
      [1, 40],
      [1, NA],
    ],
  ]);
});
