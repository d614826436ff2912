import { LIMITS } from '../../limits.js';
import { tooManyAlleles } from '../shared/allele-address.js';
import type { FileWindow } from '../shared/file-window.js';
import { damaged } from '../shared/positioned-file.js';
import type { BgenHeader } from './header.js';

export interface BgenRecord {
  readonly offset: number;
  readonly id: string;
  readonly chrom: string;
  readonly pos: number;
  readonly alleles: readonly string[];
  /** The genotype block runs from here to `end`, where the next record starts. */
  readonly dataAt: number;
  readonly end: number;
}

/** Enough for most records' IDs and alleles in one read. */
const READ_AHEAD_BYTES = 1024;
const WHAT = "a variant's description";

/** Reads the description of the record at `offset`, and none of its genotypes. */
export function readRecord(window: FileWindow, header: BgenHeader, offset: number): BgenRecord {
  const { path, layout, compression, sampleCount } = header;
  let at = offset;
  const take = (length: number): Buffer => {
    at += length;
    return window.view(at - length, length, READ_AHEAD_BYTES, WHAT);
  };
  const number = (bytes: 2 | 4): number => take(bytes).readUIntLE(0, bytes);
  const fault = (cause: string): Error => damaged(path, `the variant at byte ${offset} ${cause}`);
  const text = (lengthBytes: 2 | 4): string => {
    const length = number(lengthBytes);
    if (length > LIMITS.lineBytes)
      throw fault(`has an allele of ${length} bytes, past the limit of ${LIMITS.lineBytes}`);
    return take(length).toString();
  };

  if (layout === 1 && number(4) !== sampleCount) throw fault('has another number of samples than the file');
  const variantId = text(2);
  const rsid = text(2);
  const chrom = text(2);
  const pos = number(4);
  const alleleCount = layout === 1 ? 2 : number(2);
  if (alleleCount === 0) throw fault('has no alleles');
  if (alleleCount > LIMITS.allelesPerVariant) throw tooManyAlleles(`${path}, byte ${offset}`, alleleCount);
  const alleles: string[] = [];
  while (alleles.length < alleleCount) alleles.push(text(4));
  const dataBytes = layout === 1 && compression === 'none' ? 6 * sampleCount : number(4);
  const end = at + dataBytes;
  if (end > window.file.size) throw fault(`runs to byte ${end}, but the file ends at ${window.file.size}`);
  return { offset, id: rsid === '' || rsid === '.' ? variantId : rsid, chrom, pos, alleles, dataAt: at, end };
}

/** A record with one allele is still a variant, which is then counted as monomorphic. */
export function countAlts(alleleCount: number): number {
  return Math.max(1, alleleCount - 1);
}
