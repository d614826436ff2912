import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SILENT } from '../../src/log.ts';
import { loadSets } from '../../src/sets/load-sets.ts';
import { NameIndex } from '../../src/sets/name-index.ts';
import { asText, fileSaver, recordingLog, workbook } from '../tables/saved-files.ts';
import { members, variantTable } from './variant-table.ts';

const save = fileSaver();
const VARIANTS = variantTable('1 100 rs1 G A', '1 101 rs2 C T', '1 200 rs3 A AT', '1 201 rs4 T C', 'X 150 rs5 G C');
const membersOf = async (options, variants = VARIANTS) => members(await loadSets(options, SILENT), variants);

describe('sets of listed variants', () => {
  test.each([
    ['SetID', 'A rs1\nB rs2\nA rs2\nB rs5\nA rs1\n'],
    ['SetID as CSV with a title', 'Our sets,\nA,rs1\nA,rs2\nB,rs2\nB,rs5\n'],
    ['a table with a header', 'SNP;note;Gene\nrs1;;A\nrs2;seen twice;A\nrs2;;B\nrs5;;B\n'],
    [
      'xlsx',
      workbook([
        ['SetID', 'SNP'],
        ['A', 'rs1'],
        ['A', 'rs2'],
        ['B', 'rs2'],
        ['B', 'rs5'],
      ]),
    ],
    ['regenie', 'A 1 100 rs1,rs2\nB 1 101 rs2,rs5\n'],
    ['regenie with tabs, gzipped', gzipSync('A\t1\t100\trs1,rs2\r\nB\t1\t101\trs2,rs5\r\n')],
    [
      'SAIGE',
      'A var 1:100:G:A 1:101:C:T\nA anno lof;x missense\nA weight 1 2\nB var 1:101:C:T X:150:G:C\nB anno lof lof\n',
    ],
    ['SAIGE with tabs and spaces', 'A\tvar rs1 rs2\nB var\trs2\trs5\n'],
    ['early SAIGE', 'A\t1:100_G/A\t1:101_C/T\nB\t1:101_C/T\t23:150_G/C\n'],
    ['MAGMA', '# window_up = 0\n# window_down = 0\nA\t1:100:101\trs1\trs2\nB\t1:101:300\trs2\trs5\tNA\n'],
  ])('%s', async (_, content) => {
    expect(await membersOf({ sets: save(content) })).toEqual({ A: [0, 1], B: [1, 4] });
  });

  test.each([
    ['chr1:100:G:A', [0]],
    ['1:100_G_A', [0]],
    ['chr1_100_g_a_b38', [0]],
    ['1-100-A-G', [0]],
    ['23:150:G>C', [4]],
    ['1:101', [1]],
    ['1:200:A:AT', [2]],
    ['1:200:AT:A', []],
    ['1:100:G:T', []],
    ['2:100:G:A', []],
  ])('%s names rows %j', async (name, rows) => {
    expect(await membersOf({ sets: { A: [name] } })).toEqual({ A: rows });
  });

  test('IDs that are absent, shared, several or positions themselves', async () => {
    const variants = variantTable(
      'chr22 100 . G A',
      '22 100 . G T',
      '22 5 rs9 A C',
      '22 5 rs9 A G',
      '22 7 rs7;rs8 A C',
      '22 999 22:8_C_T',
    );
    const sets = { byPlace: ['22:100_G_T'], dot: ['.'], shared: ['rs9'], second: ['rs8'], named: ['chr22:8:C:T'] };
    expect(await membersOf({ sets }, variants)).toEqual({
      byPlace: [1],
      dot: [],
      shared: [2, 3],
      second: [4],
      named: [5],
    });
  });

  test('what matched nothing is counted, in the spelling of its file, however often one asks', async () => {
    const sets = await loadSets({ sets: save('A rs1\nA chr9:5_T_A\nA 1:100:G:A\nB rs0\nB chr9:5_T_A\n') }, SILENT);
    for (let pass = 0; pass < 2; pass++) expect(members(sets, VARIANTS)).toEqual({ A: [0], B: [] });
    expect([sets.absentCount(0), sets.absentCount(1)]).toEqual([1, 2]);
    expect(sets.unmatched()).toEqual({ kind: 'variants', listed: 4, count: 2, examples: ['chr9:5_T_A', 'rs0'] });
  });

  test('a skipped title is reported', async () => {
    const log = recordingLog();
    await loadSets({ sets: save('Sets of our study\nA rs1\nA rs2\n') }, log);
    expect(log.warnings.join()).toMatch(/line 1: "Sets of our study" does not fit .* skipped as a title/);
  });

  test('the index of names agrees with a Map', () => {
    const property = fc.property(
      fc.array(fc.string({ unit: fc.constantFrom(...'ab1é漢'), maxLength: 5 }), { maxLength: 400, size: 'max' }),
      (names) => {
        const index = new NameIndex();
        const distinct = [...new Set(names)];
        expect(names.map((name) => index.add(name))).toEqual(names.map((name) => distinct.indexOf(name)));
        expect(distinct.map((name) => index.nameOf(index.find(name)))).toEqual(distinct);
        expect(index.find('absent')).toBe(-1);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

const feature = (chrom, type, start, end, attributes) => [chrom, 'src', type, start, end, '.', '+', '.', attributes];
const GTF = asText([
  feature('chr1', 'gene', 101, 200, 'gene_id "ENSG01.5"; gene_type "lncRNA"; gene_name "A";'),
  feature('chr1', 'exon', 1, 900, 'gene_id "ENSG01.5"; gene_name "A";'),
  feature('chrX', 'gene', 150, 150, 'gene_id "ENSG02.1"; gene_name "B";'),
]);
const GFF = asText([
  ['##gff-version 3'],
  feature('NC_000001.11', 'region', 1, 900, 'ID=NC_000001.11:1..900;Name=1'),
  feature('NC_000001.11', 'gene', 101, 200, 'ID=gene-A;Dbxref=GeneID:11,HGNC:5;Name=%41'),
  feature('X', 'ncRNA_gene', 150, 150, 'ID=gene:ENSG02;Name=B;description=a "b" gene'),
  ['##FASTA'],
  ['>1'],
  ['ACGT'],
]);
const GENE_LOC = '11\t1\t101\t200\t+\tA\n22\tX\t150\t150\t-\tB\n';

describe('genes', () => {
  test.each([
    ['a range list', '1 101 200 A\n23 150 150 B\n', 'glist'],
    ['a range list with groups', 'chr1 101 200 A kinase\nchrX 150 150 B other\n', 'glist'],
    ['BED, by its name', 'chr1\t100\t200\tA\nchrX\t149\t150\tB\n', 'genes.bed'],
    ['BED, by its strand', 'chr1\t100\t200\tA\t0\t+\nchrX\t149\t150\tB\t0\t-\n', 'genes'],
    ['BED, by its track line', 'track name="my genes"\nchr1\t100\t200\tA\nchrX\t149\t150\tB\n', 'genes'],
    ['BED, by its header', '#chrom\tchromStart\tchromEnd\tname\nchr1\t100\t200\tA\nchrX\t149\t150\tB\n', 'genes'],
    ['gene.loc', GENE_LOC, 'genes'],
    ['gene.loc of four columns', 'A 1 101 200\nB X 150 150\n', 'genes'],
    [
      'BioMart',
      'Gene name,Gene start (bp),Gene end (bp),Chromosome/scaffold name\nA,101,200,1.0\nB,150,150,X\n',
      'genes',
    ],
    ['GTF', GTF, 'genes'],
    [
      'GTF without gene lines',
      asText([
        feature(1, 'exon', 101, 110, 'gene_id "A";'),
        feature(1, 'exon', 190, 200, 'gene_id "A";'),
        feature('X', 'CDS', 150, 150, 'gene_id "B";'),
      ]),
      'genes',
    ],
    ['GFF3', GFF, 'genes'],
  ])('%s', async (_, content, name) => {
    expect(await membersOf({ genes: save(content, name) })).toEqual({ A: [1, 2], B: [4] });
  });

  test('numbers for names are told from chromosomes', async () => {
    for (const text of ['7157 1 101 200\n', '1 101 200 7157\n'])
      expect(await membersOf({ genes: save(text) })).toEqual({ 7157: [1, 2] });
  });

  test('a name listed twice is the union, with one place only on one chromosome', async () => {
    const sets = await loadSets(
      { genes: save('1 100 100 A\n1 200 201 A\n1 201 300 A\n1 100 100 B\nX 1 200 B\n2 1 9 C\n') },
      SILENT,
    );
    expect(members(sets, VARIANTS)).toEqual({ A: [0, 2, 3], B: [0, 4], C: [] });
    expect(sets.definitions.slice(0, 2)).toEqual([
      { name: 'A', region: { chrom: '1', start: 100, end: 300 } },
      { name: 'B' },
    ]);
    expect(sets.unmatched()).toEqual({ kind: 'genes', listed: 3, count: 1, examples: ['C'] });
  });

  test('genes and pathways agree with a plain search, for variants in any order', async () => {
    const chrom = fc.constantFrom('1', '2');
    const gene = fc.record({
      name: fc.constantFrom(...'abcdefgh'),
      chrom,
      start: fc.integer({ min: 1, max: 60 }),
      length: fc.nat(25),
    });
    const variants = fc.array(fc.tuple(chrom, fc.nat(90)), { minLength: 40, maxLength: 60 });
    const property = fc.asyncProperty(
      fc.array(gene, { minLength: 1, maxLength: 20 }),
      variants,
      fc.nat(5),
      fc.boolean(),
      async (ranges, places, window, isSorted) => {
        if (isSorted) places.sort((a, b) => a[1] - b[1]);
        const table = variantTable(...places.map((place) => place.join(' ')));
        const genes = ranges.map((range) => ({ ...range, end: range.start + range.length }));
        const holds = (range, [own, pos]) =>
          own === range.chrom && pos > 0 && pos >= range.start - window && pos <= range.end + window;
        const rowsOf = (names) =>
          places.flatMap((place, row) =>
            genes.some((range) => names.includes(range.name) && holds(range, place)) ? [row] : [],
          );
        const options = { genes, window: window / 1000 };
        expect(await membersOf(options, table)).toEqual(
          Object.fromEntries(genes.map(({ name }) => [name, rowsOf([name])])),
        );
        const pathways = { early: [...'abcde'], late: [...'defgh'] };
        expect(await membersOf({ ...options, pathways }, table)).toEqual({
          early: rowsOf(pathways.early),
          late: rowsOf(pathways.late),
        });
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe('pathways', () => {
  test.each([
    ['symbols', GENE_LOC, 'A', 'b'],
    ['Entrez IDs', GENE_LOC, '11', '22'],
    ['Ensembl IDs without versions', GTF, 'ENSG01', 'ENSG02.9'],
    ['the IDs of GFF3', GFF, '11', 'ENSG02'],
  ])('by %s', async (_, genes, first, second) => {
    const pathways = save(`Both of them\thttp://a, b\t${first}\t${second}\tZ\t\nsecond\t\t${second}\nempty\tna\n`);
    const sets = await loadSets({ genes: save(genes), pathways }, SILENT);
    expect(members(sets, VARIANTS)).toEqual({ 'Both of them': [1, 2, 4], second: [4], empty: [] });
    expect(sets.unmatched()).toEqual({ kind: 'genes', listed: 3, count: 1, examples: ['Z'] });
  });

  test('of sets that list their variants', async () => {
    expect(
      await membersOf({ sets: { A: ['rs1', 'rs2'], B: ['rs2', 'rs5'] }, pathways: new Map([['P', ['A', 'B']]]) }),
    ).toEqual({ P: [0, 1, 4] });
  });
});

test('an unplaced variant is in its chromosome, but in no gene or tile', async () => {
  const variants = variantTable('chr1 0', '1 1000', 'X 1001', '23 2000', '1 1');
  expect(await membersOf({ by: 'chromosome' }, variants)).toEqual({ chr1: [0, 1, 4], X: [2, 3] });
  expect(await membersOf({ tile: 1 }, variants)).toEqual({ '1:1-1000': [1, 4], 'X:1001-2000': [2, 3] });
  expect(await membersOf({ genes: save('1 0 10 A\n'), window: 5 }, variants)).toEqual({ A: [1, 4] });
  expect(await membersOf({}, variants)).toEqual({ all: [0, 1, 2, 3, 4] });
});

test.each([
  [{ sets: save('A rs1\nA rs2\nB') }, /line 3: "B" does not fit a SKAT SetID file/],
  [{ sets: save('1 1000 2000 A\n') }, /gene ranges go to --genes/],
  [{ sets: save('# nothing\n') }, /the file is empty/],
  [{ genes: save('1 1 9 A\n1 2 x B\n1 3 9 C\n') }, /line 2: "1 2 x B" does not fit a PLINK range list/],
  [{ genes: save('1 1 9 A\n#N/A 2 9 B\n') }, /line 2: "#N\/A 2 9 B" does not fit/],
  [{ genes: save('1 200 100 A\n') }, /line 1: A ends before it starts/],
  [{ genes: save('A rs1\n') }, /this is not a range list/],
  [{ genes: save(`${GTF}chrX\tsrc\tge`) }, /line 4: this is no GTF or GFF3 feature/],
  [
    { genes: save(GENE_LOC), pathways: save('P\tna\tTP53\n') },
    /none of its genes \(TP53\) is among the genes given \(A, B\)/,
  ],
  [{ pathways: 'kegg.gmt' }, /Add --genes/],
  [{ sets: 'a', tile: 5 }, /--sets and --tile each define the sets/],
  [{ window: 5 }, /--window widens genes/],
  [{ tile: 0 }, /--tile must be at least/],
])('bad definitions are named (%#)', (options, message) => expect(loadSets(options, SILENT)).rejects.toThrow(message));
