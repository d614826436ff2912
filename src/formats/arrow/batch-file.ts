import type { Cell, ColumnFile } from '../columns/column-file.js';
import { type FieldType, kindOf, typeName } from './schema.js';

interface ArrowType {
  readonly typeId: number;
  readonly children?: readonly { readonly type: ArrowType }[] | null;
  readonly dictionary?: ArrowType;
  readonly scale?: number;
}

/** What we use of an Arrow `Table` or `RecordBatch`, so that any version of apache-arrow will do. */
export interface ArrowData {
  readonly numRows: number;
  readonly schema: {
    readonly fields: readonly { readonly name: string; readonly type: ArrowType }[];
    readonly metadata: ReadonlyMap<string, string>;
  };
  getChildAt(index: number): Iterable<unknown> | null;
}

function describe({ typeId, children, dictionary }: ArrowType): FieldType {
  return {
    type: typeName(typeId),
    children: children?.map((child) => describe(child.type)) ?? [],
    dictionary: dictionary && { values: describe(dictionary) },
  };
}

function toNumbers(values: Iterable<unknown>, type: ArrowType): Float64Array {
  const { scale } = type.dictionary ?? type;
  const numbers: number[] = [];
  for (const value of values) {
    // A decimal comes as its digits, without the point.
    numbers.push(value === null ? Number.NaN : Number(scale === undefined ? value : `${value}e${-scale}`));
  }
  return new Float64Array(numbers);
}

export function batchFile(name: string, data: ArrowData): ColumnFile {
  const { fields, metadata } = data.schema;
  const columns = fields.map((field) => ({ name: field.name, kind: kindOf(describe(field.type)) }));
  return {
    name,
    format: 'arrow',
    columns,
    metadata,
    groupRows: [data.numRows],
    *cells(_, column) {
      const values = data.getChildAt(column) ?? [];
      const { type } = fields[column];
      const itemType = type.children?.[0]?.type ?? type;
      if (columns[column].kind === 'number') yield toNumbers(values, type);
      else if (columns[column].kind !== 'list') yield [...values] as Cell[];
      else for (const list of values) yield [toNumbers((list ?? []) as Iterable<unknown>, itemType)];
    },
  };
}
