import type { FileMetaData, RowGroup, SchemaTree } from 'hyparquet';
import { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
import { asDamage, type ColumnFile, ensure, type RowRun } from '../columns/column-file.js';
import { damaged, type PositionedFile, withFileSync } from '../shared/positioned-file.js';
import { type ParquetColumn, readCells } from './column.js';
import { type ColumnChunk, readPages } from './pages.js';
import { measureStruct } from './thrift.js';
import { kindOf } from './values.js';

const TRAILER_BYTES = 8;

function readFooter(file: PositionedFile): FileMetaData {
  const trailer = file.readUpTo(Math.max(4, file.size - TRAILER_BYTES), TRAILER_BYTES);
  if (trailer.toString('latin1', 4) !== 'PAR1') {
    throw damaged(file.path, `it ends at byte ${file.size} without a Parquet footer`);
  }
  const length = trailer.readUInt32LE(0) + TRAILER_BYTES;
  const footer = file.read(file.size - length, length, 'the footer');
  ensure(measureStruct(footer) !== undefined, 'it has no end');
  return parquetMetadata(footer, { geoparquet: false });
}

function countLeaves(node: SchemaTree): number {
  return node.children.reduce((sum, child) => sum + countLeaves(child), 0) || 1;
}

function describeColumn(top: SchemaTree, leaf: number): ParquetColumn {
  const path = [top];
  while (path[path.length - 1].children.length === 1) path.push(path[path.length - 1].children[0]);
  const { element } = path[path.length - 1];
  const levels = path.map((node) => node.element.repetition_type).filter((type) => type !== 'REQUIRED');
  const itemLevel = levels.indexOf('REPEATED') + 1;
  const column = { name: top.element.name, leaf, element, valueLevel: levels.length, itemLevel };
  if (itemLevel === 0) return { ...column, kind: path.length === 1 ? kindOf(element) : 'other' };
  const isList = kindOf(element) === 'number' && !levels.includes('REPEATED', itemLevel);
  return { ...column, kind: isList ? 'list' : 'other' };
}

function describeChunks(group: RowGroup): ColumnChunk[] {
  return group.columns.map(({ meta_data: chunk, file_path }) => {
    ensure(chunk && !file_path, 'a column is encrypted or in another file');
    const offsets = [chunk.dictionary_page_offset, chunk.data_page_offset].map(Number).filter((offset) => offset > 0);
    return {
      start: Math.min(...offsets),
      storedBytes: Number(chunk.total_compressed_size),
      plainBytes: Number(chunk.total_uncompressed_size),
      valueCount: Number(chunk.num_values),
      codec: chunk.codec,
    };
  });
}

function locateRows(path: string, chunk: ColumnChunk, column: ParquetColumn, size: number): RowRun[] | undefined {
  const { type, type_length } = column.element;
  if (chunk.codec !== 'UNCOMPRESSED' || type !== 'FIXED_LEN_BYTE_ARRAY' || type_length !== size) return undefined;
  const runs: RowRun[] = [];
  for (const { header, start, valueCount, read } of readPages(path, chunk)) {
    const { data_page_header: first, data_page_header_v2: second } = header;
    if ((first ?? second)?.encoding !== 'PLAIN') return undefined;
    const firstLevels = first && column.valueLevel > 0 ? 4 + read(4).readUInt32LE(0) : 0;
    const levelBytes = second?.definition_levels_byte_length ?? firstLevels;
    if (levelBytes + valueCount * size !== header.compressed_page_size) return undefined;
    runs.push({ offset: start + levelBytes, rowCount: valueCount });
  }
  return runs;
}

/** What is kept of the footer, whose parsed form is many times larger. */
function readLayout(path: string) {
  const footer = withFileSync(path, readFooter);
  let leafCount = 0;
  const columns = parquetSchema(footer).children.map((top) => {
    ensure(typeof top.element.name === 'string', 'a column has no name');
    const column = describeColumn(top, leafCount);
    leafCount += countLeaves(top);
    return column;
  });
  const groupRows = footer.row_groups.map((group) => Number(group.num_rows));
  const chunks = footer.row_groups.map(describeChunks);
  const isSound = (rows: number, group: number): boolean =>
    rows >= 0 &&
    chunks[group].length === leafCount &&
    columns.every(({ leaf, kind }) => kind === 'list' || kind === 'other' || chunks[group][leaf].valueCount === rows);
  const total = groupRows.reduce((sum, rows) => sum + rows, 0);
  ensure(groupRows.every(isSound) && total === Number(footer.num_rows), 'its counts of rows disagree');
  const metadata = new Map(footer.key_value_metadata?.map(({ key, value }) => [key, value ?? '']));
  return { columns, groupRows, chunks, metadata };
}

export function openParquet(path: string): ColumnFile {
  let layout: ReturnType<typeof readLayout>;
  try {
    layout = readLayout(path);
  } catch (error) {
    throw asDamage(path, 'the Parquet footer', error);
  }
  const { columns, groupRows, chunks, metadata } = layout;
  return {
    name: path,
    format: 'parquet',
    columns,
    metadata,
    groupRows,
    *cells(group, index) {
      const column = columns[index];
      try {
        let rows = 0;
        for (const piece of readCells(path, chunks[group][column.leaf], column)) {
          rows += piece.length;
          ensure(rows <= groupRows[group], 'it has too many rows');
          yield piece;
        }
        ensure(rows === groupRows[group], 'it has too few rows');
      } catch (error) {
        throw asDamage(path, `the column "${column.name}" of row group ${group + 1}`, error);
      }
    },
    locate(index, size) {
      const column = columns[index];
      try {
        const runs = chunks.map((group) => locateRows(path, group[column.leaf], column, size));
        return runs.every((found) => found !== undefined) ? runs.flat() : undefined;
      } catch (error) {
        throw asDamage(path, `the column "${column.name}"`, error);
      }
    },
  };
}
