import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { Decimal, makeData, makeVector, Table } from 'apache-arrow';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { crc32, portableCrc32 } from '../../src/checksums/crc32.js';
import { loadStudy } from '../../src/engine/model/load-study.js';
import { InputError } from '../../src/errors.js';
import { decompress, loadCodecs } from '../../src/formats/columns/codecs.js';
import { memorySource } from '../../src/formats/memory/memory-source.js';
import { openGenotypes } from '../../src/formats/open-genotypes.js';
import { readLines } from '../../src/tables/lines.js';
import { withTable } from '../../src/tables/read-table.js';
import { scratchFolder } from '../shared-data.js';
import { workbook } from '../tables/saved-files.js';
import { read as readCohort } from './cohort.js';
import { collectWarnings, refusal } from './variant-files/reading.js';

const folder = scratchFolder();
const fixture = (name) => fileURLToPath(new URL(`fixtures/other-tools/${name}`, import.meta.url));

function save(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

const flipped = (bytes, at, bit = 0) => Buffer.from(bytes).fill(bytes[at] ^ (1 << bit), at, at + 1);

const cellsOf = (input, wanted) =>
  withTable(input, { expected: 'IID', isHeader: (cells) => cells[0] !== 'a' }, async (table) => {
    const rows = [];
    for await (const batch of table.rows(wanted)) rows.push(...batch.map(({ cells }) => cells.slice(0, 6).join(' ')));
    return rows;
  });

describe('a table of traits', () => {
  const ROWS = [
    '9007199254740993 2 true north 2020-02-29T00:00:00.000Z 1970-01-01T00:00:01.500Z',
    '9007199254740995 -0.09  south  1970-01-01T00:00:00.000Z',
    '7  false  1969-12-31T00:00:00.000Z ',
  ];

  test.each(['parquet', 'feather', 'arrows'])(
    'in %s keeps scales, long IDs and dates, gzipped or not',
    async (kind) => {
      const path = fixture(`traits.${kind}`);
      expect(await cellsOf(path)).toEqual(ROWS);
      expect(await cellsOf(save('t.gz', gzipSync(readFileSync(path))))).toEqual(ROWS);
      await expect(cellsOf(path, [0, 6])).rejects.toThrow(/the column visits does not hold one number/);
    },
  );

  test('in memory keeps the scale of its decimals', async () => {
    const digits = Uint32Array.of(200, 0, 0, 0, -9, -1, -1, -1);
    const y = makeVector(makeData({ type: new Decimal(2, 6), length: 2, data: digits }));
    expect(await cellsOf(new Table({ y }))).toEqual(['2', '-0.09']);
  });
});

describe('rare forms of Arrow', () => {
  const EXPECTED = ['1 10 0,1,2', '1 20 2,NaN,0', 'X 30 1,1,0'];
  const read = async (path, options) =>
    (await readCohort(path, options)).variants.map((v) => `${v.chrom} ${v.pos} ${v.values}`);

  test.each(['legacy.arrow', 'runs-and-views.arrow', 'checksums.parquet'])('%s is read', async (name) => {
    expect(await read(fixture(name))).toEqual(EXPECTED);
  });

  test('a stream without its closing mark is read, with a warning', async () => {
    const { warnings, log } = collectWarnings();
    const bytes = readFileSync(fixture('legacy.arrow')).subarray(0, -4);
    expect(await read(save('open.arrow', bytes), { log })).toEqual(EXPECTED);
    expect(warnings).toEqual([expect.stringMatching(/no closing mark/)]);
  });
});

describe('checksums', () => {
  const TEXT = Array.from({ length: 40 }, (_, at) => `line ${at * at}\n`).join('');

  test('CRC-32 has its published check value, with or without zlib', () => {
    expect(portableCrc32(Buffer.from('123456789'))).toBe(0xcbf43926);
    const bytes = Buffer.from(TEXT);
    expect(crc32(bytes.subarray(9), crc32(bytes.subarray(0, 9)))).toBe(portableCrc32(bytes));
  });

  test.each([
    ['ZSTD', 'lines.zst'],
    ['LZ4_FRAME', 'lines.lz4'],
  ])('no flipped bit changes a block of %s', async (codec, name) => {
    await loadCodecs([codec]);
    const bytes = readFileSync(fixture(name));
    const outcome = (input) => {
      try {
        return decompress(codec, input, TEXT.length).toString();
      } catch {
        return 'refused';
      }
    };
    expect(outcome(bytes)).toBe(TEXT);
    // The bytes before these could ask for a huge window.
    const outcomes = [...bytes.keys()].slice(6).map((at) => outcome(flipped(bytes, at, at % 8)));
    expect(new Set([TEXT, ...outcomes])).toEqual(new Set([TEXT, 'refused']));
  });

  test('every frame of a zstd file is checked, past skippable ones', async () => {
    const frame = readFileSync(fixture('lines.zst'));
    const skippable = Buffer.from('502a4d1802000000abcd', 'hex');
    const read = async (...frames) => {
      const lines = [];
      for await (const batch of readLines(save('t.zst', Buffer.concat(frames)))) lines.push(...batch);
      return `${lines.join('\n')}\n`;
    };
    expect(await read(skippable, frame, skippable, frame)).toBe(TEXT + TEXT);
    await expect(read(frame, flipped(frame, frame.length - 1))).rejects.toThrow(/checksum does not match/);
    await expect(read(frame, frame.subarray(0, -2))).rejects.toBeInstanceOf(InputError);
  });

  test("a Parquet page's is checked", async () => {
    const bytes = readFileSync(fixture('checksums.parquet'));
    const path = save('bad.parquet', flipped(bytes, bytes.indexOf(Buffer.from('0a000000000000001400', 'hex'))));
    expect(await refusal(path)).toMatch(/"pos".*checksum of the page/);
    await expect(cellsOf(path)).rejects.toThrow(/checksum of the page/);
  });
});

describe('a column that holds no genotypes', () => {
  const calls = { a: [0, 1, 2], b: [1, 0, 0], c: [0, 0, 1], d: [2, 0, 1], e: [0, 1, 1] };
  const sites = { chrom: ['1', '1', '1'], pos: [1, 2, 3] };
  const parquet = (columns) => {
    const columnData = Object.entries(columns).map(([name, data]) => ({ name, data }));
    return save('odd.parquet', new Uint8Array(parquetWriteBuffer({ columnData })));
  };
  async function open(path, options) {
    const { warnings, log } = collectWarnings();
    const { samples, encoding, close } = await openGenotypes(path, { ...options, log });
    await close?.();
    return { iid: samples.iid.join(''), encoding, warnings };
  }

  test.each([
    ['DP', [30, 41, 2]],
    ['gnomad', [0.1, 0.02, 0]],
    ['score', [-3.5, 1, 7]],
  ])('%s is no sample', async (name, values) => {
    expect(await open(parquet({ ...sites, [name]: values, ...calls }))).toEqual({
      iid: 'abcde',
      encoding: 'calls',
      warnings: [expect.stringMatching(new RegExp(`not taken for samples.*${name}`))],
    });
  });

  test('is named where it may be a sample or a variant', async () => {
    const stray = await open(parquet({ ...sites, ...calls, length: [1, 1, 0.5] }));
    expect(stray.warnings).toEqual([expect.stringMatching(/only "?length"? holds .* real numbers/)]);
    const text = await open(save('age.tsv', 'IID\trs1\trs2\tage\na\t0\t1\t44\nb\t2\t0\t61\n'));
    expect(text.warnings).toEqual([expect.stringMatching(/only "?age"? holds/)]);
  });

  test('has its like in a row of totals', async () => {
    const found = await open(save('total.tsv', 'IID\trs1\trs2\na\t2\t1\nb\t2\t0\nTotal\t4\t1\n'));
    expect(found).toEqual({
      iid: 'ab',
      encoding: 'calls',
      warnings: [expect.stringMatching(/line 4: the row "Total"/)],
    });
  });

  test('is not a sample with dosages, beside alleles', async () => {
    const alleles = { ref: ['A', 'A', 'A'], alt: ['G', 'G', 'G'] };
    const found = await open(parquet({ ...sites, ...alleles, ...calls, f: [0.5, 0.25, 1.5] }));
    expect(found).toEqual({ iid: 'abcdef', encoding: 'float32', warnings: [] });
  });

  test('a table too wide for the memory is refused with what it needs', async () => {
    const wide = Object.fromEntries(Array.from({ length: 16_000 }, (_, at) => [`rs${at}`, [at % 3]]));
    const path = parquet({ IID: ['a'], ...wide });
    expect(await refusal(path, { memoryBytes: 2 ** 27 })).toMatch(/16001 columns need a --memory of at least \d+M/);
  });
});

test("a workbook's checksums are verified", async () => {
  const bytes = Buffer.from(
    workbook([
      ['IID', 'y'],
      ['a', 1.5],
    ]),
  );
  expect(await cellsOf(save('good.xlsx', bytes))).toEqual(['a 1.5']);
  const checksum = bytes.lastIndexOf('PK\x01\x02') + 16;
  await expect(cellsOf(save('bad.xlsx', flipped(bytes, checksum)))).rejects.toThrow(/checksum of .* does not match/);
});

test.each([
  ['hit.raw', 'FID IID PAT MAT SEX PHENOTYPE hit', (id, count) => `0 ${id} 0 0 1 -9 ${count}`],
  ['hit.psam', '#IID SEX hit', (id, count) => `${id} 1 ${count}`],
])('a covariate of 0 alleles in %s is a value', async (name, header, line) => {
  const source = memorySource({ byVariant: [Array.from({ length: 30 }, (_, at) => at % 2)] });
  const { iid } = source.samples;
  const covar = save(name, `${header}\n${iid.map((id, at) => `${line(id, at % 3)}\n`).join('')}`);
  const study = await loadStudy(source, { pheno: { y: iid.map((_, at) => Math.sin(at)) }, covar, covarNames: ['hit'] });
  expect(study.summaries[0].samples).toBe(30);
});
