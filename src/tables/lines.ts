import { isAscii, isUtf8 } from 'node:buffer';
import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { type Bytes, peek, readBytes } from './bytes.js';

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/**
 * A text file's lines, in batches of about 64 KiB, without their line ends. Empty lines are kept, so that callers can
 * count. Compression, encoding and line ends are recognised by content. Ending the iteration early closes the file.
 */
export async function* readLines(path: string): AsyncGenerator<string[]> {
  for await (const text of decodeText(readBytes(path), path)) yield splitLines(text);
}

/** The lines of one block from `decodeText`. */
export function splitLines(text: string): string[] {
  const lines = text.split('\n');
  lines.pop();
  return lines;
}

/** A copy to keep for long. A slice of 13 characters or more would keep its whole block of text alive. */
export function detach(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}

/** Text in blocks of whole lines, each line ending in `\n`. `name` is for messages. */
export async function* decodeText(
  bytes: Bytes,
  name: string,
  lineBytes: number = LIMITS.lineBytes,
): AsyncGenerator<string> {
  let endedInReturn = false;
  for await (const block of wholeLines(narrowEncoding(bytes), name, lineBytes)) {
    let text = isAscii(block) ? block.toString('latin1') : tidy(await decodeBeyondAscii(block));
    if (endedInReturn && block[0] === LINE_FEED) text = text.slice(1);
    endedInReturn = block[block.length - 1] === CARRIAGE_RETURN;
    if (block.includes(CARRIAGE_RETURN)) text = text.replace(/\r\n?/g, '\n');
    // DOS programs end a file with Ctrl-Z.
    if (text.endsWith('\x1a')) text = text.slice(0, -1);
    if (text !== '') yield text.endsWith('\n') ? text : `${text}\n`;
  }
}

async function* wholeLines(bytes: Bytes, name: string, lineBytes: number): AsyncGenerator<Buffer> {
  let pending: Buffer[] = [];
  let pendingBytes = 0;
  let offset = 0;
  for await (const block of bytes) {
    if (block.includes(0)) {
      const place = `byte ${offset + block.indexOf(0)} is zero`;
      throw new InputError(`${name}: this is not text, or it is damaged (${place}). Check that it is the right file.`);
    }
    const end = Math.max(block.lastIndexOf(LINE_FEED), block.lastIndexOf(CARRIAGE_RETURN)) + 1;
    if (pendingBytes + (end === 0 ? block.length : firstLineEnd(block)) > lineBytes) {
      const place = `the line at byte ${offset - pendingBytes}`;
      throw new InputError(
        `${name}: ${place} is longer than the limit of ${lineBytes} bytes. Check the file's line ends.`,
      );
    }
    offset += block.length;
    if (end > 0) {
      const lines = Buffer.concat([...pending, block.subarray(0, end)]);
      pending = [];
      pendingBytes = 0;
      yield lines;
    }
    pending.push(block.subarray(end));
    pendingBytes += block.length - end;
  }
  if (pendingBytes > 0) yield Buffer.concat(pending);
}

function firstLineEnd(block: Buffer): number {
  const lineFeed = block.indexOf(LINE_FEED);
  return lineFeed >= 0 ? lineFeed : block.indexOf(CARRIAGE_RETURN);
}

/** By the byte-order mark or, without one, by the zero bytes of the first ASCII characters. */
const WIDE_ENCODINGS: readonly (readonly [RegExp, string])[] = [
  [/^(fffe0000|([0-7][^0]000000|[2-7]0000000){2})/, 'utf-32le'],
  [/^(0000feff|(000000[0-7][^0]|000000[2-7]0){2})/, 'utf-32be'],
  [/^(fffe|(0[9ad]00|[2-7].00){4})/, 'utf-16le'],
  [/^(feff|(000[9ad]|00[2-7].){4})/, 'utf-16be'],
];

/** Recodes UTF-16 and UTF-32 as UTF-8, in which a line end is a byte. */
async function* narrowEncoding(stream: Bytes): AsyncGenerator<Buffer> {
  const { head, bytes } = await peek(stream, 8);
  const start = head.toString('hex', 0, 8);
  const encoding = WIDE_ENCODINGS.find(([pattern]) => pattern.test(start))?.[1];
  if (encoding === undefined) return yield* bytes;
  const decoder = (await import('iconv-lite')).default.getDecoder(encoding);
  for await (const block of bytes) yield Buffer.from(decoder.write(block));
  yield Buffer.from(decoder.end() ?? '');
}

/** Drops byte-order marks, also those inside concatenated files, and gives each accented letter one spelling. */
function tidy(text: string): string {
  return text.replaceAll('\ufeff', '').normalize('NFC');
}

/** A line that is not UTF-8 is read as Windows-1252. */
async function decodeBeyondAscii(block: Buffer): Promise<string> {
  if (isUtf8(block)) return block.toString('utf8');
  const { default: iconv } = await import('iconv-lite');
  const decodeLine = (line: string): string => {
    const bytes = Buffer.from(line, 'latin1');
    return isUtf8(bytes) ? bytes.toString('utf8') : iconv.decode(bytes, 'windows-1252');
  };
  return block.toString('latin1').replace(/[^\r\n]+/g, decodeLine);
}
