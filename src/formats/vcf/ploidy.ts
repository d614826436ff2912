import { chromosomeKey } from '../../genotypes/chromosome.js';
import { FEMALE, MALE } from '../../genotypes/source.js';
import { FIXED_COLUMNS, type Lines } from './header.js';

/** After so many records of X with haploid calls, a sample without any call there is not waited for. */
const ENOUGH_RECORDS = 200;
const HAPLOID_CALL = /\t\d+(?=[\t:]|$)/;

/**
 * A VCF tells sex only by ploidy. In the records of X that have a haploid call, and so are not pseudo-autosomal, most
 * of a male's calls are haploid. Without such records, males are those with a haploid call on Y.
 */
export async function sexesByPloidy(
  blocks: AsyncIterable<Lines>,
  sampleCount: number,
): Promise<Uint8Array | undefined> {
  const haploidLead = { X: new Int32Array(sampleCount), Y: new Int32Array(sampleCount) };
  const sexesOn = (key: 'X' | 'Y'): Uint8Array =>
    Uint8Array.from(haploidLead[key], (lead) => (lead > 0 ? MALE : lead < 0 ? FEMALE : 0));
  const records = { X: 0, Y: 0 };
  let last = { chrom: '', key: '' };
  for await (const { lines } of blocks) {
    for (const line of lines) {
      const chrom = line.slice(0, line.indexOf('\t'));
      if (chrom !== last.chrom) last = { chrom, key: chromosomeKey(chrom) };
      const { key } = last;
      if (key !== 'X' && key !== 'Y') continue;
      const fixed = line.split('\t', FIXED_COLUMNS.length);
      const columns = line.slice(fixed.join('\t').length).trimEnd();
      if (records[key] >= ENOUGH_RECORDS || !/^GT(:|$)/.test(fixed[fixed.length - 1]) || !HAPLOID_CALL.test(columns))
        continue;
      for (const [sample, column] of columns.slice(1).split('\t').entries()) {
        if (/^\d+(:|$)/.test(column)) haploidLead[key][sample]++;
        else if (key === 'X' && /^[\d.]+[/|]\d/.test(column)) haploidLead.X[sample]--;
      }
      if (++records[key] === ENOUGH_RECORDS && key === 'X') return sexesOn('X');
    }
  }
  if (records.X > 0) return sexesOn('X');
  return records.Y > 0 ? sexesOn('Y') : undefined;
}
