import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { open } from '../../../src/formats/vcf/open.js';
import { scratchFolder } from '../../shared-data.js';
import {
  collectWarnings,
  expectDamageHandled,
  expectSubsetsAgree,
  expectVariants,
  readSource,
  readVariants,
  refusal,
  withCorruptions,
} from '../variant-files/reading.js';
import { expectedVariants, recordMaker } from '../variant-files/records.js';
import { bgzipBlocks, DS_LINE, vcfHeader, vcfText } from './write-vcf.js';

const folder = scratchFolder();
let written = 0;
function write(content) {
  const path = join(folder, `set${written++}.vcf`);
  writeFileSync(path, content);
  return path;
}

const make = recordMaker(23);
const records = [
  make(),
  make({ phased: 0.5, missing: 0 }),
  make({ altCount: 2 }),
  make({ dosed: 0.6 }),
  make({ altCount: 12, frequency: 0.8 }),
  make({ chrom: 'X', haploid: true, dosed: 0.5 }),
  make({ chrom: 'X', haploid: true, missing: 0 }),
];
const text = vcfText(records);
const MISSING = Number.NaN;

/** A file of one record, from its ALT, FORMAT and samples with spaces between. */
function oneRecord(fields, { chrom = '1', meta = DS_LINE, sampleCount = fields.split(' ').length - 2 } = {}) {
  const [alt, ...rest] = fields.split(' ');
  return write(`${vcfHeader(sampleCount, meta)}${[chrom, 5, '.', 'A', alt, '.', 'q10', '.', ...rest].join('\t')}\n`);
}
const valuesOf = async (path, options) => (await readVariants(path, options)).map(({ values }) => values);

test.each([
  ['plain', text],
  ['gzip', gzipSync(text)],
  ['bgzip', Buffer.concat(bgzipBlocks(text, 100))],
  ['CRLF, with a mark and empty lines', `\ufeff${text.replaceAll('\n', '\r\n\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['trailing tabs', text.replaceAll('\n', '\t\n')],
  ['two files joined', vcfText(records.slice(0, 4)) + vcfText(records.slice(4))],
])('%s gives every genotype', async (_, content) => {
  expectVariants(await readVariants(write(content)), expectedVariants(records));
});

test('any chunk or subset decodes alike', () => expectSubsetsAgree(write(text)));

test("a chunk's text is exactly sized, and within the buffer unless it is one line", async () => {
  const source = await open(write(text), { bufferBytes: 200 });
  const lineCounts = [];
  for await (const { genotypes } of source.chunks({ chunkSize: 100 })) {
    const { text: bytes, layouts } = genotypes.location;
    expect(bytes.buffer.byteLength).toBe(bytes.length);
    if (layouts.length > 1) expect(bytes.length).toBeLessThanOrEqual(200);
    lineCounts.push(layouts.length);
  }
  expect(Math.max(...lineCounts)).toBe(2);
  expectVariants(await readSource(source), expectedVariants(records));
});

describe('counting', () => {
  test.each([
    ['haploid calls are 0 or 2', 'C GT 0 1 . 0/1', [[0, 2, MISSING, 1]]],
    [
      'ALT=C,T is two variants',
      'C,T GT 0/1 1|2 2/2 2 1/1',
      [
        [1, 1, 0, 0, 2],
        [0, 1, 2, 2, 0],
      ],
    ],
    ['a half call is missing', 'C GT ./1 0/. ./. .|.', [[MISSING, MISSING, MISSING, MISSING]]],
    ['a leading phase mark is passed over', 'C GT |0|1 /1', [[1, 2]]],
    ['other fields are passed over', 'C DP:GT:PL 3:0/1:1,2,3 9:1/1 7', [[1, 2, MISSING]]],
    ['no ALT is monomorphic', '. GT 0/0 ./.', [[0, MISSING]]],
    ['DS wins, and GT fills in', 'C GT:GQ:DS 0/1:9:0.75 1/1:9:. 0/1 ./.:.:1.5 .', [[0.75, 2, 1, 1.5, MISSING]]],
    ['DS alone', 'C DS 2 .5 25e-2 1. . nan -0 2.001', [[2, 0.5, 0.25, 1, MISSING, MISSING, 0, 2]]],
    [
      'DS has a value per allele',
      'C,T DS:GT 0.25,1.5:2/2 .:0/2 .,1:1/2',
      [
        [0.25, 0, 1],
        [1.5, 1, 1],
      ],
    ],
    ['a haploid DS is doubled', 'C GT:DS 1:0.75 0:0 .:0.25', [[1.5, 0, 0.25]]],
  ])('%s', async (_, fields, values) => expect(await valuesOf(oneRecord(fields))).toEqual(values));

  test('on X a lone dot is haploid, and dosages without GT are warned of', async () => {
    const { log, warnings } = collectWarnings();
    expect(await valuesOf(oneRecord('C GT:DS .:0.25 ./.:0.25', { chrom: 'chrX' }), { log })).toEqual([[0.5, 0.25]]);
    expect(warnings).not.toContainEqual(expect.stringMatching(/ploidy/));
    expect(await valuesOf(oneRecord('C DS 0.25', { chrom: 'chrX' }), { log })).toEqual([[0.25]]);
    expect(warnings).toContainEqual(expect.stringMatching(/ploidy on X/));
  });

  test('an undeclared DS counts if the first record has it, and is warned of if not', async () => {
    expect(await valuesOf(oneRecord('C GT:DS 0/1:0.75', { meta: '' }))).toEqual([[0.75]]);
    const { log, warnings } = collectWarnings();
    expect((await open(write(text.replace(DS_LINE, '')), {})).encoding).toBe('calls');
    const calls = records.map((record) => ({ ...record, dosages: [] }));
    expectVariants(await readVariants(write(text.replace(DS_LINE, '')), { log }), expectedVariants(calls));
    expect(warnings).toEqual([expect.stringMatching(/DS is ignored in 2 records/)]);
  });

  test('a dosage is the float nearest to its text', async () => {
    const dosage = fc.tuple(fc.double({ min: 0, max: 2, noNaN: true }), fc.nat(20)).map(([x, n]) => x.toFixed(n));
    const property = fc.asyncProperty(fc.array(dosage, { minLength: 10 }), async (words) => {
      expect(await valuesOf(oneRecord(`C DS ${words.join(' ')}`))).toEqual([words.map((word) => Math.fround(+word))]);
    });
    await fc.assert(property, { seed: 5, numRuns: 30 });
  });

  test('variants that share an ID, or have none, are all kept', async () => {
    const renamed = records.map((record, at) => ({ ...record, id: at < 2 ? 'twin' : '.' }));
    expectVariants(await readVariants(write(vcfText(renamed))), expectedVariants(renamed));
  });
});

describe('bad input', () => {
  test.each([
    ['C GT 0/0 0/2', /line 5: "0\/2" of sample 2 uses allele 2, but ALT lists 1/],
    ['. GT 0/1', /uses allele 1, but ALT lists 0/],
    ['C GT 0/1/1', /ploidy above 2/],
    ['C GT 0/0 A/C', /"A\/C" of sample 2 is no genotype/],
    ['C GT 0/1x', /is no genotype/],
    ['C GT 0/\u0130', /is no genotype/],
    ['C DS 2.5', /outside 0 to 2/],
    ['C GT:DS 1:1.9', /outside 0 to 1, the range of a haploid call/],
    ['C DS 0,5', /2 dosages for 1 alternate/],
    ['C,T DS 0.5', /1 dosages for 2 alternate/],
    ['C DS 1.2x', /no number/],
    ['C GP 0,1,0', /FORMAT "GP" gives no genotypes/],
    [`${'C,'.repeat(254)}C GT 0/0`, /256 alleles are past the limit/],
  ])('is named (%#)', async (fields, message) => expect(await refusal(oneRecord(fields))).toMatch(message));

  test.each(['C GT 0/0 0/1 1/1', 'C DS 0.0 1.0 2.0'])('%s has too few or too many samples', async (fields) => {
    expect(await refusal(oneRecord(fields, { sampleCount: 2 }))).toMatch(/3 samples' columns, but the header has 2/);
    expect(await refusal(oneRecord(fields, { sampleCount: 4 }))).toMatch(/3 samples' columns, but the header has 4/);
  });

  test.each([
    [text.replace(/\tFORMAT.*/, ''), /no samples/],
    [text.replaceAll('\t', ' '), /separated by tabs/],
    [text.replace(/#CHROM.*\n/, ''), /#CHROM line before this/],
    [text + text.replace('s1\ts2', 's2\ts1'), /second header lists other samples/],
  ])('in the header is named (%#)', async (content, message) => expect(await refusal(write(content))).toMatch(message));

  test('BCF is refused with the remedy', async () => {
    const path = write(Buffer.concat(bgzipBlocks(`BCF\x02\x02\x10\0\0\0${text}`, 100)));
    expect(await refusal(path)).toMatch(/bcftools view/);
    await expect(open(path, {})).rejects.toThrow(/bcftools view/);
  });

  test('a plain file that is cut inside any line is refused, also if that line is never decoded', async () => {
    const whole = vcfText([{ dosed: 1, missing: 0 }, { altCount: 12 }, { missing: 0 }].map(recordMaker(3)));
    const list = async (content) => {
      for await (const _ of (await open(write(content), {})).chunks({ chunkSize: 99 }));
    };
    for (let length = whole.indexOf('#CHROM'); length < whole.length - 1; length++) {
      if (whole[length - 1] !== '\n') await expect(list(whole.slice(0, length))).rejects.toBeInstanceOf(InputError);
    }
    expect(await readVariants(write(whole.trimEnd()))).toEqual(await readVariants(write(whole)));
  });

  test('a bgzip file that is cut between blocks, or zeroed at the start of one, is refused', async () => {
    const blocks = bgzipBlocks(text, vcfText(records.slice(0, 6)).length);
    expect(await refusal(write(blocks[0]))).toMatch(/closing block is missing/);
    expect(await refusal(write(Buffer.concat(blocks.slice(0, -1))))).toMatch(/closing block is missing/);
    blocks[1].fill(0, 0, 8);
    expect(await refusal(write(Buffer.concat(blocks)))).toMatch(/damaged/);
  });

  test.each([
    ['gzip', gzipSync(text)],
    ['bgzip', Buffer.concat(bgzipBlocks(text, 400))],
  ])('cut or corrupt %s ends in a result or a clear error', (_, content) => expectDamageHandled(write(content), open));

  test('corrupt text ends in a result or a clear error', async () => {
    const path = write(text);
    await withCorruptions(path, async () => {
      const outcome = await open(path, {})
        .then(readSource)
        .catch((error) => error);
      expect(Array.isArray(outcome) || outcome instanceof InputError, String(outcome)).toBe(true);
    });
  });
});
