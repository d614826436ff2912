import { placeKey } from '../genotypes/chromosome.js';
import { identifierKey } from '../tables/identifiers.js';

/** A variant as a name such as `chr22:100_G/A` gives it. Alleles are `.` where it has none. */
export interface Locus {
  readonly chrom: string;
  readonly pos: number;
  readonly ref: string;
  readonly alt: string;
}

const CHROMOSOME = '(?:chr)?(?:\\d+(?:\\.0)?|[XY]|XY|MT?|PAR[12])';
/** R writes 100000 as `1e+05`, and pandas as `100000.0`. */
const POSITION = '\\d+(?:\\.0)?|\\d(?:\\.\\d+)?e\\+\\d\\d';
const ALLELE = '[ACGTNDI*]+|<[^>]+>';
const WITH_ALLELES = new RegExp(
  `^([^:]+(?=:)|${CHROMOSOME})[:_-](${POSITION})[:_-](${ALLELE})[:_/>-](${ALLELE})(?:_b3[78])?$`,
  'i',
);
const WITHOUT_ALLELES = new RegExp(`^(${CHROMOSOME}):(${POSITION})$`, 'i');
const WITH_ANY_END = new RegExp(`^(${CHROMOSOME}(?=:)|chr(?:\\d+|[XY]))[:_](${POSITION})($|[:_;,].*)`, 'i');

/** Undefined for a name that is no position, such as an rsID. */
export function parseLocus(name: string): Locus | undefined {
  if (!/[:_-]\d/.test(name)) return undefined;
  const match = WITH_ALLELES.exec(name) ?? WITHOUT_ALLELES.exec(name);
  if (match === null || !Number.isInteger(Number(match[2]))) return undefined;
  return { chrom: match[1], pos: Number(match[2]), ref: match[3] ?? '.', alt: match[4] ?? '.' };
}

/** Where a name puts its variant. `1:100:D` and `1:100:SNP` say that much, though they do not say which variant it is. */
export function placeInName(name: string): Locus | undefined {
  const locus = parseLocus(name);
  // IMPUTE2's `rs123:100:A:G` has no chromosome.
  if (locus) return /^rs\d/i.test(locus.chrom) ? undefined : locus;
  const match = WITH_ANY_END.exec(name);
  return match ? { chrom: match[1], pos: Number(match[2]), ref: '.', alt: '.' } : undefined;
}

/**
 * One spelling for a locus. PLINK swaps alleles freely, so their order does not count, except in an indel: A>AT and AT>A
 * are different variants.
 */
export function locusKey(chrom: string, pos: number, ref: string, alt: string): string {
  const position = `${placeKey(chrom, pos)}:${pos}`;
  if (ref === '.' && alt === '.') return position;
  const [first, second] = [ref.toUpperCase(), alt.toUpperCase()];
  return first.length === second.length && first > second
    ? `${position}:${second}:${first}`
    : `${position}:${first}:${second}`;
}

/** One spelling for a single name of a variant, of any kind. */
export function variantNameKey(name: string): string {
  if (/^rs\d+$/i.test(name)) return name.toLowerCase();
  const locus = parseLocus(name);
  if (locus) return locusKey(locus.chrom, locus.pos, locus.ref, locus.alt);
  const [, chrom, pos, end] = WITH_ANY_END.exec(name) ?? [];
  if (end) return `${placeKey(chrom, Number(pos))}:${Number(pos)}${end}`;
  return /\.0$|e\+/i.test(name) ? identifierKey(name) : name;
}

/** The names in a cell. A VCF separates a variant's several IDs with semicolons, and some tables with commas. */
export function namesInCell(cell: string): string[] {
  if (!cell.includes(';') && !cell.includes(',')) return [cell];
  return cell.split(/\s*[;,]\s*/).filter((name) => name !== '' && name !== '.');
}
