import { describe, expect, it } from 'vitest';
import { loadVariantRules } from '../../src/engine/filter/variant-rules.js';
import { matchSamples } from '../../src/formats/several/match-samples.js';
import { chromosomeKey, chromosomesSpanned } from '../../src/genotypes/chromosome.js';
import { GeneSets } from '../../src/sets/gene-sets.js';
import { VariantNames } from '../../src/sets/variant-names.js';
import { loadTraits } from '../../src/study/load-traits.js';
import { ABSENT, AMBIGUOUS, SampleIndex } from '../../src/study/samples/sample-index.js';
import { readSampleList } from '../../src/study/samples/sample-list.js';

const one = (chrom, pos, id = '.', ref = 'A', alt = 'G') => ({
  chrom: [chrom],
  pos: [pos],
  id: [id],
  ref: [ref],
  alt: [alt],
});

function recorder() {
  const lines: string[] = [];
  return { lines, info: (line) => lines.push(line), warn: (line) => lines.push(`warning: ${line}`) };
}

describe('sample IDs', () => {
  const iid = ['100000', '007', '2e+05', '1.10', '9007199254740993', '123457000000', '01', '001', 'Zoe\u0301'];
  const index = new SampleIndex({ iid });

  it.each([
    ['1e+05', 0],
    ['1.00E+05', 0],
    ['100,000', 0],
    ['100\u00a0000', 0],
    ['100000.0', 0],
    ['7', 1],
    ['7.0', 1],
    ['200000', 2],
    ['1.1', 3],
    ['9007199254740993.0', 4],
    ['9007199254740992', ABSENT],
    ['1.23457E+11', ABSENT],
    ['1E5', ABSENT],
    ['01', 6],
    ['1', AMBIGUOUS],
    ['Zo\u00e9', 8],
  ])('finds %s', (id, place) => expect(index.find(id)).toBe(place));

  it('respells family IDs, the labels of a .loco file and the IDs of a second genotype file', () => {
    const pairs = new SampleIndex({ fid: ['100000', '02'], iid: ['1', '1'] });
    expect([pairs.find('1.0', '1e+05'), pairs.find('1', '2'), pairs.find('1', '3')]).toEqual([0, 1, ABSENT]);
    expect([pairs.findJoined('1e+05_1'), pairs.findJoined('2.0_1.0')]).toEqual([0, 1]);
    const [first, other] = [
      ['7', '007', '8'],
      ['08', '7'],
    ].map((ids) => ({ name: 'f', samples: { iid: ids } }));
    expect([...matchSamples(first, other)]).toEqual([1, -1, 0]);
  });

  it('says what a list matched in another spelling, and what it did not match', async () => {
    const log = recorder();
    const listed = await readSampleList(['1e+05', '1.23457E+11'], 'remove', index, log);
    expect([...listed]).toEqual([1, 0, 0, 0, 0, 0, 0, 0, 0]);
    expect(log.lines.join('\n')).toMatch(/"1e\+05" for "100000".*\nwarning: .*"1.23457E\+11".*spreadsheet has rounded/);
  });

  it.each([
    [
      ['07', '7'],
      [50, 5],
    ],
    [
      ['7', '07'],
      [5, 50],
    ],
  ])('takes the row spelt as the genotypes are, of %j', async (ids, values) => {
    const pheno = { IID: [...ids, '1', '2', '3'], y: [...values, 1, 2, 3] };
    const loaded = await loadTraits({ iid: ['1', '2', '3', '7'] }, { pheno }, recorder());
    const traits = await loaded.traitsBetween(0, 1);
    expect([...traits[0].outcome]).toEqual([1, 2, 3, 5]);
  });
});

describe('variant names', () => {
  it.each([
    ['rs1;rs2', one('1', 5, 'rs2'), 1],
    ['rs2,rs1', one('1', 5, 'rs1;rs2'), 1],
    ['RS1', one('1', 5, 'rs3,rs1'), 1],
    ['rs1;rs2', one('1', 5, 'rs3'), 0],
    ['1:1e+05:G:A', one('chr1', 100000), 1],
    ['1.0:100000.0', one('1', 100000), 1],
    ['chr1:100:D', one('1', 100, '1:100:D', 'AT', 'A'), 1],
    ['1:100:D', one('1', 100, 'rs1'), 0],
    ['X:700000:A:G', one('PAR1', 700000), 1],
    ['23:700000', one('25', 700000), 1],
    ['PAR2:155800000', one('chrX', 155800000), 1],
    ['23:9000000', one('25', 9000000), 0],
    ['1e+05', one('1', 5, '100000'), 1],
  ])('%s', (name, variants, count) => {
    const names = new VariantNames();
    names.add(name);
    expect(names.match(variants, 0)).toHaveLength(count);
  });
});

describe('chromosomes', () => {
  it('have one key', () => {
    const keys = ['chrM', 'NC_012920.1', '26', 'NC_000023.11', '23.0', 'NC_000001.10', '01'].map(chromosomeKey);
    expect(keys).toEqual(['MT', 'MT', 'MT', 'X', 'X', '1', '1']);
  });

  it.each([
    ['X', [true, true, true, true, false, false]],
    ['XY', [false, true, true, true, true, false]],
    ['PAR1', [false, true, false, false, false, false]],
  ])('--chr %s', async (chr, kept) => {
    const { onChromosome } = await loadVariantRules({ chr: [chr] });
    const places = [one('23', 9), one('PAR1', 9), one('XY', 9), one('25', 9), one('25', 9e6), one('Y', 9)];
    expect(places.map((variants) => onChromosome(variants, 0))).toEqual(kept);
  });

  it('puts pseudo-autosomal variants in genes on X, and the reverse', () => {
    const genes = ['X', 'XY'].map((chrom) => ({ name: chrom, chrom, start: 1, end: 1e7 }));
    const sets = new GeneSets(genes, 0);
    for (const chrom of ['X', 'PAR1', 'XY', '25']) expect(sets.setsOf(one(chrom, 9), 0)).toEqual([0, 1]);
    expect([...chromosomesSpanned(['PAR1', 'X'], { start: 9, end: 9e6 })]).toEqual(['X']);
  });

  it('keeps 25 apart from 23 in a list that has genes on both', () => {
    const sets = new GeneSets(
      ['23', '25'].map((chrom) => ({ name: chrom, chrom, start: 1, end: 100 })),
      0,
    );
    expect(['23', '25'].map((chrom) => sets.setsOf(one(chrom, 9), 0))).toEqual([[0], [1]]);
  });
});
