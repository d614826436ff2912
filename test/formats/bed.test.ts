import { copyFileSync, existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bedToCalls, callsToBed } from '../../src/formats/bed/recode.js';
import { writeBed } from '../../src/formats/bed/write-bed.js';
import { openGenotypes } from '../../src/formats/open-genotypes.js';
import { scratchFolder } from '../shared-data.js';
import * as cohorts from './cohort.js';

const { collectLog, expectDamageHandled, expectFetchAgrees, expectVariants, makeCohort, read, refusal, sourceOf } =
  cohorts;
const folder = scratchFolder();
const at = (name) => join(folder, name);

const FAM = 'f a 0 0 0 -9\nf b 0 0 0 -9\nf c 0 0 0 -9\nf d 0 0 0 -9\ng e 0 0 0 -9\n';
const BIM = '1\trs1\t0\t100000\tA\tG\nX\trs2\t0.5\t7\tC\tT\n';
const BED = [0x6c, 0x1b, 0x01, 0b11100100, 0b10, 0b00011111, 0b00];
const EXPECTED = [
  { chrom: '1', pos: 100000, id: 'rs1', ref: 'G', alt: 'A', values: [2, Number.NaN, 1, 0, 1] },
  { chrom: 'X', pos: 7, id: 'rs2', ref: 'T', alt: 'C', values: [0, 0, Number.NaN, 2, 2] },
];

function fileset({ fam = FAM, bim = BIM, bed = BED }: Record<string, string | Buffer | number[]> = {}) {
  for (const [ending, content] of Object.entries({ fam, bim, bed }))
    writeFileSync(at(`x.${ending}`), Buffer.from(content));
  return at('x.bed');
}

describe('reading', () => {
  test('counts the first allele of the .bim', async () => {
    const { samples, variants } = await read(fileset());
    expect(samples).toEqual({ iid: ['a', 'b', 'c', 'd', 'e'], fid: ['f', 'f', 'f', 'f', 'g'] });
    expect(variants).toEqual(EXPECTED);
  });

  test('recodes every pair of bits at any alignment, and touches nothing around them', () => {
    const recodeByte = (byte) => [0, 2, 4, 6].reduce((sum, bit) => sum | ([2, 3, 1, 0][(byte >> bit) & 3] << bit), 0);
    const property = fc.property(fc.uint8Array({ maxLength: 40 }), fc.nat(9), fc.nat(40), (bytes, start, end) => {
      const changed = bytes.slice();
      bedToCalls(changed.subarray(start, end));
      expect(changed).toEqual(bytes.map((byte, place) => (place >= start && place < end ? recodeByte(byte) : byte)));
      callsToBed(changed.subarray(start, end));
      expect(changed).toEqual(bytes);
    });
    fc.assert(property, { seed: 1 });
  });

  test.each([
    ['CRLF and no last line end', { bim: BIM.trimEnd().replace('\n', '\r\n'), fam: FAM.replaceAll('\n', '\r\n') }],
    ['spaces and empty lines', { bim: `\n ${BIM.replaceAll('\t', '  ')}\n\n`, fam: `${FAM}\n` }],
    ['UTF-16 and a byte-order mark', { bim: Buffer.from(`\ufeff${BIM}`, 'utf16le'), fam: `\ufeff${FAM}` }],
    ['a position as R writes it', { bim: BIM.replace('100000', '1e+05') }],
    ['no centimorgans', { bim: '1 rs1 100000 A G\nX rs2 7 C T\n' }],
    ['a header in the .fam', { fam: `FID IID PAT MAT SEX PHENO\n${FAM}` }],
    ['a gzipped .bim', { bim: gzipSync(BIM) }],
  ])('%s change nothing', async (_, parts) => {
    const { samples, variants } = await read(fileset(parts));
    expect(samples.iid).toEqual(['a', 'b', 'c', 'd', 'e']);
    expect(variants).toEqual(EXPECTED);
  });

  test('keeps variants with allele 0, no position, no ID or a shared ID', async () => {
    expect((await read(fileset({ bim: '1 . 0 -9 0 G\n1 . 0 0 C T\n' }))).variants).toMatchObject([
      { chrom: '1', pos: 0, id: '.', ref: 'G', alt: '.' },
      { chrom: '1', pos: 0, id: '.', ref: 'T', alt: 'C' },
    ]);
  });

  test.each([
    [{ bed: BED.slice(0, -1) }, /ends at byte 6.*2 variants.*5 samples.*need 7 bytes/],
    [{ bed: BED.slice(0, -2) }, /ends at byte 5.*need 7 bytes/],
    [{ bim: BIM.split('\n')[0] }, /1 variants/],
    [{ bim: `${BIM.split('\n')[0]}\n\n` }, /1 variants/],
    [{ bim: `${BIM}1 rs3 0 9 A C` }, /3 variants/],
    [{ fam: FAM.slice(13) }, /4 samples/],
    [{ fam: '' }, /no samples/],
    [{ bim: BIM.replace('\tT', '') }, /x\.bim, line 2: there are 5 fields, not 6/],
    [{ bim: `CHR SNP CM BP A1 A2\n${BIM}` }, /line 1: the position "BP".*no header/],
    [{ bed: [0x6c, 0x1b, 0, 1, 2, 3, 4] }, /row per sample.*--make-bed/],
    [{ bed: [] }, /empty/],
  ])('refuses %j', async (parts, message) => expect(await refusal(fileset(parts))).toMatch(message));

  test('a cut or corrupt bed or .bim ends in a result or a clear error', async () => {
    await writeBed(sourceOf(makeCohort(9, 12)), at('damaged'));
    await expectDamageHandled(at('damaged.bed'), 150);
    const bim = readFileSync(at('damaged.bim'));
    for (let length = 0; length < bim.length - 4; length += 7) {
      writeFileSync(at('damaged.bim'), bim.subarray(0, length));
      await refusal(at('damaged.bed'));
    }
  });
});

describe('finding the file', () => {
  test.each(['x', 'x.bim', 'x.fam'])('%s names the bed', async (name) => {
    fileset();
    expect((await read(at(name))).variants).toEqual(EXPECTED);
  });

  test('goes by content, not by extension', async () => {
    copyFileSync(fileset(), at('x.vcf'));
    expect((await read(at('x.vcf'))).format).toBe('bed');
  });

  test('reads a fileset once, however often it is named', async () => {
    const { log, warnings } = collectLog();
    expect((await read([fileset(), at('x.bim'), at('x.fam')], { log })).variants).toEqual(EXPECTED);
    expect(warnings).toHaveLength(2);
  });

  test('says what is absent or not read', async () => {
    expect(await refusal(at('nothing.bed'))).toMatch(/nothing\.bed: there is no such file/);
    expect(await refusal([])).toMatch(/--geno/);
    writeFileSync(at('packed.gz'), gzipSync(Buffer.from(BED)));
    expect(await refusal(at('packed.gz'))).toMatch(/compressed bed file/);
    writeFileSync(at('calls.bcf'), gzipSync(Buffer.from('BCF\x02\x02\0\0\0\0')));
    expect(await refusal(at('calls.bcf'))).toMatch(/bcftools view/);
    fileset();
    renameSync(at('x.fam'), at('y.fam'));
    expect(await refusal(at('x.bed'))).toMatch(/no \.fam file/);
    expect(await refusal(at('y.fam'))).toMatch(/y\.bed is not beside it/);
  });
});

describe('writing', () => {
  test("gives PLINK's bytes", async () => {
    await writeBed(await openGenotypes(fileset()), at('copy.bed'));
    expect([...readFileSync(at('copy.bed'))]).toEqual(BED);
    expect(readFileSync(at('copy.fam'), 'utf8')).toBe(FAM.replaceAll(' ', '\t'));
  });

  test('any cohort comes back, in any chunks', async () => {
    const size = fc.integer({ min: 1, max: 40 });
    const property = fc.asyncProperty(size, size, size, async (sampleCount, variantCount, chunkSize) => {
      const cohort = makeCohort(sampleCount, variantCount);
      await writeBed(sourceOf(cohort), at('any'));
      expectVariants((await read(at('any.bed'), {}, chunkSize)).variants, cohort.variants);
      await expectFetchAgrees(await openGenotypes(at('any.bed')), cohort.variants);
    });
    await fc.assert(property, { seed: 2, numRuns: 20 });
  });

  test('refuses dosages and IDs with spaces, and leaves no file', async () => {
    await expect(writeBed(sourceOf(makeCohort(4, 2, 'float32')), at('unfit'))).rejects.toThrow(/without loss/);
    const spaced = { ...makeCohort(1, 2), samples: { iid: ['a b'] } };
    await expect(writeBed(sourceOf(spaced), at('unfit'))).rejects.toThrow(/"a b" is empty or has a space/);
    expect(existsSync(at('unfit.bed')) || readdirSync(folder).some((name) => name.startsWith('unfit'))).toBe(false);
  });
});
