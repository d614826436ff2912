import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import zstd from '@foxglove/wasm-zstd';
import { describe, expect, test } from 'vitest';
import { decodeGenotypes } from '../../../src/formats/decode-genotypes.js';
import { open } from '../../../src/formats/pgen/open.js';
import { takeGenotypes } from '../../../src/genotypes/chunk.js';
import { hasShared, scratchFolder, shared } from '../../shared-data.js';
import {
  decodeRows,
  expectDamageHandled,
  expectSubsetsAgree,
  expectVariants,
  readVariants,
  refusal,
} from '../variant-files/reading.js';
import { expectedVariants, recordMaker } from '../variant-files/records.js';
import { everyRecordType, writePgen } from './write-pgen.js';

const folder = scratchFolder();
let written = 0;
const write = (records, options) => writePgen(join(folder, `set${written++}`), records, options);
const beside = (path, extension) => path.replace(/pgen$/, extension);
const edit = (path, change) => writeFileSync(path, change(readFileSync(path, 'latin1')), 'latin1');
const threeRecords = (traits) => Array.from([0, 1, 2], recordMaker(9).bind(null, traits));

describe('records', () => {
  test.each([1, 37, 255, 256, 700])('of every type decode, with %i samples', async (sampleCount) => {
    const records = everyRecordType(recordMaker(sampleCount));
    const path = write(records);
    expectVariants(await readVariants(path), expectedVariants(records));
    expect((await open(path, {})).variantCount).toBe(expectedVariants(records).length);
  });

  test('list samples in three bytes past 65,535 of them', async () => {
    const records = [{ ...recordMaker(66_000)({ frequency: 0.001, missing: 0 }), storage: 4 }];
    expectVariants(await readVariants(write(records)), expectedVariants(records));
  });

  test('decode alike in any chunk or subset', () => expectSubsetsAgree(write(everyRecordType(recordMaker(21)))));

  test('decode to calls unless a fractional dosage is among them', async () => {
    const make = recordMaker(9);
    const source = await open(write([make(), { ...make({ dosed: 1 }), dosageType: 0x40 }]), {});
    expect(source.encoding).toBe('float32');
    const { value } = await source.chunks({ chunkSize: 2 })[Symbol.asyncIterator]().next();
    expect((await decodeGenotypes(value.genotypes)).encoding).toBe('float32');
    expect((await decodeGenotypes(takeGenotypes(value.genotypes, [0]))).encoding).toBe('calls');
    expect((await open(write([make({ phased: 1 })]), {})).encoding).toBe('calls');
  });

  test('are found in the second block of the table', async () => {
    const make = recordMaker(5);
    const last = [make(), { ...make(), storage: 2 }, { ...make(), storage: 3 }];
    const source = await open(write(new Array(2 ** 16).fill(make()).concat(last), { control: 0xd0 }), {});
    let table;
    for await (table of source.variants({ chunkSize: 2 ** 16 - 1 }));
    const [part] = await source.fetch({ address: table.address.slice(-2) });
    expect(await decodeRows(part)).toEqual(expectedVariants(last.slice(1)).map(({ values }) => values));
  });
});

test.each([
  ['PLINK 1', { mode: 0x01 }, 0],
  ['fixed calls', { mode: 0x02, control: 0x40 }, 0],
  ['fixed calls with allele flags', { mode: 0x02, control: 0xc0 }, 0],
  ['fixed dosages', { mode: 0x03, control: 0x40 }, 0x40],
  ['fixed phased dosages', { mode: 0x04, control: 0x40 }, 0xc0],
  ['four-bit types', { control: 0x80 }, 0],
  ['four-byte lengths', { control: 0x47 }, 0x20],
  ['extensible', { mode: 0x11 }, 0],
  ['separate index', { mode: 0x20 }, 0x60],
])('storage mode: %s', async (_, options, dosageType) => {
  const records = threeRecords({ dosed: dosageType ? 0.5 : 0 }).map((record) => ({ ...record, dosageType }));
  expectVariants(await readVariants(write(records, options)), expectedVariants(records));
});

describe('companion files', () => {
  const records = threeRecords();
  const lines = (format) => records.map((record) => `${format(record)}\n`).join('');

  test.each([
    ['CRLF, a mark and empty lines', (text) => `\xef\xbb\xbf${text.replaceAll('\n', '\r\n\r\n')}`],
    ['spaces', (text) => text.replaceAll('\t', '  ')],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').toString('latin1')],
    ['other columns', () => `##x=y\n#CHROM ID CM ALT REF POS INFO\n${lines((r) => `1 ${r.id} 0 C A ${r.pos} PR`)}`],
    ['a .bim', () => lines((r) => `1 ${r.id} 0 ${r.pos} C A`)],
    ['a .bim of five columns', () => lines((r) => `1 ${r.id} ${r.pos} C A`)],
  ])('a .pvar with %s', async (_, change) => {
    const path = write(records);
    edit(beside(path, 'pvar'), change);
    expectVariants(await readVariants(path), expectedVariants(records));
  });

  test('a .pvar.zst', async () => {
    await zstd.isLoaded;
    const path = write(records);
    edit(beside(path, 'pvar'), (text) => zstd.compress(Buffer.from(text)).toString('latin1'));
    renameSync(beside(path, 'pvar'), beside(path, 'pvar.zst'));
    expectVariants(await readVariants(path), expectedVariants(records));
  });

  test.each([
    ['#IID\tSEX\na b\t1\nc\t2\n', { iid: ['a b', 'c'] }],
    ['##note\n#FID IID SID\r\nf a 1\r\n\r\ng b 1', { iid: ['a', 'b'], fid: ['f', 'g'] }],
    ['#FID IID\tSEX\nf a\t1\n"g"\t"b" 2\n', { iid: ['a', 'b'], fid: ['f', 'g'] }],
    ['fid iid\n0 a\n0 b\n', { iid: ['a', 'b'] }],
    ['f a 0 0 1 -9\ng b 0 0 2 -9\n', { iid: ['a', 'b'], fid: ['f', 'g'] }],
  ])('the .psam %j', async (text, samples) => {
    const path = write([recordMaker(2)()]);
    writeFileSync(beside(path, 'psam'), text);
    expect((await open(path, {})).samples).toEqual(samples);
  });

  test.each([
    ['pvar', (text) => text.replace(/.*\n$/, ''), /holds 3 variants, but .*pvar lists 2/],
    ['psam', (text) => `${text}extra\n`, /holds 9 samples, but .*psam lists 10/],
    ['psam', (text) => text.replace('#IID', '#FID,IID'), /line 1: .*tabs or spaces/],
    ['pvar', (text) => text.replace('3000200', '3x'), /line 3: the position "3x"/],
    ['pvar', (text) => text.replace('\tALT', ''), /line 1: the header has no ALT/],
    ['pvar', (text) => text.replace(/C\n$/, `${'C,'.repeat(299)}C\n`), /line 4: 301 alleles are past the limit/],
    ['pgen', (text) => text.slice(0, -1), /ends at byte \d+, but its 3 variants end at/],
    ['pgen', (text) => `${text.slice(0, 3)}\xff\xff\xff\xff${text.slice(7)}`, /4294967295 variants are past the limit/],
    ['pgen', (text) => `${text.slice(0, 7)}\xff\xff\xff\xff${text.slice(11)}`, /4294967295 samples are past the limit/],
    ['pgen', (text) => `${text.slice(0, 2)}\x05${text.slice(3)}`, /storage mode 5 is not read/],
  ])('a faulty %s is refused (%#)', async (extension, change, message) => {
    const path = write(records);
    edit(beside(path, extension), change);
    expect(await refusal(path)).toMatch(message);
  });

  test('an absent .psam is named', async () => {
    const path = write(records);
    rmSync(beside(path, 'psam'));
    expect(await refusal(path)).toMatch(/no \.psam or \.fam file/);
  });

  test('alleles that the .pvar and the records disagree on are refused', async () => {
    const multiallelic = write(threeRecords({ altCount: 2, frequency: 0.9 }));
    edit(beside(multiallelic, 'pvar'), (text) => text.replace('C,CC', 'C'));
    expect(await refusal(multiallelic)).toMatch(/variant 1 has several alternate alleles/);
    const dosed = write([{ ...recordMaker(9)({ altCount: 2, firstAlt: 1 }), dosageType: 0x40 }]);
    expect(await refusal(dosed)).toMatch(/dosages for several alternate alleles.*erase-dosage/);
  });
});

test('a cut or corrupt file ends in a result or a clear error', async () => {
  const records = everyRecordType(recordMaker(70)).filter(({ alts }) => alts.length < 4);
  await expectDamageHandled(write(records), open);
  await expectDamageHandled(
    write(
      threeRecords().map((r) => ({ ...r, dosageType: 0x40 })),
      { mode: 3 },
    ),
    open,
  );
});

test.skipIf(!hasShared)("regenie's example is the same as PGEN and as bed", async () => {
  const [pgen, bed] = ['pgen', 'bed'].map((extension) => shared('data', 'regenie-example', `example.${extension}`));
  const variants = await readVariants(pgen);
  expect(variants).toHaveLength(1000);
  expectVariants(variants, await readVariants(bed));
});
