// The numbers of types and fields are those of Arrow's Schema.fbs.
import { type ColumnKind, ensure, ensureSupported } from '../columns/column-file.js';
import type { FlatTable } from './flatbuffer.js';

/** Each type's name, and the buffers that one of its arrays has before its children's. */
const TYPES = [
  ['none', 0],
  ['null', 0],
  ['int', 2],
  ['float', 2],
  ['binary', 3],
  ['utf8', 3],
  ['bool', 2],
  ['decimal', 2],
  ['date', 2],
  ['time', 2],
  ['timestamp', 2],
  ['interval', 2],
  ['list', 2],
  ['struct', 1],
  ['union', 1],
  ['fixedBinary', 2],
  ['fixedList', 1],
  ['map', 2],
  ['duration', 2],
  ['largeBinary', 3],
  ['largeUtf8', 3],
  ['largeList', 2],
  ['runEnds', 0],
  ['binaryView', 2],
  ['utf8View', 2],
  ['listView', 3],
  ['largeListView', 3],
] as const;

export type TypeName = (typeof TYPES)[number][0];

export interface ArrowField {
  readonly name: string;
  readonly type: TypeName;
  readonly bufferCount: number;
  /** The bytes of a number or a fixed binary, or the items of a fixed list. */
  readonly width: number;
  readonly isSigned?: boolean;
  readonly scale?: number;
  /** For a date or a timestamp, how many of its units make a millisecond. */
  readonly perMillisecond?: number;
  readonly children: readonly ArrowField[];
  /** Present where the field's own values are indexes. */
  readonly dictionary?: { readonly id: number; readonly values: ArrowField };
}

export interface ArrowSchema {
  readonly fields: readonly ArrowField[];
  readonly metadata: ReadonlyMap<string, string>;
}

const DEEPEST = 32;

function describeType(type: TypeName, details: FlatTable | undefined): Partial<ArrowField> {
  if (type === 'int') return { width: (details?.integer(0, 4) ?? 32) / 8, isSigned: details?.integer(1, 1) !== 0 };
  if (!details) return {};
  if (type === 'date')
    return details.integer(0, 2, 1) === 0
      ? { width: 4, perMillisecond: 1 / 86_400_000 }
      : { width: 8, perMillisecond: 1 };
  if (type === 'timestamp') return { width: 8, perMillisecond: 1000 ** (details.integer(0, 2) - 1) };
  if (type === 'time') return { width: details.integer(1, 4, 32) / 8 };
  if (type === 'duration') return { width: 8 };
  if (type === 'float') return { width: 2 << details.integer(0, 2) };
  if (type === 'decimal') return { width: details.integer(2, 4, 128) / 8, scale: details.integer(1, 4) };
  if (type === 'union') return { bufferCount: 1 + details.integer(0, 2) };
  return type === 'fixedBinary' || type === 'fixedList' ? { width: details.integer(0, 4) } : {};
}

/** `byteCount` bounds the number of fields, which damaged offsets could otherwise repeat without end. */
export function readSchema(schema: FlatTable | undefined, byteCount: number): ArrowSchema {
  ensure(schema, 'it has no schema');
  ensureSupported(schema.integer(0, 2) === 0, 'its numbers are big-endian');
  let fieldCount = 0;
  const readField = (table: FlatTable, depth: number): ArrowField => {
    ensure(depth < DEEPEST && ++fieldCount < byteCount, 'its fields are nested too deeply');
    const known = TYPES[table.integer(2, 1)];
    ensureSupported(known, 'a column has an unknown type');
    const [type, bufferCount] = known;
    const name = table.text(0);
    const children = table.tables(5).map((child) => readField(child, depth + 1));
    const values = { name, type, bufferCount, width: 0, children, ...describeType(type, table.table(3)) };
    const encoding = table.table(4);
    if (!encoding) return values;
    const dictionary = { id: encoding.integer(0, 8), values };
    const indexes = describeType('int', encoding.table(1));
    return { name, type: 'int', bufferCount: 2, width: 0, children: [], dictionary, ...indexes };
  };
  return {
    fields: schema.tables(1).map((table) => readField(table, 0)),
    metadata: new Map(schema.tables(2).map((entry) => [entry.text(0), entry.text(1)])),
  };
}

/** As much of a field as decides its kind. */
export interface FieldType {
  readonly type: TypeName;
  readonly children: readonly FieldType[];
  readonly dictionary?: { readonly values: FieldType };
}

export function typeName(id: number): TypeName {
  return TYPES[id]?.[0] ?? 'none';
}

export function kindOf({ type, children, dictionary }: FieldType): ColumnKind {
  if (dictionary) return kindOf(dictionary.values);
  if (type === 'runEnds' && children.length === 2) return kindOf(children[1]);
  if (/^(date|time|timestamp)$/.test(type)) return 'label';
  if (/^(null|int|float|bool|decimal|duration)$/.test(type)) return 'number';
  if (/utf8/i.test(type)) return 'text';
  if (/binary/i.test(type)) return 'binary';
  return /list(View)?$/i.test(type) && children.length === 1 && kindOf(children[0]) === 'number' ? 'list' : 'other';
}
