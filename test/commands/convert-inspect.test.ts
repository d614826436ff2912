import { existsSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { convert } from '../../commands/convert.js';
import { inspect } from '../../commands/inspect.js';
import { expectVariants, makeCohort, read, sourceOf } from '../formats/cohort.js';
import { scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);
const cohort = makeCohort(6, 10);

describe('convert', () => {
  test('goes from format to format without a change, and reports progress', async () => {
    const progress = [];
    await convert({ geno: sourceOf(cohort), out: at('a.bed') });
    await convert({ geno: at('a'), out: at('b.parquet'), onProgress: (...counts) => progress.push(counts) });
    const summary = await convert({ geno: [at('b.parquet')], out: at('c.arrow') });
    expect(summary).toEqual({ sampleCount: 6, variantCount: 10, encoding: 'calls' });
    expect(progress).toEqual([[10, 10]]);
    expectVariants((await read(at('c.arrow'))).variants, cohort.variants);
  });

  test('keeps every digit of real values', async () => {
    writeFileSync(at('real.csv'), 'IID,g\na,0.1\nb,1.0000000000000002\nc,-1e-300\n');
    await convert({ geno: at('real.csv'), out: at('real.parquet') });
    const found = await read(at('real.parquet'));
    expect([found.countsAlleles, found.variants[0].values]).toEqual([false, [0.1, 1.0000000000000002, -1e-300]]);
  });

  test('refuses an unknown extension, and an output that is an input', async () => {
    await convert({ geno: sourceOf(cohort), out: at('d.bed') });
    const before = readFileSync(at('d.bed'));
    await expect(convert({ geno: at('d'), out: at('d.vcf') })).rejects.toThrow(/\.parquet, \.arrow or \.bed/);
    await expect(convert({ geno: at('d'), out: at('d.bed') })).rejects.toThrow(/replace the input/);
    expect(readFileSync(at('d.bed'))).toEqual(before);
  });

  test('leaves no file when the input is cut off', async () => {
    await convert({ geno: sourceOf(cohort), out: at('cut.parquet') });
    truncateSync(at('cut.parquet'), 300);
    await expect(convert({ geno: at('cut.parquet'), out: at('no.arrow') })).rejects.toThrow(/ends at byte 300/);
    expect(existsSync(at('no.arrow'))).toBe(false);
  });
});

describe('inspect', () => {
  test.each(['bed', 'parquet', 'arrow'])('describes %s genotypes', async (format) => {
    const variants = cohort.variants.map((variant, row) => (row === 0 ? { ...variant, id: '.', pos: 0 } : variant));
    await convert({ geno: sourceOf({ ...cohort, variants }), out: at(`shown.${format}`) });
    const { genotypes, table } = await inspect(at(`shown.${format}`));
    expect(table).toBeUndefined();
    expect(genotypes).toMatchObject({ format, sampleCount: 6, variantCount: 10, withoutId: 1, unplaced: 1 });
    expect(genotypes.firstVariants[0]).toBe('1:0:A:C');
    expect(genotypes.chromosomes).toEqual([
      { name: '1', variantCount: 5, start: 2000, end: 5000 },
      { name: '2', variantCount: 5, start: 6000, end: 10000 },
    ]);
  });

  test('describes a native file whose variants have no positions', async () => {
    writeFileSync(at('two.csv'), 'IID,g,h\na,0,1\nb,1,2\n');
    await convert({ geno: at('two.csv'), out: at('two.parquet') });
    const { genotypes, table } = await inspect(at('two.parquet'));
    expect([genotypes.variantCount, table]).toEqual([2, undefined]);
  });

  test('describes a table of traits', async () => {
    writeFileSync(at('traits.csv'), 'Our traits\nIID;height;status\na;1,5;case\nb;-9;control\nc;2;NA\n');
    const { genotypes, table } = await inspect(at('traits.csv'));
    expect(genotypes).toBeUndefined();
    expect(table).toMatchObject({
      rowCount: 3,
      columns: [
        { name: 'IID', texts: 3 },
        { name: 'height', numbers: 2, missing: 1, range: [1.5, 2] },
        { name: 'status', missing: 1, examples: ['case', 'control'], isComplete: true },
      ],
    });
  });

  test('says why a file is neither', async () => {
    writeFileSync(at('word.txt'), 'hello\n');
    await expect(inspect(at('word.txt'))).rejects.toThrow(/not a format of genotypes/);
    await expect(inspect(at('absent'))).rejects.toThrow(/no such file/);
  });
});
