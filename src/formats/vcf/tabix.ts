import { gunzipSync } from 'node:zlib';
import { LIMITS } from '../../limits.js';
import { withFile } from '../shared/positioned-file.js';

/** A place in a bgzip file: the byte offset of a block, times 65,536, plus an offset in its content. */
export type VirtualOffset = bigint;

export interface Span {
  readonly chrom: string;
  readonly start: VirtualOffset;
  readonly end: VirtualOffset;
}

const TABIX_DEPTH = 5;
/** The format, three column numbers, the comment character and the lines to skip come before the names. */
const SETTINGS_BYTES = 24;

function readNames(index: Buffer, at: number): { names: string[]; end: number } {
  const start = at + SETTINGS_BYTES + 4;
  const end = start + index.readUInt32LE(start - 4);
  return { names: index.toString('utf8', start, end).split('\0').slice(0, -1), end };
}

/**
 * Where each chromosome starts and ends, in file order, from a .tbi or .csi (samtools.github.io/hts-specs).
 * Throws if the index is damaged.
 */
export async function readSpans(path: string): Promise<Span[]> {
  const compressed = await withFile(path, (file) => file.read(0, file.size, 'the index'));
  const index = gunzipSync(compressed, { maxOutputLength: LIMITS.blockBytes });
  const magic = index.toString('latin1', 0, 4);
  const isCsi = magic === 'CSI\x01';
  if (!isCsi && magic !== 'TBI\x01') throw new RangeError('This is no index.');
  const { names, end: namesEnd } = readNames(index, isCsi ? 16 : 8);
  const depth = isCsi ? index.readUInt32LE(8) : TABIX_DEPTH;
  // This bin holds counts, not offsets.
  const summaryBin = (8 ** (depth + 1) - 1) / 7 + 1;
  let at = isCsi ? 16 + index.readUInt32LE(12) + 4 : namesEnd;
  if (index.readUInt32LE(isCsi ? at - 4 : 4) !== names.length) throw new RangeError('The names are not all there.');
  const number = (): number => {
    at += 4;
    return index.readUInt32LE(at - 4);
  };

  const spans: Span[] = [];
  for (const chrom of names) {
    let start: VirtualOffset | undefined;
    let end = 0n;
    for (let bins = number(); bins > 0; bins--) {
      const bin = number();
      if (isCsi) at += 8;
      for (let chunks = number(); chunks > 0; chunks--, at += 16) {
        const [from, to] = [index.readBigUInt64LE(at), index.readBigUInt64LE(at + 8)];
        if (bin === summaryBin) continue;
        if (start === undefined || from < start) start = from;
        if (to > end) end = to;
      }
    }
    const intervals = isCsi ? 0 : number();
    at += 8 * intervals;
    if (start !== undefined) spans.push({ chrom, start, end });
  }
  return spans.sort((first, second) => Number(first.start - second.start));
}
