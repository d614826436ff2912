import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { decodeRows } from '../../../src/formats/bgen/decode.js';
import { open } from '../../../src/formats/bgen/open.js';
import { decodeGenotypes } from '../../../src/formats/decode-genotypes.js';
import { hasShared, scratchFolder, shared } from '../../shared-data.js';
import {
  collectWarnings,
  expectDamageHandled,
  expectSubsetsAgree,
  expectVariants,
  readVariants,
  refusal,
  withCorruptions,
} from '../variant-files/reading.js';
import { expectedVariants, recordMaker } from '../variant-files/records.js';
import { writeBgen } from './write-bgen.js';

const folder = scratchFolder();
let written = 0;
const write = (records, options) => writeBgen(join(folder, `set${written++}.bgen`), records, options);
const make = recordMaker(19);
const calls = [make(), make({ altCount: 2 }), make({ haploid: true }), make({ altCount: 4, haploid: true }), make()];
const mixed = [...calls, make({ dosed: 0.7 }), make({ dosed: 0.7, haploid: true })];

describe.each([false, true])('phased: %s', (isPhased) => {
  test('calls are exact at every bit depth, with haploid ones as 0 or 2 and a variant per allele', async () => {
    for (let bits = 1; bits <= 32; bits++) {
      expectVariants(
        await readVariants(write(calls, { bits, isPhased, compression: bits % 3 })),
        expectedVariants(calls),
      );
    }
  });

  test.each([5, 8, 11, 16, 25, 32])('dosages are within the rounding of %i bits', async (bits) => {
    const found = await readVariants(write(mixed, { bits, isPhased, compression: bits % 3 }));
    expectVariants(found, expectedVariants(mixed), 1.5 / (2 ** bits - 1));
  });
});

test('probabilities of three alleles follow the order 00, 01, 11, 02, 12, 22', async () => {
  const record = { ...recordMaker(1)({ altCount: 2, missing: 0 }), stored: [1, 2, 4, 8, 16] };
  const [first, second] = await readVariants(write([record]));
  expect(first.values).toEqual([Math.fround((2 + 2 * 4 + 16) / 255)]);
  expect(second.values).toEqual([Math.fround((8 + 16 + 2 * 224) / 255)]);
});

test.each([0, 1])('BGEN 1.1 with compression %i', async (compression) => {
  const records = [make(), make({ dosed: 1, missing: 0.2 })];
  expectVariants(await readVariants(write(records, { layout: 1, compression })), expectedVariants(records));
});

test('any chunk or subset decodes alike', () => expectSubsetsAgree(write(mixed, { bits: 10 })));

test('a chunk of certain genotypes decodes to calls', async () => {
  const encodings = [];
  for await (const { genotypes } of (await open(write(mixed), {})).chunks({ chunkSize: 9 })) {
    encodings.push((await decodeGenotypes(genotypes)).encoding);
  }
  expect(encodings).toEqual(['calls', 'float32']);
});

test('the variant ID stands in for an absent rsID, and a lone allele is monomorphic', async () => {
  const records = [
    { ...make(), id: '.', variantId: 'own' },
    { ...make({ frequency: 0, missing: 0 }), id: '', alts: [] },
  ];
  const [named, lone] = await readVariants(write(records));
  expect(named.id).toBe('own');
  expect(lone).toMatchObject({ id: '.', alt: '.', values: new Array(19).fill(0) });
});

describe('sample IDs', () => {
  const pair = [recordMaker(2)()];
  const TWO_IDS = 'ID_1 ID_2 missing\n0 0 0\nf a 0\ng b 0\n';
  const withSample = (ids, text) => {
    const path = write(pair, { ids });
    writeFileSync(path.replace(/bgen$/, 'sample'), text);
    return path;
  };

  test.each([
    [null, TWO_IDS, { iid: ['a', 'b'], fid: ['f', 'g'] }],
    [['f_a', 'g_b'], TWO_IDS.replaceAll('\n', '\r\n\r\n').replaceAll(' ', '\t'), { iid: ['a', 'b'], fid: ['f', 'g'] }],
    [['(anonymous_sample_1)', '(anonymous_sample_2)'], 'ID\n0\na\nb\n', { iid: ['a', 'b'] }],
    [['a', 'b'], 'ID missing sex\n0 0 D\na 0 1\nb 0 2\n', { iid: ['a', 'b'] }],
    [['a', 'b'], 'ID_1 ID_2 missing\n0 0 0\n0 a 0\n0 b 0\n', { iid: ['a', 'b'] }],
  ])('come from the .sample file beside %j', async (ids, text, samples) => {
    const { log, warnings } = collectWarnings();
    expect((await open(withSample(ids, text), { log })).samples).toEqual(samples);
    expect(warnings).toEqual([]);
  });

  test('that contradict the embedded ones are used only when named, with a warning', async () => {
    const { log, warnings } = collectWarnings();
    const path = withSample(['b', 'a'], TWO_IDS);
    expect((await open(path, { log })).samples).toEqual({ iid: ['b', 'a'] });
    expect((await open(path, { log, sample: path.replace(/bgen$/, 'sample') })).samples.iid).toEqual(['a', 'b']);
    expect(warnings).toEqual(new Array(2).fill(expect.stringMatching(/Sample 1 is "b" in .*, but "a" in/)));
  });

  test('that are absent, too many or without their line of types are refused', async () => {
    expect(await refusal(write(pair, { ids: null }))).toMatch(/no sample IDs.*--sample/);
    expect(await refusal(withSample(null, `${TWO_IDS}h c 0\n`))).toMatch(/holds 2 samples, but .* lists 3/);
    expect(await refusal(withSample(null, TWO_IDS.replace('0 0 0\n', '')))).toMatch(/line 2: .*types/);
  });
});

describe('bad files', () => {
  test('name the variant and the cause', async () => {
    const one = recordMaker(1)({ missing: 0 });
    expect(await refusal(write([{ ...one, claimed: 2 ** 32 - 1 }]))).toMatch(/1:3000100 .* claims 4294967295 bytes/);
    expect(await refusal(write([{ ...one, stored: [200, 200] }]))).toMatch(/add up to more than 1/);
    expect(await refusal(write([{ ...one, ploidies: [3], stored: [0, 0, 0] }]))).toMatch(/ploidy of 3/);
    const alts = new Array(255).fill('C');
    expect(await refusal(write([{ ...one, alts }], { isPhased: true }))).toMatch(/256 alleles are past the limit/);
  });

  test.each([
    [8, 2 ** 32 - 1, /variants are past the limit/],
    [12, 2 ** 32 - 1, /samples are past the limit/],
    [8, 4, /4 declared variants end at byte/],
  ])('with a wrong count at byte %i are refused', async (at, count, message) => {
    const path = write(calls);
    const bytes = readFileSync(path);
    bytes.writeUInt32LE(count, at);
    writeFileSync(path, bytes);
    expect(await refusal(path)).toMatch(message);
  });

  test.each([0, 1, 2])('cut or corrupt, with compression %i, end in a result or a clear error', (compression) =>
    expectDamageHandled(write(mixed, { compression, bits: [16, 8, 5][compression] }), open),
  );
});

describe.skipIf(!hasShared)("regenie's example", () => {
  const example = (name) => shared('data', 'regenie-example', name);
  const chromosomes = new Set(['2']);
  const copy = (name) => {
    const path = join(folder, `copy${written++}.bgen`);
    writeFileSync(path, readFileSync(example(name)));
    writeFileSync(path.replace(/bgen$/, 'sample'), readFileSync(example('example_3chr.sample')));
    writeFileSync(`${path}.bgi`, readFileSync(example('example_3chr.bgen.bgi')));
    return path;
  };
  const list = async (path, options, request) => {
    const rows = [];
    for await (const table of (await open(path, options)).variants({ chunkSize: 64, ...request })) {
      rows.push(...table.chrom.map((chrom, row) => [chrom, table.index[row], table.address[row]]));
    }
    return rows;
  };

  test.each(['example_3chr.bgen', 'example_3chr_zstd.bgen'])('%s agrees with the bed', async (name) => {
    // These files put the allele that the bed counts first.
    const flipped = (await readVariants(example('example_3chr.bed'))).map(({ ref, alt, values, ...site }) => ({
      ...site,
      ref: alt,
      alt: ref,
      values: values.map((value) => 2 - value),
    }));
    expect(flipped).toHaveLength(500);
    expectVariants(await readVariants(example(name), { sample: example('example_3chr.sample') }), flipped);
  });

  test('the index counts the variants, and skips other chromosomes without changing any key', async () => {
    const path = example('example_3chr.bgen');
    expect((await open(path, {})).variantCount).toBe(500);
    const wanted = (await list(path, {})).filter(([chrom]) => chrom === '2');
    expect(wanted.length).toBeGreaterThan(0);
    expect(await list(path, {}, { chromosomes })).toEqual(wanted);
  });

  test("another file's index is set aside with a warning", async () => {
    const { log, warnings } = collectWarnings();
    expect(await list(copy('example_3chr_zstd.bgen'), { log }, { chromosomes })).toHaveLength(500);
    expect(warnings).toEqual([expect.stringMatching(/bgi is not used/)]);
  });

  test('a corrupt index loses no variant', async () => {
    const path = copy('example_3chr.bgen');
    const onChromosome = (rows) => rows.filter(([chrom]) => chrom === '2').map(([, , address]) => address);
    const wanted = onChromosome(await list(path, {}));
    const check = async () => {
      const outcome = await list(path, {}, { chromosomes }).catch((error) => error);
      if (!(outcome instanceof InputError)) expect(onChromosome(outcome)).toEqual(wanted);
    };
    await withCorruptions(`${path}.bgi`, check, 80);
  });
});

test('a rare variant is handed over as its carriers', async () => {
  const record = recordMaker(200)({ missing: 0 });
  record.calls = record.calls.map((_, sample) => [0, Number(sample === 7)]);
  const source = await open(write([record]), {});
  const listed = [];
  const addCarriers = ({ length, samples, values }) => listed.push([length, samples[0], values[0]]);
  for await (const { genotypes } of source.chunks({ chunkSize: 1 })) {
    await decodeRows(genotypes.location, genotypes.addresses, { addCarriers });
  }
  expect(listed).toEqual([[1, 7, 1]]);
});
