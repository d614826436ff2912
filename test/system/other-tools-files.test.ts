import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import pl from 'nodejs-polars';
import { beforeAll, describe, expect, test } from 'vitest';
import { convert } from '../../commands/convert.js';
import { scan } from '../../commands/scan/scan.js';
import { expectDamageHandled, expectVariants, namesOnly, read, refusal } from '../formats/cohort.js';
import { readTsv, scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);
const plink = (flags) =>
  execFileSync('plink2', `--threads 1 --memory 640 --seed 1 ${flags}`.split(' '), { cwd: folder, stdio: 'pipe' });

let duck;
/** File names in quotes are put in the test's folder. */
const sql = (text) =>
  duck.runAndReadAll(text.replace(/'([\w.-]+\.(parquet|traw|raw|parts))'/g, (_, name) => `'${at(name)}'`));

const SAMPLES = 203;
const VARIANTS = 120;
const iid = Array.from({ length: SAMPLES }, (_, sample) => `per${sample}`);

/** plink2's own export, which counts its REF. */
function exported(prefix) {
  return readTsv(at(`${prefix}.traw`)).map((row) => ({
    chrom: row.CHR,
    pos: Number(row.POS),
    id: row.SNP,
    ref: row.ALT,
    alt: row.COUNTED,
    values: iid.map((id) => Number(row[`0_${id}`])),
  }));
}

const flipped = (variants) =>
  variants.map(({ ref, alt, values, ...rest }) => ({ ...rest, ref: alt, alt: ref, values: values.map((v) => 2 - v) }));

/** Views of an export in the three shapes. */
function shapesOf(prefix, type) {
  const traw = `read_csv('${prefix}.traw', nullstr = 'NA', all_varchar = true)`;
  const variant = 'CHR AS chrom, POS::INTEGER AS pos, SNP AS id, ALT AS ref, COUNTED AS alt';
  const samples = iid.map((id) => `"0_${id}"::${type}`);
  const variants = Array.from({ length: VARIANTS }, (_, row) => `COLUMNS('^(snp${row})_')::${type} AS "\\1"`);
  return {
    lists: `SELECT ${variant}, [${samples}] AS genotypes FROM ${traw}`,
    sampleColumns: `SELECT ${variant}, ${samples.map((column, sample) => `${column} AS ${iid[sample]}`)} FROM ${traw}`,
    sampleRows: `SELECT IID, ${variants} FROM read_csv('${prefix}.raw', nullstr = 'NA', all_varchar = true)`,
  };
}

const SHAPES = ['lists', 'sampleColumns', 'sampleRows'];
const expected = {};

async function expectHolds(path, prefix, shape, tolerance = 0) {
  const found = await read(path, { sample: at('ids.txt') }, 50);
  expect(found.samples.iid).toEqual(iid);
  expectVariants(found.variants, shape === 'sampleRows' ? namesOnly(expected[prefix]) : expected[prefix], tolerance);
}

beforeAll(async () => {
  duck = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  plink(`--dummy ${SAMPLES} ${VARIANTS} 0.05 acgt scalar-pheno --make-bed --out calls`);
  plink(`--dummy ${SAMPLES} ${VARIANTS} 0.05 acgt dosage-freq=0.3 --make-pgen --out dosages`);
  for (const [prefix, input] of [
    ['calls', '--bfile'],
    ['dosages', '--pfile'],
  ]) {
    for (const layout of ['A', 'Av']) plink(`${input} ${prefix} --export ${layout} --out ${prefix}`);
    expected[prefix] = exported(prefix);
    for (const [shape, query] of Object.entries(shapesOf(prefix, prefix === 'calls' ? 'TINYINT' : 'DOUBLE'))) {
      await sql(`CREATE TABLE ${prefix}_${shape} AS ${query}; COPY ${prefix}_${shape} TO '${prefix}-${shape}.parquet'`);
    }
  }
  writeFileSync(at('ids.txt'), iid.join('\n'));
  for (const format of ['parquet', 'arrow']) await convert({ geno: at('calls.bed'), out: at(`native.${format}`) });
});

describe('plink2', () => {
  test('its bed holds what it exports, and it reads ours', async () => {
    expectVariants((await read(at('calls.bed'))).variants, flipped(expected.calls));
    await convert({ geno: at('native.arrow'), out: at('ours.bed') });
    plink('--bfile ours --export Av --out ours');
    expect(readFileSync(at('ours.traw'), 'utf8')).toBe(readFileSync(at('calls.traw'), 'utf8'));
  });

  test.each([
    ['calls', '--bfile calls --export A include-alt'],
    ['calls', '--bfile calls --export AD include-alt spaces'],
    ['dosages', '--pfile dosages --export A include-alt'],
  ])('.raw of %s from %s', async (prefix, flags) => {
    plink(`${flags} --out other`);
    const found = await read(at('other.raw'));
    expect(found).toMatchObject({ format: 'raw', countsAlleles: true, samples: { iid } });
    expectVariants(
      found.variants,
      expected[prefix].map((variant) => ({ ...variant, chrom: '.', pos: 0 })),
    );
  });

  test('its transposed export is refused with the remedy, and read once it is Parquet', async () => {
    expect(await refusal(at('calls.traw'))).toMatch(/row per variant.*--export A/);
    await sql(
      "COPY (FROM read_csv('calls.traw', nullstr = 'NA', types = {ALT: TEXT, COUNTED: TEXT})) TO 'traw.parquet'",
    );
    expectVariants((await read(at('traw.parquet'))).variants, expected.calls);
  });
});

describe.each(SHAPES)('%s', (shape) => {
  test.each(['uncompressed', 'snappy', 'gzip', 'zstd', 'lz4_raw', 'brotli'])('from DuckDB with %s', async (codec) => {
    for (const prefix of ['calls', 'dosages']) {
      for (const version of ['V1', 'V2']) {
        await sql(`COPY ${prefix}_${shape} TO 'duck.parquet' (COMPRESSION ${codec}, PARQUET_VERSION ${version})`);
        await expectHolds(at('duck.parquet'), prefix, shape);
      }
    }
  });

  test.each([
    ['calls', 'UBIGINT', 0],
    ['calls', 'HUGEINT', 0],
    ['dosages', 'DECIMAL(8, 6)', 0],
    ['dosages', 'DECIMAL(30, 6)', 0],
    ['dosages', 'FLOAT', 2 ** -24],
  ])('from DuckDB with %s as %s', async (prefix, type, rounding) => {
    await sql(`COPY (${shapesOf(prefix, type)[shape]}) TO 'duck.parquet'`);
    await expectHolds(at('duck.parquet'), prefix, shape, rounding);
  });

  test.each(['uncompressed', 'snappy', 'gzip', 'zstd', 'lz4', 'brotli'])('from Polars with %s', async (compression) => {
    for (const prefix of ['calls', 'dosages']) {
      const frame = pl.readParquet(at(`${prefix}-${shape}.parquet`));
      frame.writeParquet(at('polars.parquet'), { compression });
      await expectHolds(at('polars.parquet'), prefix, shape);
      if (!['uncompressed', 'lz4', 'zstd'].includes(compression)) continue;
      for (const write of ['writeIPC', 'writeIPCStream']) {
        frame[write](at('polars.arrow'), { compression });
        await expectHolds(at('polars.arrow'), prefix, shape);
      }
    }
  });

  test("from Polars' categoricals, with a column of another type", async () => {
    const frame = pl.readParquet(at(`calls-${shape}.parquet`));
    const label = pl.col(shape === 'sampleRows' ? 'IID' : 'id');
    const others = frame.select(pl.struct([label, label.alias('again')]).alias('notes'), pl.all());
    others.withColumns(label.cast(pl.Categorical)).writeIPC(at('polars.arrow'));
    await expectHolds(at('polars.arrow'), 'calls', shape);
    others.writeParquet(at('polars.parquet'));
    await expectHolds(at('polars.parquet'), 'calls', shape);
  });

  test('as a folder of parts', async () => {
    const partition = 'FORMAT parquet, PARTITION_BY part, OVERWRITE';
    await sql(`COPY (SELECT *, rowid // 11 AS part FROM calls_${shape}) TO 'duck.parts' (${partition})`);
    await expectHolds(at('duck.parts'), 'calls', shape);
  });
});

test('lists longer than a slice, in several row groups and compressed blocks', async () => {
  const value = (row, sample) => ((row * 7 + sample * sample) % 11 === 0 ? Number.NaN : (row + sample * sample) % 3);
  const list = `[CASE WHEN (r * 7 + s * s) % 11 > 0 THEN (r + s * s) % 3 END FOR s IN range(70001)]`;
  const metadata = `KV_METADATA {samples: '${JSON.stringify([...Array(70_001).keys()])}'}`;
  await sql(`COPY (SELECT r + 1 AS pos, ${list} AS gt FROM range(9) t(r)) TO 'long.parquet' (${metadata})`);
  writeFileSync(at('long.samples'), [...Array(70_001).keys()].join('\n'));
  pl.readParquet(at('long.parquet')).writeIPC(at('long.arrow'), { compression: 'lz4' });
  for (const name of ['long.parquet', 'long.arrow']) {
    const { variants } = await read(at(name), { bufferBytes: 2 ** 16 });
    expect(variants.map(({ values }) => values.length)).toEqual(Array(9).fill(70_001));
    expect(variants.every(({ values }, row) => values.every((v, s) => Object.is(v, value(row, s))))).toBe(true);
  }
});

describe('the native layout', () => {
  const examples = [
    ...readFileSync(new URL('../../docs/formats.md', import.meta.url), 'utf8').matchAll(/```sql\n(.*?)```/gs),
  ];

  test("the manual's queries write it and filter it", async () => {
    await sql(`CREATE TABLE calls AS
      SELECT if(pos < 60, '21', '22') AS chrom, pos, id, ref, alt, sample, genotypes[sample + 1]::INTEGER AS copies
      FROM calls_lists, range(5) t(sample)`);
    const wanted = expected.calls.map((v) => ({ ...v, chrom: v.pos < 60 ? '21' : '22', values: v.values.slice(0, 5) }));
    for (const [, query] of examples) await sql(query);
    const found = await read(at('cohort.parquet'));
    expect(found.samples).toEqual({ iid: ['a', 'b', 'c', 'd', 'e'] });
    expectVariants(found.variants, wanted);
    expectVariants(
      (await read(at('chr22.parquet'))).variants,
      wanted.filter((variant) => variant.chrom === '22'),
    );
  });

  test('DuckDB and Polars read it, and their copies without the metadata are refused with the remedy', async () => {
    const pack = (values) => {
      const bytes = Buffer.alloc(Math.ceil(SAMPLES / 4));
      for (const [s, value] of values.entries()) bytes[s >> 2] |= (Number.isNaN(value) ? 3 : value) << (2 * (s % 4));
      return bytes.toString('hex').toUpperCase();
    };
    const wanted = flipped(expected.calls).map((v) => [v.chrom, v.pos, v.id, v.ref, v.alt, pack(v.values)]);
    for (const out of ['rows.parquet', 'rows.arrow'])
      await convert({ geno: at('native.arrow'), out: at(out), layout: 1 });
    pl.readParquet(at('rows.parquet')).writeParquet(at('polars-1.parquet'));
    pl.readIPC(readFileSync(at('rows.arrow'))).writeParquet(at('polars-2.parquet'));
    await sql("COPY (FROM 'rows.parquet') TO 'duck.parquet'");
    for (const name of ['rows', 'polars-1', 'polars-2', 'duck']) {
      const result = await sql(`SELECT chrom, pos::INTEGER, id, ref, alt, hex(genotypes) FROM '${name}.parquet'`);
      expect(result.getRows()).toEqual(wanted);
      if (name !== 'rows') expect(await refusal(at(`${name}.parquet`))).toMatch(/not the metadata.*copy it over/);
    }
  });

  test('DuckDB and Polars read version 2, and with the metadata their copies are read back', async () => {
    pl.readIPC(readFileSync(at('native.arrow'))).writeParquet(at('polars-1.parquet'));
    pl.readParquet(at('native.parquet')).writeParquet(at('polars-2.parquet'));
    await sql("SET VARIABLE header = (SELECT decode(value) FROM parquet_kv_metadata('native.parquet'))");
    for (const name of ['native', 'polars-1', 'polars-2']) {
      await sql(
        `COPY (FROM '${name}.parquet') TO 'duck.parquet' (KV_METADATA {'cauchyflow.genotypes': getvariable('header')})`,
      );
      expectVariants((await read(at('duck.parquet'))).variants, flipped(expected.calls));
    }
  });

  test('metadata of other samples is refused', async () => {
    const header = '{"version": 1, "encoding": "calls", "countsAlleles": true, "iid": ["a"]}';
    await sql(`COPY (FROM 'rows.parquet') TO 'duck.parquet' (KV_METADATA {'cauchyflow.genotypes': '${header}'})`);
    expect(await refusal(at('duck.parquet'))).toMatch(/row 1 has 51 bytes.*take 1/);
  });
});

test.each(['snappy', 'gzip', 'zstd', 'lz4', 'brotli'])(
  'cut or corrupt %s ends in a result or a clear error',
  async (codec) => {
    const few = 'SELECT chrom, pos, id, per0, per1, per2 FROM dosages_sampleColumns LIMIT 30';
    await sql(`COPY (${few}) TO 'damaged.parquet' (COMPRESSION ${codec}, PARQUET_VERSION V2)`);
    await expectDamageHandled(at('damaged.parquet'), 600);
    if (codec !== 'zstd' && codec !== 'lz4') return;
    pl.readParquet(at('damaged.parquet')).writeIPC(at('damaged.arrow'), { compression: codec });
    await expectDamageHandled(at('damaged.arrow'), 600);
  },
);

test('every form of one cohort gives the same p-values, also as two files with their samples in different orders', async () => {
  const sets = Object.fromEntries(
    [0, 1, 2].map((set) => [`set${set}`, expected.calls.filter((_, row) => row % 3 === set).map((v) => v.id)]),
  );
  const options = {
    pheno: at('calls.fam'),
    sample: at('ids.txt'),
    sets,
    select: 10,
    tests: ['dc', 'skat'],
    threads: 2,
  };
  const logPs = async (...names) => {
    const { rows } = await scan({ ...options, geno: names.map(at) });
    expect(rows.map((row) => [row.status, row.n, row.n_variants])).toEqual(
      Array(3).fill(['ok', SAMPLES, expect.any(Number)]),
    );
    return rows.flatMap((row) => [row.mlog10p_dc, row.mlog10p_skat, row.n_variants]);
  };
  plink('--bfile calls --from snp0 --to snp49 --make-bed --out first');
  writeFileSync(at('order.txt'), `#IID\n${iid.toReversed().join('\n')}\n`);
  plink('--bfile calls --from snp50 --to snp119 --indiv-sort f order.txt --make-bed --out second');
  const wanted = await logPs('calls.bed');
  const forms = ['native.parquet', 'native.arrow', 'calls.raw', ...SHAPES.map((shape) => `calls-${shape}.parquet`)];
  for (const names of [...forms.map((name) => [name]), ['first.bed', 'second.bed']]) {
    expect(await logPs(...names), `${names}`).toEqual(wanted.map((value) => expect.closeTo(value, 9)));
  }
});
