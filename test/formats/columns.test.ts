import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { loadXxhash } from '../../src/checksums/xxhash.js';
import { decodeHadoopLz4, decodeLz4Frames } from '../../src/formats/columns/lz4.js';
import { memorySource } from '../../src/formats/memory/memory-source.js';
import { openGenotypes } from '../../src/formats/open-genotypes.js';
import { RunReader } from '../../src/formats/parquet/runs.js';
import { scratchFolder } from '../shared-data.js';
import * as cohorts from './cohort.js';

const { collectLog, columnsOf, expectDamageHandled, expectVariants, makeCohort, namesOnly, read, refusal } = cohorts;
const folder = scratchFolder();
const at = (name) => join(folder, name);
const withNulls = (values) => values.map((value) => (Number.isNaN(value) ? null : value));

function save(name, bytes) {
  writeFileSync(at(name), bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : bytes);
  return at(name);
}

/** The three shapes, as columns of plain values. */
const SHAPES = {
  lists: ({ variants }) => ({ ...columnsOf(variants), genotypes: variants.map((v) => withNulls(v.values)) }),
  sampleColumns: ({ samples, variants }) => ({
    ...columnsOf(variants),
    ...Object.fromEntries(samples.iid.map((id, sample) => [id, withNulls(variants.map((v) => v.values[sample]))])),
  }),
  sampleRows: ({ samples, variants }) => ({
    IID: samples.iid,
    ...Object.fromEntries(variants.map((v) => [v.id, withNulls(v.values)])),
  }),
};

function arrowTable(columns, { number = new arrow.Float64(), text, listOf, samples } = {}) {
  const item = new arrow.Field('item', number, true);
  const isWide = number.bitWidth === 64;
  const widen = (value) => (Array.isArray(value) ? value.map(widen) : isWide && value !== null ? BigInt(value) : value);
  const vectors = Object.entries(columns).map(([name, values]) => {
    if (name === 'pos') return [name, arrow.vectorFromArray(values, new arrow.Int32())];
    if (typeof values[0] === 'string') return [name, arrow.vectorFromArray(values, text)];
    const type = Array.isArray(values[0]) ? (listOf?.(item) ?? new arrow.List(item)) : number;
    return [name, arrow.vectorFromArray(widen(values), type)];
  });
  const whole = new arrow.Table(Object.fromEntries(vectors));
  const table = whole.numRows > 3 ? whole.slice(0, 3).concat(whole.slice(3)) : whole;
  if (samples) table.schema.metadata.set('samples', JSON.stringify(samples.iid));
  return table;
}

function parquetBytes(columns, { samples, type = 'DOUBLE', encoding, textEncoding, ...options } = {}) {
  const optional = { repetition_type: 'OPTIONAL' };
  const elements = Object.entries(columns).flatMap(([name, [first]]) => {
    if (typeof first === 'string') return { name, type: 'BYTE_ARRAY', converted_type: 'UTF8', ...optional };
    if (!Array.isArray(first)) return { name, type, ...optional };
    const list = { name, converted_type: 'LIST', num_children: 1, ...optional };
    return [
      list,
      { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
      { name: 'element', type, ...optional },
    ];
  });
  const columnData = Object.entries(columns).map(([name, data]) => ({
    name,
    data,
    encoding: typeof data[0] === 'string' ? textEncoding : encoding,
  }));
  const schema = [{ name: 'root', num_children: columnData.length }, ...elements];
  const kvMetadata = samples && [{ key: 'samples', value: JSON.stringify(samples.iid) }];
  const compressors = { GZIP: gzipSync, BROTLI: brotliCompressSync };
  return parquetWriteBuffer({ columnData, schema, kvMetadata, compressors, rowGroupSize: 8, pageSize: 50, ...options });
}

describe.each(Object.keys(SHAPES))('%s', (shape) => {
  async function expectRead(input, cohort, options) {
    const found = await read(input, options);
    expect(found.samples).toEqual(cohort.samples);
    expect(found.encoding).toBe(cohort.encoding);
    expectVariants(found.variants, shape === 'sampleRows' ? namesOnly(cohort.variants) : cohort.variants);
    return found;
  }

  test.each([
    ['calls', { type: 'INT32' }],
    ['calls', { type: 'INT32', encoding: 'DELTA_BINARY_PACKED', textEncoding: 'DELTA_BYTE_ARRAY', codec: 'GZIP' }],
    ['calls', { encoding: 'RLE_DICTIONARY', textEncoding: 'DELTA_LENGTH_BYTE_ARRAY', codec: 'UNCOMPRESSED' }],
    ['float32', { type: 'FLOAT', encoding: 'BYTE_STREAM_SPLIT', codec: 'GZIP' }],
    ['float64', { encoding: 'PLAIN' }],
  ])('Parquet of %s with %j', async (encoding, options) => {
    const cohort = makeCohort(13, 19, encoding);
    const path = save('x.parquet', parquetBytes(SHAPES[shape](cohort), { ...options, samples: cohort.samples }));
    const found = await expectRead(path, cohort, { bufferBytes: 100 });
    expect(found.countsAlleles).toBe(encoding === 'calls' || (encoding === 'float32' && shape !== 'sampleRows'));
    await cohorts.expectFetchAgrees(await openGenotypes(path), cohort.variants);
  });

  test.each([
    ['calls', 'file', { number: new arrow.Int8(), text: new arrow.Utf8() }],
    ['calls', 'stream', { number: new arrow.Int64() }],
    ['calls', 'file', { number: new arrow.Float16(), text: new arrow.LargeUtf8() }],
    ['float32', 'file', { number: new arrow.Float32(), listOf: (item) => new arrow.FixedSizeList(13, item) }],
    ['float64', 'stream', { text: new arrow.Utf8() }],
  ])('Arrow of %s as a %s, and in memory (%#)', async (encoding, framing, types) => {
    const cohort = makeCohort(13, 19, encoding);
    const table = arrowTable(SHAPES[shape](cohort), { ...types, samples: cohort.samples });
    await expectRead(save('x.arrow', arrow.tableToIPC(table, framing)), cohort);
    await expectRead(memorySource(table), cohort);
  });

  test('cut or corrupt files end in a result or a clear error', async () => {
    const cohort = makeCohort(4, 5);
    const [columns, { samples }] = [SHAPES[shape](cohort), cohort];
    const codec = shape === 'lists' ? 'UNCOMPRESSED' : 'SNAPPY';
    await expectDamageHandled(save('d.parquet', parquetBytes(columns, { samples, codec, statistics: false })), 120);
    const table = arrowTable(columns, { samples, number: new arrow.Int8() });
    await expectDamageHandled(save('d.arrow', arrow.tableToIPC(table, shape === 'lists' ? 'stream' : 'file')), 120);
  });
});

describe('naming the samples of lists', () => {
  const cohort = makeCohort(3, 2);
  const lists = () => save('lists.parquet', parquetBytes(SHAPES.lists(cohort)));

  test.each([
    ['a\nb\nc\n', { iid: ['a', 'b', 'c'] }],
    ['#IID\tSEX\r\na\t1\r\nb\t2\r\nc\t1\r\n', { iid: ['a', 'b', 'c'] }],
    ['f a 0 0 0 -9\nf b 0 0 0 -9\ng c 0 0 0 -9\n', { iid: ['a', 'b', 'c'], fid: ['f', 'f', 'g'] }],
    ['ID_1 ID_2 missing\n0 0 0\nf a 0\nf b 0\ng c 0\n', { iid: ['a', 'b', 'c'], fid: ['f', 'f', 'g'] }],
  ])('from %j', async (text, samples) => {
    expect((await read(lists(), { sample: save('ids.txt', text) })).samples).toEqual(samples);
  });

  test('is required, and must fit', async () => {
    expect(await refusal(lists())).toMatch(/does not name its samples.*--sample/);
    expect(await refusal(lists(), { sample: save('ids.txt', 'a\nb\n') })).toMatch(/row 1 has 3 values.*2 samples/);
  });
});

describe('telling the shape', () => {
  const open = (columns, options) => read(save('shape.parquet', parquetBytes(columns)), options);

  test.each([
    [{ __index_level_0__: ['a', 'b'], rs1: [0, 1], rs2: [2, 2] }],
    [{ ID: ['a', 'b'], rs1: [0, 1], SEX: [1, 2], rs2: [2, 2], __index_level_0__: [7, 8] }],
    [{ ID: ['rs1', 'rs2'], a: [0, 2], b: [1, 2] }],
    [{ a: [0, 2], b: [1, 2], __index_level_0__: ['rs1', 'rs2'] }],
    [{ CHR: [1, 1], SNP: ['rs1', 'rs2'], '(C)M': [0, 0.5], POS: [5, 6], COUNTED: ['A', 'C'], a: [0, 2], b: [1, 2] }],
  ])('%j', async (columns) => {
    const { samples, variants } = await open(columns);
    expect([samples.iid, ...variants.map((v) => [v.id, ...v.values])].join(' ')).toBe('a,b rs1,0,1 rs2,2,2');
  });

  test('a column that is left out is named', async () => {
    const { log, warnings } = collectLog();
    await open({ IID: ['a'], rs1: [1], rs2: ['0/1'] }, { log });
    expect(warnings).toEqual([expect.stringMatching(/not numbers: rs2/)]);
  });

  test.each([
    [{ IID: ['a'], rs1: ['0/1'] }, /no column holds genotypes/],
    [{ IID: ['a'], rs1: [Number.POSITIVE_INFINITY] }, /variant 1 has the value Infinity/],
    [{ rs1: [0], rs2: [1] }, /Add a column named IID/],
    [{ IID: ['a'], genotypes: [[0, 1]] }, /list per sample/],
    [{ id: ['rs1'], x: [[0]], y: [[1]] }, /several columns hold lists/],
    [{ IID: ['a'], snp: ['rs1'], dosage: [1] }, /give the genotypes as a list/],
    [{ chrom: ['1'], pos: [1.5], a: [0] }, /position "1.5"/],
  ])('refuses %j', async (columns, message) => {
    expect(await refusal(save('shape.parquet', parquetBytes(columns)))).toMatch(message);
  });
});

test('a folder is its parts in natural order, with the columns that their paths give', async () => {
  const cohort = makeCohort(4, 6);
  for (const [part, name] of ['chrom=1/part-2', 'chrom=1/part-10', 'chrom=2/part-0'].entries()) {
    const variants = cohort.variants.slice([0, 2, 3][part], [2, 3, 6][part]);
    const { chrom, ...columns } = SHAPES.sampleColumns({ ...cohort, variants });
    const entries = Object.entries(columns);
    mkdirSync(at(`parts/chrom=${chrom[0]}`), { recursive: true });
    save(`parts/${name}.parquet`, parquetBytes(Object.fromEntries(part === 1 ? entries.reverse() : entries)));
  }
  save('parts/_SUCCESS', '');
  expectVariants((await read(at('parts'))).variants, cohort.variants);

  save('parts/chrom=2/part-1.parquet', parquetBytes(SHAPES.sampleColumns(makeCohort(5, 1))));
  expect(await refusal(at('parts'))).toMatch(/differ in the columns s5/);
  save('parts/chrom=2/part-1.parquet', '');
  expect(await refusal(at('parts'))).toMatch(/part-1\.parquet: the file is empty/);
  mkdirSync(at('empty'));
  expect(await refusal(at('empty'), { tmp: at('empty') })).toMatch(/no Parquet or Arrow file/);
  expect(readdirSync(at('empty'))).toEqual([]);
});

test('runs of any width come out right in slices of any size', () => {
  const run = fc.record({ isPacked: fc.boolean(), groups: fc.integer({ min: 1, max: 5 }), seed: fc.nat() });
  const property = fc.property(
    fc.nat(25),
    fc.array(run, { minLength: 1 }),
    fc.integer({ min: 1, max: 20 }),
    (width, runs, step) => {
      const [bytes, expected] = [[], []];
      for (const { isPacked, groups, seed } of runs) {
        const values = Array.from(
          { length: 8 * groups },
          (_, k) => (seed + (isPacked ? k * 2654435761 : 0)) % 2 ** width,
        );
        const bits = (isPacked ? values : [values[0]]).reduceRight((sum, v) => (sum << BigInt(width)) | BigInt(v), 0n);
        const length = isPacked ? groups * width : Math.ceil(width / 8);
        bytes.push(isPacked ? 2 * groups + 1 : 16 * groups);
        bytes.push(...Array.from({ length }, (_, k) => Number((bits >> BigInt(8 * k)) & 255n)));
        expected.push(...values);
      }
      const reader = new RunReader(Uint8Array.from(bytes), width);
      const found = [];
      while (found.length < expected.length) {
        found.push(...reader.read(new Int32Array(Math.min(step, expected.length - found.length))));
      }
      expect(found).toEqual(expected);
      expect(() => reader.read(new Int32Array(1))).toThrow(/too few values/);
    },
  );
  fc.assert(property, { seed: 5 });
});

test("LZ4 matches may reach into a frame's earlier block, and Hadoop's framing is optional", async () => {
  const block = [0x0f, 3, 0, 1, 0x10, 0x21];
  const frame = [0x04, 0x22, 0x4d, 0x18, 0x40, 0x40, 0xc0, 3, 0, 0, 0x80, 97, 98, 99, 6, 0, 0, 0, ...block, 0, 0, 0, 0];
  const output = Buffer.alloc(24);
  expect(decodeLz4Frames(Buffer.from(frame), output, await loadXxhash())).toBe(24);
  expect(`${output}`).toBe(`${'abc'.repeat(7)}ab!`);
  const bare = [0x11, 120, 1, 0, 0x10, 121];
  for (const input of [bare, [0, 0, 0, 7, 0, 0, 0, 6, ...bare]]) {
    const text = Buffer.alloc(7);
    expect([decodeHadoopLz4(Buffer.from(input), text), `${text}`]).toEqual([7, 'xxxxxxy']);
  }
});
