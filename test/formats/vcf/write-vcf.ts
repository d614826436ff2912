import { gzipSync } from 'node:zlib';
import { sampleNames } from '../variant-files/records.js';

export const DS_LINE = '##FORMAT=<ID=DS,Number=A,Type=Float,Description="Dosage">\n';

export const vcfHeader = (sampleCount, meta = '') =>
  `##fileformat=VCFv4.2\n##FORMAT=<ID=GT,Number=1,Type=String,Description="Call">\n${meta}` +
  `#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t${sampleNames(sampleCount).join('\t')}\n`;

const isDosed = ({ dosages }) => dosages.some((dosage) => dosage !== undefined);

function line(record) {
  const { chrom, pos, id, ref, alts, calls, ploidies, phases, dosages } = record;
  const columns = calls.map((call, sample) => {
    const text = (call ?? new Array(ploidies[sample]).fill('.')).join(phases[sample] ? '|' : '/');
    return dosages[sample] === undefined ? text : `${text}:${(dosages[sample] * ploidies[sample]) / 2}`;
  });
  return `${[chrom, pos, id, ref, alts, '.', '.', '.', isDosed(record) ? 'GT:DS' : 'GT', ...columns].join('\t')}\n`;
}

export function vcfText(records) {
  const contigs = [...new Set(records.map(({ chrom }) => `##contig=<ID=${chrom}>\n`))].join('');
  return (
    vcfHeader(records[0].calls.length, contigs + (records.some(isDosed) ? DS_LINE : '')) + records.map(line).join('')
  );
}

/** A bgzip file's blocks, the empty closing one last. Each is a gzip member whose header holds its length. */
export function bgzipBlocks(text, size) {
  const bytes = Buffer.from(text);
  return Array.from({ length: Math.ceil(bytes.length / size) + 1 }, (_, block) => {
    const rest = gzipSync(bytes.subarray(block * size, (block + 1) * size)).subarray(10);
    const header = Buffer.from('1f8b08040000000000ff0600424302000000', 'hex');
    header.writeUInt16LE(header.length + rest.length - 1, 16);
    return Buffer.concat([header, rest]);
  });
}
