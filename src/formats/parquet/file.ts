import type { SchemaTree } from 'hyparquet';
import { parquetSchema } from 'hyparquet/src/metadata.js';
import { loadCodecs } from '../columns/codecs.js';
import { asDamage, type ColumnFile, ensure, type RoomCheck, type RowRun } from '../columns/column-file.js';
import { withFileSync } from '../shared/positioned-file.js';
import { type ParquetColumn, readCells } from './column.js';
import { readFooter } from './footer.js';
import { type ColumnChunk, readPages } from './pages.js';
import { kindOf } from './values.js';

const LENGTH_BYTES = 4;

function countLeaves(node: SchemaTree): number {
  return node.children.reduce((sum, child) => sum + countLeaves(child), 0) || 1;
}

function describeColumn(top: SchemaTree, leaf: number): ParquetColumn {
  const path = [top];
  while (path[path.length - 1].children.length === 1) path.push(path[path.length - 1].children[0]);
  const { element } = path[path.length - 1];
  const levels = path.map((node) => node.element.repetition_type).filter((type) => type !== 'REQUIRED');
  const itemLevel = levels.indexOf('REPEATED') + 1;
  const isList = kindOf(element) === 'number' && !levels.includes('REPEATED', itemLevel);
  const kind = itemLevel === 0 ? (path.length === 1 ? kindOf(element) : 'other') : isList ? 'list' : 'other';
  return { name: top.element.name, kind, leaf, element, valueLevel: levels.length, itemLevel };
}

function locateRows(path: string, chunk: ColumnChunk, column: ParquetColumn, size?: number): RowRun[] | undefined {
  const { type, type_length } = column.element;
  const fits =
    size === undefined
      ? type === 'BYTE_ARRAY' && column.valueLevel === 0
      : type === 'FIXED_LEN_BYTE_ARRAY' && type_length === size;
  if (chunk.codec !== 'UNCOMPRESSED' || !fits) return undefined;
  const runs: RowRun[] = [];
  for (const { header, start, valueCount, read } of readPages(path, chunk)) {
    const { data_page_header: first, data_page_header_v2: second } = header;
    if ((first ?? second)?.encoding !== 'PLAIN') return undefined;
    if (size === undefined) {
      runs.push({ offset: start, rowCount: valueCount, prefixBytes: LENGTH_BYTES });
      continue;
    }
    const firstLevels = first && column.valueLevel > 0 ? 4 + read(4).readUInt32LE(0) : 0;
    const levelBytes = second?.definition_levels_byte_length ?? firstLevels;
    if (levelBytes + valueCount * size !== header.compressed_page_size) return undefined;
    // Rows that are read in place never pass through `read` again.
    if (header.crc !== undefined) read();
    runs.push({ offset: start + levelBytes, rowCount: valueCount });
  }
  return runs;
}

function readLayout(path: string, checkRoom?: RoomCheck) {
  const footer = withFileSync(path, (file) => readFooter(file, checkRoom));
  let leafCount = 0;
  const columns = parquetSchema(footer).children.map((top) => {
    ensure(typeof top.element.name === 'string', 'a column has no name');
    const column = describeColumn(top, leafCount);
    leafCount += countLeaves(top);
    return column;
  });
  const { groups, metadata } = footer;
  const groupRows = groups.map((group) => group.rowCount);
  const codecs = new Set<string>();
  for (const group of groups) {
    ensure(group.rowCount >= 0 && group.leafCount === leafCount, 'a row group does not fit the schema');
    for (const { leaf, kind } of columns) {
      const { valueCount, codec } = group.chunk(leaf);
      ensure(kind === 'list' || kind === 'other' || valueCount === group.rowCount, 'its counts of rows disagree');
      codecs.add(codec);
    }
  }
  ensure(groupRows.reduce((sum, rows) => sum + rows, 0) === footer.rowCount, 'its counts of rows disagree');
  return { columns, groupRows, groups, metadata, codecs };
}

export async function openParquet(path: string, checkRoom?: RoomCheck): Promise<ColumnFile> {
  let layout: ReturnType<typeof readLayout>;
  try {
    layout = readLayout(path, checkRoom);
  } catch (error) {
    throw asDamage(path, 'the Parquet footer', error);
  }
  const { columns, groupRows, groups, metadata } = layout;
  await loadCodecs(layout.codecs);
  return {
    name: path,
    format: 'parquet',
    columns,
    metadata,
    groupRows,
    *cells(group, index, asWritten) {
      const column = columns[index];
      try {
        let rows = 0;
        for (const piece of readCells(path, groups[group].chunk(column.leaf), column, asWritten)) {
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
        const runs = groups.map((group) => locateRows(path, group.chunk(column.leaf), column, size));
        return runs.every((found) => found !== undefined) ? runs.flat() : undefined;
      } catch (error) {
        throw asDamage(path, `the column "${column.name}"`, error);
      }
    },
  };
}
