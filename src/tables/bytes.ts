import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { loadXxhash } from '../checksums/xxhash.js';
import { InputError } from '../errors.js';

export type Bytes = AsyncIterable<Buffer>;

/** Small enough that a block's text is collected with the young generation. */
const BLOCK_BYTES = 2 ** 16;

const BGZIP_START = /^1f8b0804.{16}4243/;
const BGZIP_END = Buffer.from('1f8b08040000000000ff0600424302001b0003000000000000000000', 'hex');

const OTHER_COMPRESSION: readonly (readonly [RegExp, string])[] = [
  [/^425a683[1-9]314159265359/, 'bzip2'],
  [/^fd377a585a00/, 'xz'],
];

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file. Check the path.',
  ENOTDIR: 'there is no such file. Check the path.',
  EISDIR: 'this is a folder. Name a file in it.',
  EACCES: 'permission to read it was denied.',
};

/** Turns a failure of the file system into a message for the user. Other errors pass unchanged. */
export function explainFileError(path: string, error: unknown): unknown {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  if (code === undefined || syscall === undefined) return error;
  return new InputError(`${path}: ${SYSTEM_CAUSES[code] ?? `it cannot be read (${message}).`}`);
}

/** At least `count` first bytes (fewer if the stream is shorter), and the whole stream again. Works on pipes. */
export async function peek(bytes: Bytes, count: number): Promise<{ head: Buffer; bytes: Bytes }> {
  const iterator = bytes[Symbol.asyncIterator]();
  const parts: Buffer[] = [];
  for (let length = 0; length < count; ) {
    const next = await iterator.next();
    if (next.done) break;
    parts.push(next.value);
    length += next.value.length;
  }
  const head = Buffer.concat(parts);
  let headIsDue = head.length > 0;
  const replay: AsyncIterator<Buffer> = {
    next: async () => {
      if (!headIsDue) return iterator.next();
      headIsDue = false;
      return { done: false, value: head };
    },
    return: async () => (await iterator.return?.()) ?? { done: true, value: undefined },
  };
  return { head, bytes: { [Symbol.asyncIterator]: () => replay } };
}

/** Closes a stream from `peek` that will not be read. */
export async function discard(bytes: Bytes): Promise<void> {
  await bytes[Symbol.asyncIterator]().return?.();
}

/** A file's bytes, decompressed if its content is gzip, bgzip or zstd. `-` is standard input. */
export async function* readBytes(path: string): AsyncGenerator<Buffer> {
  try {
    if (path !== '-') await refuseCutBgzip(path);
    const stream = path === '-' ? process.stdin : createReadStream(path, { highWaterMark: BLOCK_BYTES });
    yield* decompress(stream, path);
  } catch (error) {
    throw explainFileError(path, error);
  }
}

/** Decompresses a stream if its content is gzip, bgzip or zstd. `name` is for messages. */
export async function* decompress(stream: Bytes, name: string): AsyncGenerator<Buffer> {
  const { head, bytes } = await peek(stream, 18);
  const start = head.toString('hex', 0, 18);
  try {
    const other = OTHER_COMPRESSION.find(([magic]) => magic.test(start))?.[1];
    if (other) throw new InputError(`${name}: ${other} files are not read. Decompress it, or use gzip or zstd.`);
    if (BGZIP_START.test(start)) yield* gunzip(requireBgzipEnd(bytes, name), name);
    else if (start.startsWith('1f8b')) yield* gunzip(bytes, name);
    else if (/^(28b52ffd|5.2a4d18)/.test(start)) yield* unzstd(bytes, name);
    else yield* bytes;
  } finally {
    await discard(bytes);
  }
}

function damaged(name: string, format: string, offset: number, cause: string): InputError {
  return new InputError(
    `${name}: the ${format} data is cut off or damaged near byte ${offset} (${cause}). Copy or make the file again.`,
  );
}

/** A regular file shows at once what `requireBgzipEnd` would find only after reading it all. */
async function refuseCutBgzip(path: string): Promise<void> {
  const found = await stat(path);
  if (!found.isFile() || found.size <= BLOCK_BYTES) return;
  const file = await open(path);
  try {
    const { length } = BGZIP_END;
    const readAt = async (position: number): Promise<Buffer> =>
      (await file.read(Buffer.alloc(length), 0, length, position)).buffer;
    if (BGZIP_START.test((await readAt(0)).toString('hex')) && !BGZIP_END.equals(await readAt(found.size - length))) {
      throw damaged(path, 'bgzip', found.size, 'the closing block is missing');
    }
  } finally {
    await file.close();
  }
}

/** A bgzip file that is cut between two blocks is still valid gzip. Only its closing block shows that it is whole. */
async function* requireBgzipEnd(bytes: Bytes, name: string): AsyncGenerator<Buffer> {
  let tail = Buffer.alloc(0);
  let offset = 0;
  for await (const block of bytes) {
    tail = Buffer.concat([tail, block.subarray(-BGZIP_END.length)]).subarray(-BGZIP_END.length);
    offset += block.length;
    yield block;
  }
  if (!tail.equals(BGZIP_END)) throw damaged(name, 'bgzip', offset, 'the closing block is missing');
}

async function* gunzip(bytes: Bytes, name: string): AsyncGenerator<Buffer> {
  const source = Readable.from(bytes, { objectMode: false });
  const inflater = createGunzip({ chunkSize: BLOCK_BYTES });
  let offset = 0;
  let endOfData = 0;
  source.on('error', (error) => inflater.destroy(error));
  source.pipe(inflater);
  source.on('data', (block: Buffer) => {
    const last = block.findLastIndex((byte) => byte !== 0);
    if (last >= 0) endOfData = offset + last + 1;
    offset += block.length;
  });
  try {
    yield* inflater;
    // zlib takes a zero after one member for padding, and quietly skips whatever follows.
    await finished(source.unpipe().resume());
    if (endOfData > inflater.bytesWritten) throw damaged(name, 'gzip', inflater.bytesWritten, 'no block starts there');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw /^(Z_|ERR_STREAM_)/.test(code ?? '') ? damaged(name, 'gzip', inflater.bytesWritten, message) : error;
  } finally {
    source.destroy();
  }
}

async function* unzstd(bytes: Bytes, name: string): AsyncGenerator<Buffer> {
  const { ZstdFrames } = await import('../checksums/zstd-frames.js');
  const frames = new ZstdFrames(await loadXxhash());
  function* decode(block?: Buffer): Generator<Buffer> {
    try {
      if (block) yield* frames.push(block);
      else frames.end();
    } catch (error) {
      throw damaged(name, 'zstd', frames.offset, (error as Error).message);
    }
  }
  for await (const block of bytes) yield* decode(block);
  yield* decode();
}
