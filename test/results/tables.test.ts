import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Table, tableToIPC, vectorFromArray } from 'apache-arrow';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/errors.js';
import { asPrinted, formatP, roundTo } from '../../src/results/cells.js';
import { pCells } from '../../src/results/table.js';
import { createTableWriteStream, writeTable } from '../../src/results/table-writer.js';
import { scratchFolder } from '../shared-data.js';
import { COLUMNS, FORMATS, readRows, resultRow } from './example-results.js';

const folder = scratchFolder();
const columns = COLUMNS.results;
const at = (name) => join(folder, name);
const written = async (name, rows) => {
  await writeTable(at(name), columns, rows);
  return at(name);
};
const textOf = async (name, rows) => readFileSync(await written(name, rows), 'utf8');

describe('printing a p', () => {
  it.each([
    [Math.log(0.012345678912345), '0.01234567891'],
    [Math.log(1.5e-7), '1.5e-7'],
    [0, '1'],
    [Math.log(3.2) - 412 * Math.LN10, '3.2e-412'],
    [Math.log(1.234567891) - 320 * Math.LN10, '1.234567891e-320'],
    [Math.log(9.99999999999) - 400 * Math.LN10, '1e-399'],
    [Number.NEGATIVE_INFINITY, '0'],
    [Number.NaN, null],
  ])('ln p = %d prints as %s', (logP, text) => expect(formatP(pCells('x', logP), 'p_x')).toBe(text));

  it('keeps nine digits at any depth, and a second printing changes nothing', () => {
    const depth = fc.oneof(
      ...[1e-6, 20, 330, 1e5, 1e7].map((most) => fc.integer().map((n) => (most * Math.abs(n)) / 2 ** 31)),
    );
    fc.assert(
      fc.property(depth, (mlog10p) => {
        const once = asPrinted(resultRow('a', -mlog10p * Math.LN10), columns);
        expect(Math.abs(once.mlog10p_dc - mlog10p)).toBeLessThan(3e-10 + 1e-15 * mlog10p);
        expect(asPrinted(once, columns)).toEqual(once);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});

describe.each([...FORMATS, 'tsv.gz'])('%s', (format) => {
  it('reads back the same names and numbers', async () => {
    const hard = [
      '=SUM(A1)',
      "'=1",
      "'",
      '',
      'NA',
      "'NA",
      '-',
      '-9',
      '+a',
      '@b',
      'a\tb',
      '"q"',
      'a,b;c',
      'x\ny',
      ' pad ',
      '007',
      'β😀',
      '","p_dc":1e-999',
    ];
    const names = [
      ...hard,
      ...fc.sample(fc.string({ unit: fc.constantFrom(...'\'"=-\t\n,; NA\\é') }), { seed: 2, numRuns: 300 }),
    ];
    const rows = names.map((name, place) =>
      asPrinted({ ...resultRow(name, -(place ** 1.5)), lead_variant: name }, columns),
    );
    rows.push(asPrinted(resultRow('untested', undefined), columns), asPrinted(resultRow('zero', -Infinity), columns));
    expect(await readRows(await written(`names.${format}`, rows))).toEqual(rows);
  });

  it('holds no rows, or more than a batch', async () => {
    expect(await readRows(await written(`empty.${format}`, []))).toEqual([]);
    const rows = Array.from({ length: 8193 }, (_, place) => ({ set: `s${place}`, start: 2 ** 32 + place }));
    await writeTable(at(`long.${format}`), [columns[0], columns[3]], rows);
    expect(JSON.stringify(await readRows(at(`long.${format}`)))).toBe(JSON.stringify(rows));
  });

  it('says so when a file is cut off', async () => {
    const path = await written(`cut.${format}`, [resultRow('a', -1), resultRow('b', -2)]);
    writeFileSync(path, readFileSync(path).subarray(0, -30));
    await expect(readRows(path)).rejects.toThrow(InputError);
    await expect(readRows(path)).rejects.toThrow(/cut\..*cut off/);
  });
});

it('writes these very bytes as text', async () => {
  const rows = [resultRow('=SUM(A1)', Math.log(3.2) - 412 * Math.LN10), resultRow('a,"b"', undefined)];
  expect(await textOf('bytes.csv', rows)).toBe(
    'set,trait,chrom,start,end,n,n_variants,n_selected,p_dc,mlog10p_dc,p_t1,lead_variant,status\n' +
      "'=SUM(A1),height,01,100,200,50,7,3,3.2e-412,411.49485,1.788854382e-206,rs1,ok\n" +
      '"a,""b""",height,01,100,200,50,7,3,NA,NA,NA,rs1,no variants\n',
  );
  expect(await textOf('bytes.jsonl', rows)).toMatch(/^\{"set":"=SUM\(A1\)",.*"p_dc":3.2e-412,.*\n.*"p_dc":null,/);
});

it('reads results that a spreadsheet saved again', async () => {
  const text = '\ufeffMy scan;;\r\nSet;p_dc;mlog10p_dc\r\na;2,5E-03;2,6\r\n;;\r\nb;0;411,5\r\nc;;\r\n';
  writeFileSync(at('again.csv'), Buffer.from(text, 'utf16le'));
  expect(await readRows(at('again.csv'))).toEqual([
    { set: 'a', p_dc: 0.0025, mlog10p_dc: -Math.log10(0.0025) },
    { set: 'b', p_dc: 0, mlog10p_dc: 411.5 },
    { set: 'c', p_dc: null, mlog10p_dc: null },
  ]);
});

it.each([
  ['set\tp_dc\na\t0.1\nb\t0.2x\n', /line 3: "0.2x" in column p_dc is not a number/],
  ['set\tp_dc\na\t1.5\n', /line 2: 1.5 in column p_dc is not a p-value/],
  ['set\tp_dc\n"a\t0.1\n', /line 2: a quote is not closed/],
  ['set\tp_dc\tp_dc\n', /two columns named "p_dc"/],
  ['IID\theight\n1\t2\n', /no column "set" \(found: IID, height\)/],
  ['set\tstart\na\t1.000\n', /line 2: 1.000 in column start is not a whole number/],
  ['', /is empty/],
])('refuses %j', async (text, message) => {
  writeFileSync(at('bad.tsv'), text);
  await expect(readRows(at('bad.tsv'))).rejects.toThrow(message);
});

it('refuses a newer version of a binary format', async () => {
  const key = 'cauchyflow.results.version';
  const parquet = parquetWriteBuffer({ columnData: [{ name: 'set', data: ['a'] }], kvMetadata: [{ key, value: '2' }] });
  writeFileSync(at('newer.parquet'), Buffer.from(parquet));
  const table = new Table({ set: vectorFromArray(['a']) });
  table.schema.metadata.set(key, '2');
  writeFileSync(at('newer.arrow'), tableToIPC(table, 'file'));
  for (const name of ['newer.parquet', 'newer.arrow'])
    await expect(readRows(at(name))).rejects.toThrow(/format version 2.*Upgrade/);
});

it('refuses a name that is no format', async () => {
  await expect(written('results.xlsx', [])).rejects.toThrow(/results.xlsx. End it in .tsv/);
  await expect(written('results.parquet.gz', [])).rejects.toThrow(InputError);
});

describe('the write stream', () => {
  it('ends a pipeline', async () => {
    const rows = [-1, -2].map((logP) => asPrinted(resultRow('a', logP), columns));
    await pipeline(Readable.from(rows), createTableWriteStream(at('piped.parquet'), columns));
    expect(await readRows(at('piped.parquet'))).toEqual(rows);
  });

  it('leaves no file when the pipeline fails', async () => {
    const sink = createTableWriteStream(at('failed.tsv'), columns);
    const closed = new Promise((resolve) => sink.on('close', resolve));
    async function* failing() {
      yield resultRow('a', -1);
      throw new Error('source failed');
    }
    await expect(pipeline(failing(), sink)).rejects.toThrow('source failed');
    await closed;
    expect(readdirSync(folder).filter((name) => name.startsWith('failed'))).toEqual([]);
  });

  it('fails the pipeline when it cannot open', async () => {
    const sink = createTableWriteStream(at('absent/x.tsv'), columns);
    await expect(pipeline(Readable.from([resultRow('a', -1)]), sink)).rejects.toThrow(/folder does not exist/);
    expect(existsSync(at('absent'))).toBe(false);
  });
});

it('rounding without text gives what toPrecision does, at ties and powers of ten too', () => {
  const nearTie = fc
    .tuple(
      fc.integer({ min: 1e9, max: 1e10 }),
      fc.constantFrom('', '5', '49999', '50001'),
      fc.integer({ min: -30, max: 9 }),
    )
    .map(([digits, rest, power]) => Number(`${digits}.${rest}e${power}`));
  const nearPower = fc
    .tuple(fc.integer({ min: -20, max: 15 }), fc.integer({ min: -4, max: 4 }))
    .map(([power, steps]) => Number(`1e${power}`) * (1 + steps * Number.EPSILON));
  fc.assert(
    fc.property(fc.oneof(fc.double({ noNaN: true }), nearTie, nearPower), fc.boolean(), (size, negative) => {
      const value = negative ? -size : size;
      expect(roundTo(value)).toBe(Number(value.toPrecision(10)));
    }),
    { seed: 1, numRuns: 20_000 },
  );
});
