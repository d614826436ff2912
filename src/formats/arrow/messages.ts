// The framing of Arrow's IPC files and streams. The numbers of fields are those of File.fbs and Message.fbs.
import { ensure, type RoomCheck } from '../columns/column-file.js';
import { damaged, type PositionedFile } from '../shared/positioned-file.js';
import { FlatTable } from './flatbuffer.js';
import { type ArrowSchema, readSchema } from './schema.js';

/** Where a record batch keeps its arrays. */
export interface BatchLayout {
  readonly rowCount: number;
  readonly bodyStart: number;
  readonly bodyBytes: number;
  readonly codec?: string;
  /** The length and the null count of each array. */
  readonly nodes: Float64Array;
  /** The offset and the length of each buffer. */
  readonly buffers: Float64Array;
  /** The number of data buffers of each array of views. */
  readonly viewBuffers: Float64Array;
}

/** The batches that make up each dictionary, by its ID. */
export type Dictionaries = ReadonlyMap<number, readonly BatchLayout[]>;

export interface ArrowLayout extends ArrowSchema {
  /** A stream without its closing mark, which is optional. */
  readonly isOpenEnded?: boolean;

  readonly batches: readonly { readonly layout: BatchLayout; readonly dictionaries: Dictionaries }[];
}

interface Message {
  readonly kind: number;
  readonly header: FlatTable;
  readonly bodyStart: number;
  readonly bodyBytes: number;
}

const MAGIC = 'ARROW1';
const CONTINUATION = -1;
const [SCHEMA, DICTIONARY, RECORD_BATCH] = [1, 2, 3];

/** Undefined at the mark that ends a stream. */
function readMessage(file: PositionedFile, at: number): Message | undefined {
  const readInteger = (place: number): number => file.read(place, 4, 'the start of a batch').readInt32LE();
  const first = readInteger(at);
  // Before Arrow 0.15, the length came first.
  const [start, length] = first === CONTINUATION ? [at + 8, readInteger(at + 4)] : [at + 4, first];
  if (length === 0) return undefined;
  const message = FlatTable.root(file.read(start, length, "a batch's header"));
  const [header, bodyStart, bodyBytes] = [message.table(2), start + length, message.integer(3, 8)];
  ensure(header && bodyBytes >= 0, `the batch at byte ${at} has no header`);
  ensure(bodyStart + bodyBytes <= file.size, `the batch at byte ${at} runs past the end, at byte ${file.size}`);
  return { kind: message.integer(1, 1), header, bodyStart, bodyBytes };
}

function describeBatch(batch: FlatTable | undefined, { bodyStart, bodyBytes }: Message): BatchLayout {
  ensure(batch && batch.integer(0, 8) >= 0, 'a batch has no rows');
  const compression = batch.table(3);
  return {
    rowCount: batch.integer(0, 8),
    bodyStart,
    bodyBytes,
    codec: compression && ['LZ4_FRAME', 'ZSTD', 'unknown'][Math.min(compression.integer(0, 1) >>> 0, 2)],
    nodes: batch.longs(1, 2),
    buffers: batch.longs(2, 2),
    viewBuffers: batch.longs(4, 1),
  };
}

function collectBatches(messages: Iterable<Message | undefined>): ArrowLayout['batches'] {
  const batches: ArrowLayout['batches'][number][] = [];
  let dictionaries: Map<number, readonly BatchLayout[]> = new Map();
  for (const message of messages) {
    if (message?.kind === RECORD_BATCH) {
      batches.push({ layout: describeBatch(message.header, message), dictionaries });
      continue;
    }
    ensure(message?.kind === DICTIONARY, 'a batch is of an unknown kind');
    const id = message.header.integer(0, 8);
    const earlier = message.header.integer(2, 1) ? (dictionaries.get(id) ?? []) : [];
    if (batches.at(-1)?.dictionaries === dictionaries) dictionaries = new Map(dictionaries);
    dictionaries.set(id, [...earlier, describeBatch(message.header.table(1), message)]);
  }
  return batches;
}

function readFile(file: PositionedFile, checkRoom?: RoomCheck): ArrowLayout {
  const trailer = file.readUpTo(Math.max(0, file.size - 10), 10);
  if (trailer.toString('latin1', 4) !== MAGIC) {
    throw damaged(file.path, `it ends at byte ${file.size} without an Arrow footer`);
  }
  const length = trailer.readInt32LE(0);
  const footerStart = file.size - 10 - length;
  const footer = FlatTable.root(file.read(footerStart, length, 'the footer'));
  checkRoom?.(length, footer.table(1)?.count(1) ?? 0);
  const offsets = [2, 3].flatMap((field) => [...footer.longs(field, 3)].filter((_, at) => at % 3 === 0));
  const batches = collectBatches(offsets.map((offset) => readMessage(file, offset)));
  return { ...readSchema(footer.table(1), length), batches };
}

function readStream(file: PositionedFile, checkRoom?: RoomCheck): ArrowLayout {
  const messages: Message[] = [];
  let end = 0;
  for (let next = readMessage(file, 0); next; next = end < file.size ? readMessage(file, end) : undefined) {
    messages.push(next);
    end = next.bodyStart + next.bodyBytes;
  }
  ensure([0, 4, 8].includes(file.size - end), `bytes follow the end of the stream, at byte ${end}`);
  const first = messages.shift();
  if (first?.kind === SCHEMA) checkRoom?.(first.bodyStart, first.header.count(1));
  const schema = readSchema(first?.kind === SCHEMA ? first.header : undefined, first?.bodyStart ?? 0);
  return { ...schema, batches: collectBatches(messages), isOpenEnded: end === file.size };
}

export function readLayout(file: PositionedFile, checkRoom?: RoomCheck): ArrowLayout {
  return file.readUpTo(0, MAGIC.length).toString('latin1') === MAGIC
    ? readFile(file, checkRoom)
    : readStream(file, checkRoom);
}
