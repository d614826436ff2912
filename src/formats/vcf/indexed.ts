import { createReadStream, existsSync } from 'node:fs';
import { chromosomeKey } from '../../genotypes/chromosome.js';
import type { Log } from '../../log.js';
import { decompress } from '../../tables/bytes.js';
import { decodeText, splitLines } from '../../tables/lines.js';
import type { Lines } from './header.js';
import { readSpans, type Span, type VirtualOffset } from './tabix.js';

/** The content of a bgzip file from a place to its end. */
async function* bytesFrom(path: string, place: VirtualOffset): AsyncGenerator<Buffer> {
  let skip = Number(place & 0xffffn);
  for await (const block of decompress(createReadStream(path, { start: Number(place >> 16n) }), path)) {
    if (skip < block.length) yield block.subarray(skip);
    skip = Math.max(0, skip - block.length);
  }
}

async function textAt(path: string, place: VirtualOffset, length: number): Promise<string> {
  let head = Buffer.alloc(0);
  for await (const block of bytesFrom(path, place)) {
    head = Buffer.concat([head, block]);
    if (head.length >= length) break;
  }
  return head.toString('utf8', 0, length);
}

/** An index of an earlier version of the file would drop variants unseen. Dates do not tell: copying changes them. */
async function describes(
  path: string,
  spans: readonly Span[],
  checked: readonly Span[],
  first: string,
): Promise<boolean> {
  if (spans[0]?.chrom !== first || spans.some(({ start }, at) => at > 0 && start !== spans[at - 1].end)) return false;
  for (const { chrom, start } of new Set([spans[0], ...checked, spans[spans.length - 1]])) {
    if ((await textAt(path, start, Buffer.byteLength(chrom) + 1)) !== `${chrom}\t`) return false;
  }
  return (await textAt(path, spans[spans.length - 1].end, 1)) === '';
}

/** The wanted chromosomes' places, if a sound index is beside the file, whose first record is on `firstChrom`. */
export async function findSpans(
  path: string,
  chromosomes: ReadonlySet<string>,
  firstChrom: string,
  log?: Log,
): Promise<Span[] | undefined> {
  for (const indexPath of [`${path}.csi`, `${path}.tbi`].filter((name) => existsSync(name))) {
    try {
      const spans = await readSpans(indexPath);
      const wanted = spans.filter(({ chrom }) => chromosomes.has(chromosomeKey(chrom)));
      // A chromosome that the index lacks could be in the file under any of the others' names.
      const checked = wanted.length < chromosomes.size ? spans : wanted;
      if (await describes(path, spans, checked, firstChrom)) return wanted;
    } catch {
      // If the fault is in the VCF itself, reading it whole says where.
    }
    log?.warn(`${indexPath} is not used: it is damaged or does not match the file. Make it again with bcftools index.`);
  }
  return undefined;
}

/** An indexed file keeps each chromosome together, so a span ends at the first line of another. */
export async function* readSpanLines(path: string, spans: readonly Span[]): AsyncGenerator<Lines> {
  for (const { chrom, start } of spans) {
    for await (const text of decodeText(bytesFrom(path, start), path)) {
      const lines = splitLines(text);
      const end = lines.findIndex((line) => !line.startsWith(`${chrom}\t`) && line !== '' && !line.startsWith('#'));
      yield { lines: end < 0 ? lines : lines.slice(0, end) };
      if (end >= 0) break;
    }
  }
}
