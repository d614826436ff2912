import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { type Bytes, discard, peek } from '../../tables/bytes.js';
import { decodeText, detach, splitLines } from '../../tables/lines.js';
import { checkSampleCount } from '../shared/limits.js';

export const FIXED_COLUMNS = ['#CHROM', 'POS', 'ID', 'REF', 'ALT', 'QUAL', 'FILTER', 'INFO', 'FORMAT'];

export interface VcfHeader {
  readonly sampleIds: readonly string[];
  /** The header declares the field DS or HDS, or the first record has one. */
  readonly hasDosages: boolean;
  /** The chromosome of the first record, if there is one. */
  readonly firstChrom?: string;
}

/** Consecutive lines of a VCF. */
export interface Lines {
  readonly lines: readonly string[];
  /** The line number of the first, unless an index led here. */
  readonly number?: number;
  /** The last of them ends the file, and has no line end. */
  readonly isOpenEnded?: boolean;
}

/** A VCF that has been read as far as its first record. */
export interface VcfStream extends VcfHeader {
  readonly body: AsyncIterable<Lines>;
  close(): Promise<void>;
}

async function* numberedLines(stream: Bytes, name: string): AsyncGenerator<Lines> {
  const { head, bytes } = await peek(stream, 4);
  if (head.toString('latin1', 0, 4) === 'BCF\x02') {
    await discard(bytes);
    throw new InputError(
      `${name}: BCF is not read directly. Pipe it in as VCF: bcftools view FILE | cauchyflow scan --geno -`,
    );
  }
  // Only a last line that has no line end comes out after the bytes have run out.
  let isOpenEnded = false;
  async function* watched(): AsyncGenerator<Buffer> {
    yield* bytes;
    isOpenEnded = true;
  }
  let number = 1;
  for await (const text of decodeText(watched(), name)) {
    const lines = splitLines(text);
    yield { lines, number, isOpenEnded };
    number += lines.length;
  }
}

function readSampleIds(line: string, place: string): string[] {
  const columns = line.trimEnd().split('\t', FIXED_COLUMNS.length + LIMITS.samples + 1);
  const wrong = columns.findIndex(
    (column, at) => at < FIXED_COLUMNS.length && column.toUpperCase() !== FIXED_COLUMNS[at],
  );
  if (wrong >= 0) {
    throw new InputError(
      `${place}: column ${wrong + 1} is "${columns[wrong].slice(0, 40)}", not ${FIXED_COLUMNS[wrong]}. ` +
        `A VCF's columns are ${FIXED_COLUMNS.join(', ')} and the samples, separated by tabs.`,
    );
  }
  checkSampleCount(place, Math.max(0, columns.length - FIXED_COLUMNS.length));
  return columns.slice(FIXED_COLUMNS.length).map((id) => detach(id.trim()));
}

/** Reads the header from decompressed bytes. The caller reads `body` once, and calls `close`. */
export async function startVcf(bytes: Bytes, name: string): Promise<VcfStream> {
  const blocks = numberedLines(bytes, name);
  const close = async (): Promise<void> => void (await blocks.return(undefined));
  async function* body(first: Lines[]): AsyncGenerator<Lines> {
    yield* first.splice(0);
    yield* blocks;
  }
  let sampleIds: string[] | undefined;
  let hasDosages = false;
  try {
    for (let next = await blocks.next(); !next.done; next = await blocks.next()) {
      const { lines, number = 1, isOpenEnded } = next.value;
      for (const [at, line] of lines.entries()) {
        const place = `${name}, line ${number + at}`;
        if (line.startsWith('##') || line.trim() === '') {
          hasDosages ||= /^##FORMAT=<(.*,)?ID=H?DS[,>]/.test(line);
        } else if (sampleIds) {
          const fields = line.split('\t', FIXED_COLUMNS.length);
          hasDosages ||= /(^|:)H?DS(:|$)/.test(fields[fields.length - 1]);
          const first = { lines: lines.slice(at), number: number + at, isOpenEnded };
          return { sampleIds, hasDosages, firstChrom: detach(fields[0]), body: body([first]), close };
        } else if (/^#CHROM/i.test(line)) {
          if (isOpenEnded) throw new InputError(`${place}: the file ends inside its header. Copy or make it again.`);
          sampleIds = readSampleIds(line, place);
        } else if (!line.startsWith('#')) {
          throw new InputError(
            `${place}: a VCF has its #CHROM line before this. Keep the header: other formats cannot come through a pipe.`,
          );
        }
      }
    }
    if (!sampleIds) throw new InputError(`${name}: it ends before the #CHROM line of a VCF. It is empty or cut off.`);
    return { sampleIds, hasDosages, body: body([]), close };
  } catch (error) {
    await close();
    throw error;
  }
}
