import {
  Decimal,
  makeData,
  makeVector,
  Table,
  tableFromArrays,
  tableFromIPC,
  tableToIPC,
  vectorFromArray,
} from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { memorySource } from '../../src/formats/memory/memory-source.js';
import { fromRecordBatch, toRecordBatch } from '../../src/formats/memory/record-batches.js';
import { streamSource } from '../../src/formats/memory/stream-source.js';
import {
  columnsOf,
  expectFetchAgrees,
  expectVariants,
  makeCohort,
  read,
  refusal,
  sourceOf,
  valuesOf,
} from './cohort.js';

describe('memorySource', () => {
  test.each(['calls', 'float64'])('takes %s by variant or by sample', async (encoding) => {
    const { samples, variants } = makeCohort(7, 11, encoding);
    const byVariant = variants.map((variant) => Float64Array.from(variant.values));
    const bySample = samples.iid.map((_, at) =>
      variants.map(({ values }) => (Number.isNaN(values[at]) ? null : values[at])),
    );
    for (const data of [{ byVariant }, { bySample }]) {
      const source = memorySource(data, { samples: samples.iid, variants: columnsOf(variants) });
      expect(source).toMatchObject({ samples, encoding, countsAlleles: encoding === 'calls' });
      expectVariants((await read(source)).variants, variants);
      await expectFetchAgrees(source, variants);
    }
  });

  test('numbers what has no name', async () => {
    const { samples, variants } = await read(
      memorySource({ byVariant: [[0, 1.5, undefined]] }, { countsAlleles: true }),
    );
    expect(samples).toEqual({ iid: ['1', '2', '3'] });
    expect(variants).toEqual([{ chrom: '.', pos: 0, id: 'v1', ref: '.', alt: '.', values: [0, 1.5, Number.NaN] }]);
  });

  test("scales Arrow's decimals", async () => {
    const digits = Int32Array.of(125, 0, 0, 0, -50, -1, -1, -1);
    const g = makeVector(makeData({ type: new Decimal(2, 5), length: 2, data: new Uint32Array(digits.buffer) }));
    const { variants } = await read(memorySource(new Table({ IID: vectorFromArray(['a', 'b']), g })));
    expect(variants[0].values).toEqual([1.25, -0.5]);
  });

  test.each([
    [{ byVariant: [[0, 1], [0]] }, {}, /row 2 has 1 values/],
    [{ byVariant: [[0, '1']] }, {}, /sample 2 is the string "1"/],
    [{ byVariant: [[0, Number.POSITIVE_INFINITY]] }, {}, /Infinity for sample 2/],
    [{ byVariant: [[0, 3]] }, { countsAlleles: true }, /from 0 to 2/],
    [{ byVariant: [[0, 1]] }, { samples: ['a'] }, /`samples` has 1 entries.*2 samples/],
    [{ bySample: [[0, 1]] }, { variants: { id: ['a'] } }, /`id` has 1 entries.*2 variants/],
    [{ bySample: [] }, {}, /no samples/],
    [[[0, 1]], {}, /byVariant/],
    [{ encoding: 'calls', sampleCount: 5, variantCount: 2, bytes: new Uint8Array(3) }, {}, /need 4/],
  ])('refuses %j with %j', (data, options, message) => expect(() => memorySource(data, options)).toThrow(message));
});

describe('record batches', () => {
  test.each(['calls', 'float32', 'float64'])('carry %s through IPC and back', async (encoding) => {
    const cohort = makeCohort(6, 10, encoding);
    const source = sourceOf(cohort);
    const batches = [];
    for await (const chunk of source.chunks({ chunkSize: 4 })) batches.push(await toRecordBatch(chunk, source));
    const table = tableFromIPC(tableToIPC(new Table(batches)));
    for (const again of [memorySource(table), await streamSource(table.batches)]) {
      const found = await read(again);
      expect(found).toMatchObject({ samples: cohort.samples, countsAlleles: source.countsAlleles });
      expectVariants(found.variants, cohort.variants);
    }
    const chunk = fromRecordBatch(table.batches[2], { firstIndex: 8 });
    expect([...chunk.variants.index]).toEqual([8, 9]);
    expect(await valuesOf(chunk.genotypes)).toEqual(cohort.variants.slice(8).map((variant) => variant.values));
  });
});

describe('streamSource', () => {
  const calls = { byVariant: [[0, 1]] };
  const dosages = { byVariant: [[0.5, 1]] };

  test('takes chunks, recuts them, and is read once', async () => {
    const cohort = makeCohort(5, 20);
    const source = await streamSource(sourceOf(cohort).chunks({ chunkSize: 9 }), { samples: cohort.samples });
    expectVariants((await read(source, {}, 4)).variants, cohort.variants);
    expect(await refusal(source)).toMatch(/only once/);
  });

  test('pulls a batch only when asked, and ends the iteration when dropped or closed', async () => {
    const events = [];
    async function* batches() {
      try {
        for (;;) yield events.push('pull') && calls;
      } finally {
        events.push('end');
      }
    }
    let taken = 0;
    for await (const _ of (await streamSource(batches())).chunks({ chunkSize: 5 })) if (++taken === 2) break;
    await (await streamSource(batches())).close();
    expect(events).toEqual(['pull', 'pull', 'end', 'pull', 'end']);
  });

  test('asks for the encoding when a later batch needs a wider one', async () => {
    expect(await refusal(await streamSource([calls, dosages]))).toMatch(/variant 2.*encoding: 'float64'/);
    const { variants } = await read(await streamSource([calls, dosages], { encoding: 'float64', countsAlleles: true }));
    expect(variants.map(({ id, values }) => `${id}:${values}`)).toEqual(['v1:0,1', 'v2:0.5,1']);
  });

  test('refuses a change of samples, and an empty stream', async () => {
    const batches = [tableFromArrays({ snp: ['x'], a: [0], b: [1] }), tableFromArrays({ snp: ['y'], b: [0], a: [1] })];
    expect(await refusal(await streamSource(batches))).toMatch(/other samples than the first/);
    await expect(streamSource([{ byVariant: [] }], { samples: ['a'] })).rejects.toThrow(/no variants/);
  });
});
