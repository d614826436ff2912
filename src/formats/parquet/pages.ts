import type { PageHeader } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { crc32 } from '../../checksums/crc32.js';
import { ensure } from '../columns/column-file.js';
import { withFileSync } from '../shared/positioned-file.js';
import { measureStruct } from './thrift.js';

/** One column of one row group. */
export interface ColumnChunk {
  readonly start: number;
  readonly storedBytes: number;

  readonly valueCount: number;
  readonly codec: string;
}

export interface Page {
  readonly header: PageHeader;
  /** Where the bytes after the header start. */
  readonly start: number;
  /** Nulls and empty lists count too. 0 for a dictionary. */
  readonly valueCount: number;
  /** The whole page is checked against its checksum, if it has one. */
  read(length?: number): Buffer;
}

const USUAL_HEADER_BYTES = 128;
const SMALL_CHUNK_BYTES = 2 ** 13;
const MOST_HEADER_BYTES = 2 ** 28;

export function toReader(bytes: Uint8Array): { view: DataView; offset: number } {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

type ReadAt = (position: number, length: number, what: string) => Buffer;

/** A wide table has many small chunks, and opening the file is most of their cost. */
function readerOf(path: string, { start, storedBytes }: ColumnChunk): ReadAt {
  const isSmall = storedBytes > 0 && storedBytes <= SMALL_CHUNK_BYTES;
  const held = isSmall ? withFileSync(path, (file) => file.readUpTo(start, storedBytes)) : undefined;
  return (position, length, what) =>
    held && position + length <= start + held.length
      ? held.subarray(position - start, position - start + length)
      : withFileSync(path, (file) => file.read(position, length, what));
}

function readHeader(readAt: ReadAt, at: number, end: number): { header: PageHeader; start: number } {
  // A header with statistics holds two whole cells, so it may be long.
  for (let guess = USUAL_HEADER_BYTES; ; guess *= 8) {
    const bytes = readAt(at, Math.min(guess, end - at), 'a page header');
    const length = measureStruct(bytes);
    if (length !== undefined) return { header: parquetHeader(toReader(bytes)), start: at + length };
    ensure(guess < Math.min(end - at, MOST_HEADER_BYTES), `the page header at byte ${at} has no end`);
  }
}

/** A chunk's pages, with their sizes and counts checked against the footer's. No file stays open across a yield. */
export function* readPages(path: string, chunk: ColumnChunk): Generator<Page> {
  const end = chunk.start + chunk.storedBytes;
  const readAt = readerOf(path, chunk);
  for (let at = chunk.start, left = chunk.valueCount; left > 0; ) {
    ensure(at < end, `it lacks ${left} values`);
    const { header, start } = readHeader(readAt, at, end);
    // The footer's uncompressed size is no bound: parquetjs writes the compressed one there.
    const storedBytes = header.compressed_page_size;
    const valueCount = (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
    const fits = storedBytes >= 0 && start + storedBytes <= end;
    ensure(fits && valueCount >= 0 && valueCount <= left, `the page at byte ${at} is larger than its column`);
    const read = (length = storedBytes): Buffer => {
      const bytes = readAt(start, length, 'a page');
      const isSound = header.crc === undefined || length < storedBytes || header.crc >>> 0 === crc32(bytes);
      ensure(isSound, `the checksum of the page at byte ${start} does not match`);
      return bytes;
    };
    yield { header, start, valueCount, read };
    at = start + storedBytes;
    left -= valueCount;
  }
}
