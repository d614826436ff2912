// A parsed footer holds many objects for each column of each row group. Here that is 40 bytes. The numbers of the
// fields are those of parquet.thrift.
import type { SchemaElement } from 'hyparquet';
import { CompressionCodecs } from 'hyparquet/src/constants.js';
import { parquetMetadata } from 'hyparquet/src/metadata.js';
import { ensure, ensureSupported, type RoomCheck } from '../columns/column-file.js';
import { damaged, type PositionedFile } from '../shared/positioned-file.js';
import type { ColumnChunk } from './pages.js';
import { measureStruct, ThriftCursor } from './thrift.js';

const TRAILER_BYTES = 8;
/** Of a ColumnMetaData, fields 4 to 7 are kept, and the place of the first page. */
const [CODEC, VALUE_COUNT, STORED_BYTES, START, SLOTS] = [0, 1, 3, 4, 5];
const [FIRST_KEPT_FIELD, DATA_OFFSET_FIELD, DICTIONARY_OFFSET_FIELD] = [4, 9, 11];
const SCHEMA_BATCH = 1024;
/** What pandas and Arrow say of each column again. */
const UNUSED_KEYS = new Set(['pandas', 'ARROW:schema']);

export class RowGroup {
  rowCount = -1;
  private chunks = new Float64Array(0);

  constructor(cursor: ThriftCursor) {
    cursor.struct((field) => {
      if (field === 3) this.rowCount = cursor.integer();
      if (field !== 1) return;
      cursor.list((leaf, count) => {
        if (leaf === 0) this.chunks = new Float64Array(count * SLOTS);
        this.readChunk(cursor, leaf * SLOTS);
      });
    });
  }

  get leafCount(): number {
    return this.chunks.length / SLOTS;
  }

  chunk(leaf: number): ColumnChunk {
    const slot = (at: number): number => this.chunks[leaf * SLOTS + at];
    return {
      start: slot(START),
      storedBytes: slot(STORED_BYTES),

      valueCount: slot(VALUE_COUNT),
      codec: CompressionCodecs[slot(CODEC)] ?? `number ${slot(CODEC)}`,
    };
  }

  private readChunk(cursor: ThriftCursor, first: number): void {
    const { chunks } = this;
    chunks[first + START] = Infinity;
    cursor.struct((field) => {
      const isElsewhere = field === 1 && cursor.binary().length > 0;
      ensureSupported(!isElsewhere && field !== 8, 'a column is encrypted or in another file');
      if (field !== 3) return;
      cursor.struct((inner) => {
        const slot = inner - FIRST_KEPT_FIELD;
        if (slot >= CODEC && slot <= STORED_BYTES) chunks[first + slot] = cursor.integer();
        if (inner !== DATA_OFFSET_FIELD && inner !== DICTIONARY_OFFSET_FIELD) return;
        const offset = cursor.integer();
        if (offset > 0) chunks[first + START] = Math.min(chunks[first + START], offset);
      });
    });
  }
}

export interface Footer {
  readonly schema: SchemaElement[];
  readonly rowCount: number;
  readonly groups: readonly RowGroup[];
  readonly metadata: ReadonlyMap<string, string>;
}

/** hyparquet reads schema elements only as part of a footer, so some are wrapped in one that has nothing else. */
function parseElements(elements: Uint8Array, count: number): SchemaElement[] {
  const schemaStart = Buffer.of(0x29, 0xfc, 128 | (count & 127), count >> 7);
  const noRowGroups = Buffer.of(0x29, 0x0c, 0);
  const footer = Buffer.concat([schemaStart, elements, noRowGroups, Buffer.from('sizePAR1')]);
  footer.writeUInt32LE(footer.length - TRAILER_BYTES, footer.length - TRAILER_BYTES);
  return parquetMetadata(footer, { geoparquet: false }).schema;
}

function readSchema(cursor: ThriftCursor, checkRoom: (columnCount: number) => void): SchemaElement[] {
  const schema: SchemaElement[] = [];
  let start = 0;
  cursor.list((item, length) => {
    if (item === 0) checkRoom(length - 1);
    if (item === schema.length) start = cursor.at;
    cursor.struct();
    const count = item + 1 - schema.length;
    if (count < SCHEMA_BATCH && item < length - 1) return;
    schema.push(...parseElements(cursor.bytes.subarray(start, cursor.at), count));
  });
  return schema;
}

function readKeyValue(cursor: ThriftCursor, metadata: Map<string, string>): void {
  const parts: Uint8Array[] = [];
  cursor.struct((field) => {
    if (field === 1 || field === 2) parts[field - 1] = cursor.binary();
  });
  const key = new TextDecoder().decode(parts[0]);
  if (!UNUSED_KEYS.has(key)) metadata.set(key, new TextDecoder().decode(parts[1]));
}

export function readFooter(file: PositionedFile, checkRoom?: RoomCheck): Footer {
  const trailer = file.readUpTo(Math.max(4, file.size - TRAILER_BYTES), TRAILER_BYTES);
  if (trailer.toString('latin1', 4) !== 'PAR1') {
    throw damaged(file.path, `it ends at byte ${file.size} without a Parquet footer`);
  }
  const length = trailer.readUInt32LE(0);
  const start = file.size - TRAILER_BYTES - length;
  if (start > 0) checkRoom?.(length, 0);
  const cursor = new ThriftCursor(file.read(start, length, 'the footer'));
  ensure(measureStruct(cursor.bytes) !== undefined, 'it has no end');
  const groups: RowGroup[] = [];
  const metadata = new Map<string, string>();
  let schema: SchemaElement[] = [];
  let rowCount = -1;
  cursor.struct((field) => {
    if (field === 2) schema = readSchema(cursor, (columnCount) => checkRoom?.(length, columnCount));
    if (field === 3) rowCount = cursor.integer();
    if (field === 4) cursor.list(() => groups.push(new RowGroup(cursor)));
    if (field === 5) cursor.list(() => readKeyValue(cursor, metadata));
  });
  return { schema, rowCount, groups, metadata };
}
