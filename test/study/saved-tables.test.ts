import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { asText, fileSaver, workbook } from '../tables/saved-files.ts';
import { asRows, COVARIATES, expectClose, IID, load, R, withValue } from './small-study.ts';

const save = fileSaver();
const { age, pc, site, gaussian } = R.data;
const COLUMNS = { IID, height: gaussian, age, pc, site };
const ROWS = asRows(COLUMNS);
const TSV = asText(ROWS);
const commas = (text) => text.replaceAll('.', ',');
const quoted = (rows) => rows.map((cells) => cells.map((cell) => `"${cell}"`));
const withColumn = (name, value) => asRows({ ...COLUMNS, [name]: IID.map((_, at) => value(at)) });
const columnData = Object.entries(COLUMNS).map(([name, data]) => ({ name, data }));
const loadHeight = (pheno) => load({ pheno, trait: ['height'], covarNames: COVARIATES });

const FORMS = {
  tabs: TSV,
  commas: asText(ROWS, ','),
  'commas and spaces': asText(ROWS, ', '),
  'aligned with spaces': asText(
    ROWS.map((cells) => cells.map((cell) => String(cell).padStart(10))),
    '',
  ),
  'a spaced header over tabs': TSV.replace(/^.*/, (header) => header.replaceAll('\t', ' ')),
  'one row typed with spaces': TSV.replace(/^s07.*/m, (line) => line.replaceAll('\t', ' ')),
  'semicolons and decimal commas': commas(asText(ROWS, ';')),
  'tabs and decimal commas': commas(TSV),
  'spaces and decimal commas': commas(asText(ROWS, ' ')),
  'quoted decimal commas': commas(asText(quoted(ROWS), ',')),
  "Excel's Unicode text": Buffer.from(`\ufeff${TSV.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'a byte-order mark and CRLF': `\ufeff${TSV.replaceAll('\n', '\r\n')}`,
  gzip: gzipSync(TSV),
  'title lines': `sep=,\nHeights, 2020,,,\nID,17,,,\n,,,,\n${asText(ROWS, ',')}`,
  'a title as wide as the table': `Sample data of the cohort\n${asText(ROWS, ' ')}`,
  'empty rows and comments': `\n## made by hand\n${TSV.replaceAll('\ns1', '\n\t\t\n# checked\n\ns1')}\n\n`,
  'a separator after each row': asText(ROWS, ';').replaceAll('\n', ';\n'),
  '#IID': `#${TSV}`,
  'other letter case': TSV.replace('IID\theight', 'iid\tHeight'),
  'Sample ID': TSV.replace('IID', 'Sample ID'),
  'a repeated header': TSV.replace('s30', `${ROWS[0].join('\t')}\ns30`),
  "R's write.table": asText(
    quoted(ROWS).map((cells, at) => (at === 0 ? cells : [`"${at}"`, ...cells])),
    ' ',
  ),
  "pandas' index": asText(
    ROWS.map((cells, at) => [at === 0 ? '' : at, ...cells]),
    ',',
  ),
  'notes with line breaks': asText(
    withColumn('note', () => '"seen, ""twice""\n\n# later"'),
    ',',
  ),
  'levels with spaces': asText(
    withColumn('site', (at) => `the ${site[at]}`),
    ',',
  ),
  xlsx: workbook([['About this file']], [['Heights'], [], ...ROWS]),
  Parquet: Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 25 })),
  Arrow: tableToIPC(tableFromArrays(COLUMNS), 'file'),
};

describe("a table gives R's fit however it is saved", () => {
  test.each(Object.keys(FORMS))('%s', async (form) => {
    const { trait, warnings } = await loadHeight(save(FORMS[form]));
    expectClose(trait.fit.residuals, R.fits[0].residuals);
    expect(warnings).toBe('');
  });

  test('or held in memory', async () => {
    const { IID: _, ...inOrder } = COLUMNS;
    const reversed = Object.fromEntries(Object.entries(COLUMNS).map(([name, values]) => [name, values.toReversed()]));
    for (const pheno of [inOrder, reversed, tableFromArrays(reversed)]) {
      expectClose((await loadHeight(pheno)).trait.fit.residuals, R.fits[0].residuals);
    }
    await expect(load({ pheno: { y: [1, 2, 3] } })).rejects.toThrow(/3 rows and no IID column, but there are 60/);
    await expect(load({ pheno: { IID, y: [1] } })).rejects.toThrow(/column y has 1 values, but IID has 60/);
  });
});

test("PLINK's files need no header, and their 0 is an unknown status", async () => {
  const status = withValue(
    R.data.binomial.map((value) => value + 1),
    0,
    0,
  );
  const fam = asRows({
    FID: IID,
    IID,
    PAT: IID.map(() => 0),
    MAT: IID.map(() => 0),
    SEX: IID.map(() => 1),
    PHENO1: status,
  });
  const eigenvec = save(asText(asRows({ FID: IID, IID, age, pc }).slice(1), ' '));
  for (const pheno of [
    save(asText(fam.slice(1), ' '), 'a.fam'),
    save(asText(fam.slice(1))),
    save(`#${asText(fam)}`, 'a.psam'),
  ]) {
    const { summaries } = await load({ pheno, covar: eigenvec });
    expect(summaries).toMatchObject([
      { name: 'PHENO1', family: 'binomial', samples: 59, covariates: ['COVAR1', 'COVAR2'] },
    ]);
  }
});

test.each([
  [
    'an unknown column',
    TSV.replace('height', 'heigth'),
    /no column named height. Did you mean heigth\?.*are IID, heigth, age, pc, site/,
  ],
  [
    'no ID column',
    TSV.replace('IID', 'who'),
    /no header with a column of sample IDs, named IID. The first row has who, height/,
  ],
  ['an empty file', '', /the file is empty/],
  ['only a header', 'IID height age pc site\n', /lists no samples/],
  [
    'a cut-off row',
    TSV.slice(0, TSV.indexOf('s40') + 8),
    /line 42: .* has 2 cells, but the table has 5 columns.*cut off/,
  ],
  ['unquoted decimal commas', commas(asText(ROWS, ',')), /line 2: .*Put quotes around/],
  ['a stray quote', TSV.replace('s05', '"s05'), /line 7: a quotation mark is never closed/],
  ['a column named twice', TSV.replace('site', 'age'), /columns 3 and 5 are each named age/],
  [
    'commas that may group thousands',
    asText(withColumn('age', (at) => (at === 3 ? '1,250' : age[at]))),
    /"1,250" in column age, for sample s03/,
  ],
  [
    'points that may group thousands',
    commas(asText(ROWS, ';')).replace(/^(s03;[^;]*);\d+/m, '$1;1.250'),
    /"1.250" in column age/,
  ],
  ['an old Excel file', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /Save it as xlsx or CSV/],
])('%s is named', async (_, content, message) => {
  await expect(loadHeight(save(content))).rejects.toThrow(message);
});

test('a cut or damaged file ends in a fit or an InputError', async () => {
  const forms = fc.constantFrom('tabs', 'quoted decimal commas', 'gzip', 'xlsx', 'Parquet');
  const property = fc.asyncProperty(
    forms,
    fc.nat(20000),
    fc.option(fc.nat(255), { freq: 3 }),
    async (form, place, byte) => {
      const bytes = Buffer.from(FORMS[form]);
      if (byte !== null) bytes[place % bytes.length] = byte;
      const outcome = await loadHeight(save(byte === null ? bytes.subarray(0, place % bytes.length) : bytes)).catch(
        (error) => error,
      );
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
      else expect(outcome.trait.fit.residuals.every(Number.isFinite)).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
