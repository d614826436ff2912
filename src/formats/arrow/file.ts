// apache-arrow reads every column of a batch to give one, trusts a file's counts, and takes 0.3 s to import. So files
// are read here, a range of one column at a time.
import { loadCodecs } from '../columns/codecs.js';
import { asDamage, type Cell, type ColumnFile, ensure, type RoomCheck, type RowRun } from '../columns/column-file.js';
import { withFileSync } from '../shared/positioned-file.js';
import { ArrowArray } from './array.js';
import { type ArrowLayout, type BatchLayout, type Dictionaries, readLayout } from './messages.js';
import { FIRST_PLACE, type Place, placeAfter } from './places.js';
import { type ArrowField, kindOf } from './schema.js';

const PIECE_BYTES = 2 ** 16;

function placeColumns(fields: readonly ArrowField[], batch: BatchLayout): Place[] {
  const places = [FIRST_PLACE];
  for (const [column, field] of fields.entries()) {
    ensure(batch.nodes[2 * places[column].node] === batch.rowCount, 'its counts of rows disagree');
    places.push(placeAfter(field, places[column], batch));
  }
  return places;
}

export async function openArrow(path: string, checkRoom?: RoomCheck): Promise<ColumnFile> {
  let layout: ArrowLayout;
  let places: Place[][];
  try {
    layout = withFileSync(path, (file) => readLayout(file, checkRoom));
    places = layout.batches.map((batch) => placeColumns(layout.fields, batch.layout));
  } catch (error) {
    throw asDamage(path, 'the Arrow metadata', error);
  }
  const { fields, metadata, batches } = layout;
  await loadCodecs(
    batches.flatMap((batch) => [batch.layout, ...[...batch.dictionaries.values()].flat()].map(({ codec }) => codec)),
  );
  const caches = [0, 1].map(() => new Map<readonly BatchLayout[], Cell[]>());

  const readDictionary = (dictionaries: Dictionaries, { dictionary }: ArrowField, asWritten: boolean): Cell[] => {
    const decoded = caches[Number(asWritten)];
    const parts = dictionary && dictionaries.get(dictionary.id);
    ensure(dictionary && parts, 'its dictionary is absent');
    const readPart = (part: BatchLayout): Cell[] => {
      const array = new ArrowArray(path, dictionary.values, part, FIRST_PLACE, () => [], asWritten);
      ensure(array.length === part.rowCount, "its dictionary's counts of rows disagree");
      return Array.from(array.read(0, array.length));
    };
    const cells = decoded.get(parts) ?? parts.flatMap(readPart);
    decoded.set(parts, cells);
    return cells;
  };

  const arrayOf = (group: number, column: number, asWritten = false): ArrowArray => {
    const { layout: batch, dictionaries } = batches[group];
    const dictionaryOf = (field: ArrowField): Cell[] => readDictionary(dictionaries, field, asWritten);
    return new ArrowArray(path, fields[column], batch, places[group][column], dictionaryOf, asWritten);
  };

  return {
    name: path,
    format: 'arrow',
    columns: fields.map((field) => ({ name: field.name, kind: kindOf(field) })),
    metadata,
    groupRows: batches.map((batch) => batch.layout.rowCount),
    doubt: layout.isOpenEnded
      ? `${path}: this Arrow stream has no closing mark, so it may be cut off between two batches. Check its number of rows.`
      : undefined,
    *cells(group, column, asWritten) {
      try {
        const array = arrayOf(group, column, asWritten);
        const step = Math.ceil(PIECE_BYTES / Math.max(array.rowBytes() || 0, 8));
        for (let row = 0; row < array.length; row += step) yield array.read(row, Math.min(row + step, array.length));
      } catch (error) {
        throw asDamage(path, `the column "${fields[column].name}" of batch ${group + 1}`, error);
      }
    },
    locate(column, size) {
      const { type, width } = fields[column];
      if (size === undefined ? !/^(binary|largeBinary)$/.test(type) : type !== 'fixedBinary' || width !== size)
        return undefined;
      const runs: RowRun[] = [];
      try {
        for (const [group, { layout: batch }] of batches.entries()) {
          const array = arrayOf(group, column);
          if (batch.codec || array.nullCount !== 0) return undefined;
          if (array.length === 0) continue;
          const { offset, length } = array.region(size === undefined ? 2 : 1);
          ensure(length >= array.length * (size ?? 0), `batch ${group + 1} is too short`);
          runs.push({ offset: offset + array.offsets(0, 0)[0], rowCount: array.length });
        }
      } catch (error) {
        throw asDamage(path, `the column "${fields[column].name}"`, error);
      }
      return runs;
    },
  };
}
