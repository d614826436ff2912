import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeBed } from '../../src/formats/bed/write-bed.js';
import { writeNative } from '../../src/formats/native/write-native.js';
import { openGenotypes } from '../../src/formats/open-genotypes.js';
import { joinSources } from '../../src/formats/several/join.js';
import { ReorderingSink } from '../../src/formats/several/reordering-sink.js';
import { RowCollector } from '../../src/formats/shared/row-collector.js';
import { allocateFresh, variantValues } from '../../src/genotypes/matrix.js';
import { scratchFolder } from '../shared-data.js';
import { collectLog, expectFetchAgrees, expectVariants, makeCohort, read, refusal, sourceOf } from './cohort.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);

const pick = (cohort, order) => ({
  ...cohort,
  samples: { iid: order.map((sample) => cohort.samples.iid[sample]) },
  variants: cohort.variants.map((variant) => ({ ...variant, values: order.map((sample) => variant.values[sample]) })),
});

async function save(name, cohort) {
  await (name.endsWith('.bed') ? writeBed : writeNative)(sourceOf(cohort), at(name));
  return at(name);
}

const named = (iid, fid) => async () => sourceOf({ ...makeCohort(iid.length, 1), samples: { iid, fid } });

test('files of any format and sample order give the values of the samples that are in all', async () => {
  const everyone = [...Array(14).keys()];
  const order = fc.shuffledSubarray(everyone, { minLength: 10 });
  const property = fc.asyncProperty(order, order, order, async (...orders) => {
    const cohorts = ['calls', 'calls', 'float32'].map((encoding, file) => makeCohort(14, 9, encoding, file + 1));
    const names = ['chr1.bed', 'chr2.parquet', 'chr3.arrow'];
    const paths = await Promise.all(names.map((name, file) => save(name, pick(cohorts[file], orders[file]))));
    const common = orders[0].filter((sample) => orders.every((other) => other.includes(sample)));
    const expected = cohorts.flatMap((cohort) => pick(cohort, common).variants);
    const { log, warnings } = collectLog();
    const found = await read(paths, { log });
    expect(found).toMatchObject({ encoding: 'float32', countsAlleles: true, format: 'bed, parquet, arrow' });
    expect(found.samples.iid).toEqual(pick(cohorts[0], common).samples.iid);
    expectVariants(found.variants, expected);
    const losses = orders.map((own, file) => `${own.length - common.length} of ${own.length} in ${paths[file]}`);
    for (const loss of losses) expect(warnings.join().includes(loss)).toBe(!loss.startsWith('0 '));
    await expectFetchAgrees(await openGenotypes(paths), expected);
  });
  await fc.assert(property, { seed: 6, numRuns: 15, examples: [[everyone, everyone, everyone]] });
});

test('whole rows are reordered on their way to a sink', () => {
  const rows = new RowCollector(3, 2, 'float32', allocateFresh);
  const sink = new ReorderingSink(Int32Array.of(4, 0, 2), 5, rows);
  sink.addCalls(Uint8Array.of(0b00110001, 0b10));
  sink.addDosages(Float32Array.of(0.5, 1, 1.5, 0, 0.25));
  const matrix = rows.finish();
  expect([0, 1].map((row) => [...variantValues(matrix, row)])).toEqual([
    [2, 1, Number.NaN],
    [0.25, 0.5, 1.5],
  ]);
});

test('reordering is left to the decoder, with the order in shared memory, and wide rows go in slices', async () => {
  const cohort = makeCohort(50_000, 7, 'float64');
  const paths = [await save('few.arrow', pick(cohort, [49_999, 5])), await save('wide.arrow', cohort)];
  const jobs = [];
  for await (const { genotypes } of (await openGenotypes(paths)).chunks({ chunkSize: 7 })) jobs.push(genotypes);
  expect(jobs.map((job) => job.format)).toEqual(['records', 'reordered']);
  expect(jobs[1].location.order.buffer).toBeInstanceOf(SharedArrayBuffer);
  expectVariants((await read(paths)).variants.slice(7), pick(cohort, [49_999, 5]).variants);
});

test('a VCF among the files takes random access away, and a text table is reordered too', async () => {
  const header = '##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ts2\ts1\n';
  writeFileSync(at('x.vcf'), `${header}3\t5\tv\tA\tC\t.\t.\t.\tGT\t0/1\t1/1\n`);
  writeFileSync(at('x.tsv'), 'IID\tg\ns3\t0\ns2\t7.5\ns1\t-4\n');
  const { log, warnings } = collectLog();
  const source = await openGenotypes([await save('x.bed', makeCohort(2, 1)), at('x.vcf'), at('x.tsv')], { log });
  expect(source).toMatchObject({
    fetch: undefined,
    variants: undefined,
    variantCount: undefined,
    countsAlleles: false,
  });
  expect((await read(source)).variants.slice(1).map((variant) => variant.values.join())).toEqual(['2,1', '-4,7.5']);
  expect(warnings.join()).toMatch(/x\.tsv holds real values/);
});

test('a folder of native parts joins other files', async () => {
  mkdirSync(at('parts'));
  const cohorts = [1, 2, 3].map((seed) => makeCohort(5, 4, 'calls', seed));
  await save('parts/chr2.parquet', cohorts[0]);
  await save('parts/chr10.parquet', pick(cohorts[1], [4, 3, 2, 1, 0]));
  const paths = [at('parts'), await save('last.bed', cohorts[2])];
  const expected = cohorts.flatMap((cohort) => cohort.variants);
  expectVariants((await read(paths)).variants, expected);
  await expectFetchAgrees(await openGenotypes(paths), expected);
});

test('samples match on the pair where both files have family IDs, and on a unique IID otherwise', async () => {
  const joined = async (...openers) => (await joinSources('files', openers, {})).samples;
  const twins = named(['a', 'a', 'b'], ['f', 'g', 'f']);
  expect(await joined(twins, named(['b', 'a'], ['h', 'g']))).toEqual({ iid: ['a'], fid: ['g'] });
  expect((await joined(named(['a', 'b'], ['f', 'g']), named(['b', 'a'], ['0', '0']))).iid).toEqual(['a', 'b']);
  await expect(joined(twins, named(['b', 'a']))).rejects.toThrow(/the sample "a" occurs twice/);
  await expect(joined(named(['a_a', 'b_b']), named(['a', 'b']))).rejects.toThrow(/No sample IDs match.*a_a, b_b.*a, b/);
  await expect(joined(named(['a', 'b']), named(['a']), named(['b']))).rejects.toThrow(/no sample is in every file/);
});

test('every file that was opened is closed when another fails', async () => {
  let closed = 0;
  const closing = (iid) => async () => ({ ...(await named(iid)()), close: async () => closed++ });
  await expect(joinSources('files', [closing(['a']), closing(['b'])], {})).rejects.toThrow(/No sample IDs/);
  expect(closed).toBe(2);
  expect(await refusal([await save('x.bed', makeCohort(2, 1)), at('absent.bed')])).toMatch(/absent\.bed.*no such file/);
});
