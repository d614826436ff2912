import { chromosomeKey } from '../genotypes/chromosome.js';
import { findKnownColumn } from '../tables/column-names.js';
import { isMissingWord, parseChromosome, parseWhole } from '../tables/numbers.js';
import { type Locus, placeInName } from './locus.js';

export const VARIANT_ID_KEYS = [
  'rsid',
  'id',
  'snp',
  'snpid',
  'snps',
  'markerid',
  'markername',
  'marker',
  'variantid',
  'variant',
  'variants',
  'varid',
  'rs',
  'rsids',
];

export const CHROMOSOME_KEYS = [
  'chrom',
  'chr',
  'chromosome',
  'chromosomescaffoldname',
  'chromosomename',
  'seqnames',
  'seqname',
  'contig',
];

const POSITION_KEYS = ['pos', 'bp', 'position', 'genpos', 'basepairlocation', 'ps'];

export const WEIGHT_KEYS = ['weight', 'weights', 'w', 'wt', 'score'];

const LOCUS_KEYS = ['locus', 'chrpos', 'chrompos', 'chrbp'];

/** The other allele, then the counted one: PLINK 2, regenie, SAIGE, GWAS-SSF, PLINK 1. */
const ALLELE_KEYS = [
  ['ref', 'alt'],
  ['allele0', 'allele1'],
  ['allele1', 'allele2'],
  ['otherallele', 'effectallele'],
  ['a2', 'a1'],
  ['nea', 'ea'],
];

/** Whether a cell of a file without a header looks like a chromosome. */
export function isChromosome(text: string): boolean {
  return /^(chr)?(\d\d?|[XY]|XY|MT?|PAR[12])$/i.test(parseChromosome(text));
}

/** Where a table says which variant a row is about; -1 for a column that it lacks. */
export interface VariantColumns {
  readonly id: number;
  readonly chrom: number;
  readonly pos: number;
  readonly ref: number;
  readonly alt: number;
  /** Hail's `chr1:100` and `["A","G"]`. */
  readonly locus?: number;
  readonly alleles?: number;
}

/** Undefined unless the header has an ID, or a chromosome and a position. */
export function findVariantColumns(header: readonly string[]): VariantColumns | undefined {
  const find = (key: string): number => findKnownColumn(header, [key]);
  const id = findKnownColumn(header, VARIANT_ID_KEYS);
  const chrom = findKnownColumn(header, CHROMOSOME_KEYS);
  const pos = findKnownColumn(header, POSITION_KEYS);
  const locus = pos < 0 ? findKnownColumn(header, LOCUS_KEYS) : -1;
  if (id < 0 && locus < 0 && (chrom < 0 || pos < 0)) return undefined;
  const [ref, alt] = ALLELE_KEYS.map((keys) => keys.map(find)).find((places) => !places.includes(-1)) ?? [-1, -1];
  return locus < 0 ? { id, chrom, pos, ref, alt } : { id, chrom, pos, ref, alt, locus, alleles: find('alleles') };
}

/** A row's variant. A text that the row does not give is `.`, and such a position is 0. */
export interface RowVariant extends Locus {
  readonly id: string;
}

function textAt(cells: readonly string[], place: number): string {
  const text = place < 0 ? '' : (cells[place] ?? '');
  return isMissingWord(text) ? '.' : text;
}

function allelesOfRow(cells: readonly string[], columns: VariantColumns): Pick<Locus, 'ref' | 'alt'> {
  if (columns.ref >= 0) return { ref: textAt(cells, columns.ref), alt: textAt(cells, columns.alt) };
  const [ref, ...alts] = textAt(cells, columns.alleles ?? -1).match(/[A-Z*]+/gi) ?? [];
  return ref && alts.length > 0 ? { ref, alt: alts.join() } : { ref: '.', alt: '.' };
}

/** regenie writes 23 for Y too, and only an ID such as `Y:150:A:G` still says which it is. */
function chromosomeOfRow(text: string, id: string): string {
  const named = text === '23' ? placeInName(id)?.chrom : undefined;
  return named && chromosomeKey(named) === 'Y' ? named : parseChromosome(text);
}

/** Undefined if the position is no whole number. Where the row has none, an ID such as `1:100:A:G` gives it. */
export function variantOfRow(cells: readonly string[], columns: VariantColumns): RowVariant | undefined {
  const id = textAt(cells, columns.id);
  const posText = textAt(cells, columns.pos);
  const chrom = chromosomeOfRow(textAt(cells, columns.chrom), id);
  const { ref, alt } = allelesOfRow(cells, columns);
  if (posText === '.' || chrom === '.') {
    const locus = placeInName(textAt(cells, columns.locus ?? -1)) ?? placeInName(id);
    if (locus) return locus.alt === '.' ? { id, ...locus, ref, alt } : { id, ...locus };
  }
  const pos = posText === '.' ? 0 : parseWhole(posText);
  if (Number.isNaN(pos)) return undefined;
  return { id, chrom, pos: chrom === '.' ? 0 : Math.max(0, pos), ref, alt };
}
