// hyparquet-writer's own pages have no checksum, and are of a version that older readers cannot decompress. These are
// the plainest that Parquet has: version 1, PLAIN, and one to a column of a row group.
import { ByteWriter, type SchemaElement } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { writePlain } from 'hyparquet-writer/src/plain.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { crc32 } from '../../checksums/crc32.js';

type RowGroup = Parameters<typeof writeMetadata>[1]['row_groups'][number];
type ColumnChunk = RowGroup['columns'][number];
type Values = readonly (string | number | bigint | null)[];

const MAGIC = Buffer.from('PAR1');

/** `values` has a null where a value is missing. `plain` is already encoded, has no nulls, and is stored as it is. */
export type FlatColumn = { readonly values: Values } | { readonly plain: Uint8Array };

type Statistics = NonNullable<ColumnChunk['meta_data']>['statistics'];

function encodeValues({ type = 'INT32', type_length, repetition_type }: SchemaElement, values: Values): Uint8Array {
  const writer = new ByteWriter();
  if (repetition_type === 'OPTIONAL') {
    const levels = new ByteWriter();
    writeRleBitPackedHybrid(
      levels,
      Array.from(values, (value) => Number(value !== null)),
      1,
    );
    writer.appendUint32(levels.offset);
    writer.appendBytes(levels.getBytes());
  }
  const present = values.filter((value) => value !== null);
  writePlain(
    writer,
    present.map((value) => (typeof value === 'string' ? Buffer.from(value) : value)),
    type,
    type_length,
  );
  return writer.getBytes();
}

/** Lets a query engine skip row groups. Beyond ASCII, JavaScript orders texts otherwise than Parquet does. */
function statisticsOf(values: Values): Statistics {
  const present = values.filter((value) => value !== null);
  const null_count = BigInt(values.length - present.length);
  const isUnordered = (value: unknown): boolean =>
    typeof value === 'string' ? !/^[ -~]{0,64}$/.test(value) : Number.isNaN(value);
  if (present.length === 0 || present.some(isUnordered)) return { null_count };
  let [min_value, max_value] = [present[0], present[0]];
  for (const value of present) {
    if (value < min_value) min_value = value;
    else if (value > max_value) max_value = value;
  }
  return { null_count, min_value: min_value === 0 ? -0 : min_value, max_value: max_value === 0 ? 0 : max_value };
}

/** Gives the bytes of a Parquet file without nested columns, a row group at a time. */
export class FlatParquetWriter {
  private offset = 0;
  private readonly groups: RowGroup[] = [];

  constructor(private readonly columns: readonly SchemaElement[]) {}

  /** A `plain` column comes out as a piece of its own, uncopied. */
  rowGroup(rowCount: number, data: readonly FlatColumn[]): Uint8Array[] {
    const pieces = this.start();
    if (rowCount === 0) return pieces;
    let plainBytes = 0;
    const columns = this.columns.map((element, at): ColumnChunk => {
      const column = data[at];
      const plain = 'plain' in column ? column.plain : encodeValues(element, column.values);
      const stored = 'plain' in column ? plain : snappyCompress(plain);
      const header = new ByteWriter();
      writePageHeader(header, {
        type: 'DATA_PAGE',
        uncompressed_page_size: plain.length,
        compressed_page_size: stored.length,
        crc: crc32(stored) | 0,
        data_page_header: {
          num_values: rowCount,
          encoding: 'PLAIN',
          definition_level_encoding: 'RLE',
          repetition_level_encoding: 'RLE',
        },
      });
      const start = BigInt(this.offset);
      pieces.push(header.getBytes(), stored);
      this.offset += header.offset + stored.length;
      plainBytes += header.offset + plain.length;
      return {
        file_offset: start,
        meta_data: {
          type: element.type ?? 'INT32',
          encodings: ['PLAIN', 'RLE'],
          path_in_schema: [element.name],
          codec: 'plain' in column ? 'UNCOMPRESSED' : 'SNAPPY',
          num_values: BigInt(rowCount),
          total_uncompressed_size: BigInt(header.offset + plain.length),
          total_compressed_size: BigInt(header.offset + stored.length),
          data_page_offset: start,
          statistics: 'values' in column ? statisticsOf(column.values) : undefined,
        },
      };
    });
    this.groups.push({ columns, total_byte_size: BigInt(plainBytes), num_rows: BigInt(rowCount) });
    return pieces;
  }

  /** The last piece is the footer, to the end of the file. */
  end(metadata: Readonly<Record<string, string>>): Uint8Array[] {
    const footer = new ByteWriter();
    writeMetadata(footer, {
      version: 1,
      created_by: 'cauchyflow',
      schema: [{ name: 'root', num_children: this.columns.length }, ...this.columns],
      num_rows: this.groups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.groups,
      key_value_metadata: Object.entries(metadata).map(([key, value]) => ({ key, value })),
      metadata_length: 0,
    });
    footer.appendBytes(MAGIC);
    return [...this.start(), footer.getBytes()];
  }

  private start(): Uint8Array[] {
    if (this.offset > 0) return [];
    this.offset = MAGIC.length;
    return [MAGIC];
  }
}
