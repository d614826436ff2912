import { expect, test } from 'vitest';
import { SILENT } from '../../src/log.ts';
import { loadVariantList } from '../../src/sets/variant-list.ts';
import { loadVariantWeights } from '../../src/sets/variant-weights.ts';
import { fileSaver } from '../tables/saved-files.ts';
import { eachRow, variantTable } from './variant-table.ts';

const save = fileSaver();
const VARIANTS = variantTable('1 100 rs1 G A', '1 101 rs2 C T', 'X 150 rs3 G C');
const weightsOf = async (text, variants = VARIANTS) => eachRow(variants, await loadVariantWeights(save(text), SILENT));

test.each([
  ['IDs', 'rs1 0.5\nrs2 NA\nrs3 0\n'],
  ['decimal commas', 'rs1 0,5\nrs3 0,0\n'],
  ['a header under a title', 'SNP weights\nSNP CADD\nrs1 0.5\nrs3 0\n'],
  ['a header among other columns', 'note;Weight;#ID\n;0,5;chr1:100_G_A\nx;0;rs3\n;;rs2\n'],
  ['positions', 'chr1 100 0.5\n23 150 0\n'],
  ['positions and alleles', '#CHROM\tPOS\tREF\tALT\tweight\n1\t100\tG\tA\t0.5\n1\t101\tC\tG\t9\nX\t150\tG\tC\t0\n'],
  ['IDs with the positions of another build', 'CHR BP SNP weight\n1 7 rs1 0.5\nX 8 rs3 0\n'],
  [
    'a SAIGE group file',
    'A var 1:100:G:A X:150:G:C\nA anno lof lof\nA weight 0.5 0\nB var 1:100:G:A\nB weight 0.5\nC var rs2\n',
  ],
])('weights by %s', async (_, text) => {
  expect(await weightsOf(text)).toEqual([0.5, undefined, 0]);
});

test('variants that share an ID are weighted by their alleles', async () => {
  const variants = variantTable('1 5 rs9 A C', '1 5 rs9 A G', '1 5 rs9 A T');
  expect(await weightsOf('ID CHROM POS REF ALT weight\nrs9 1 5 A C 1\nrs9 1 5 A G 2\n', variants)).toEqual([
    1,
    2,
    undefined,
  ]);
});

test.each([
  ['rs1 1\nrs2 -1\n', /line 2: the weight "-1" is not a number of 0 or more/],
  ['ID weight\nrs1 1,2x\n', /line 2: the weight "1,2x"/],
  ['rs1 1\nrs1 2\n', /line 2: rs1 has the weight 2 here and 1 above/],
  ['A var rs1 rs2\nA weight 1\n', /line 2: the 1 weights of A must follow a var line with as many variants/],
  ['A var rs1 rs2\n', /no weight above 0. Add a line/],
  ['ID a b\nrs1 1 2\n', /a column named weight/],
])('the weights %j are refused', (text, message) => expect(weightsOf(text)).rejects.toThrow(message));

test.each([
  ['a line each', 'rs1\nrs3\n'],
  ['one line', 'rs1 rs3'],
  ['commas', 'rs1, rs3\n'],
  ['a header', 'SNP\nrs1\nrs3\n'],
  ['positions as names', 'chr1:100_G_A\n23:150\n'],
  ['two columns', '1\t100\nchrX\t150\n'],
  ['a .bim', '1 rs1 0 100 A G\n23 . 0 150 C G\n'],
  ['a .pvar', '##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\n1\t100\t.\tG\tA\nX\t150\trs3\tG\tC\n'],
])('a list of variants with %s', async (_, text) => {
  expect(eachRow(VARIANTS, await loadVariantList(save(text)))).toEqual([true, false, true]);
});

test('ranges are not taken for a list of variants', async () => {
  await expect(loadVariantList(save('1 100 200 A\n'))).rejects.toThrow(/these are ranges/);
});

test.each(['1\t1e+05\n', '1.0\t100000.0\n', '1\t100,000\n'])('the list %j names a position', async (text) => {
  const isListed = await loadVariantList(save(text));
  expect(eachRow(variantTable('1 100000 rs1 A G', '1 100 rs2 A G'), isListed)).toEqual([true, false]);
});
