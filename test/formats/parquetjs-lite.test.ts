import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import parquet from 'parquetjs-lite';
import { expect, test } from 'vitest';
import { createTableWriteStream } from '../../index.js';
import { scratchFolder } from '../shared-data.js';
import { expectVariants, makeCohort, namesOnly, read } from './cohort.js';

const path = join(scratchFolder(), 'lite.parquet');
const { samples, variants } = makeCohort(21, 30);
const orNull = (value) => (Number.isNaN(value) ? null : value);
const text = { type: 'UTF8' };
const SITE = { chrom: text, pos: { type: 'INT64' }, id: text, ref: text, alt: text };
const each = (names, value) => Object.fromEntries(names.map((name, at) => [name, value(at)]));

/** Each gives the schema, the rows, and the variants to find. */
const SHAPES = {
  lists: (compression) => [
    { ...SITE, genotypes: { type: 'DOUBLE', repeated: true, compression } },
    variants.map(({ values, ...site }) => ({ ...site, genotypes: values.map((value) => orNull(value) ?? -9) })),
    variants,
  ],
  sampleColumns: (compression) => [
    { ...SITE, ...each(samples.iid, () => ({ type: 'INT_8', optional: true, compression })) },
    variants.map(({ values, ...site }) => ({ ...site, ...each(samples.iid, (at) => orNull(values[at])) })),
    variants,
  ],
  sampleRows: (compression) => {
    const ids = variants.map(({ id }) => id);
    return [
      { IID: text, ...each(ids, () => ({ type: 'INT32', optional: true, compression })) },
      samples.iid.map((IID, sample) => ({ IID, ...each(ids, (at) => orNull(variants[at].values[sample])) })),
      namesOnly(variants),
    ];
  },
};

const FORMS = Object.keys(SHAPES).flatMap((shape) =>
  ['UNCOMPRESSED', 'SNAPPY', 'GZIP'].flatMap((compression) => [1, 2].map((pages) => [shape, compression, pages])),
);

test.each(FORMS)('its %s, as %s pages of version %i, are read', async (shape, compression, pages) => {
  const [fields, rows, expected] = SHAPES[shape](compression);
  const options = { useDataPageV2: pages === 2, pageSize: 8, rowGroupSize: 20 };
  const writer = await parquet.ParquetWriter.openFile(new parquet.ParquetSchema(fields), path, options);
  writer.setMetadata('samples', JSON.stringify(samples.iid));
  for (const row of rows) await writer.appendRow(row);
  await writer.close();
  const found = await read(path);
  expect(found.samples).toEqual(samples);
  expectVariants(found.variants, expected);
});

test.each([1, 13, 9001])('it reads %i rows of results, with their missing cells', async (count) => {
  const columns = [
    { name: 'set', type: 'text' },
    { name: 'n', type: 'integer' },
    { name: 'beta', type: 'real' },
    { name: 'never', type: 'real' },
  ];
  const rows = Array.from({ length: count }, (_, at) => ({
    set: `gène ${at % 50}`,
    n: at % 3 === 1 ? null : at,
    beta: at % 40 > 20 ? null : at / 8 - 3,
    never: null,
  }));
  await pipeline(Readable.from(rows), createTableWriteStream(path, columns));
  const reader = await parquet.ParquetReader.openFile(path);
  const cursor = reader.getCursor();
  const found = [];
  for (let row = await cursor.next(); row; row = await cursor.next()) found.push(row);
  await reader.close();
  const line = ({ set, n, beta, never }) => [set, n, beta, never].join();
  expect(found.map(line)).toEqual(rows.map(line));
});
