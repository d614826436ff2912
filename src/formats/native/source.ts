import { resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { rowBytes } from '../../genotypes/matrix.js';
import type { GenotypeSource } from '../../genotypes/source.js';
import { type ColumnFile, countRows, cursor, eachCell, type RowRun } from '../columns/column-file.js';
import type { Roles } from '../columns/shape.js';
import { readVariantRows } from '../columns/variant-rows.js';
import type { OpenOptions } from '../format.js';
import { deferredAccess } from '../shared/deferred-source.js';
import { checkVariantCount } from '../shared/limits.js';
import { Spill } from '../staging/spill.js';
import { withStage } from '../staging/staged-source.js';
import { finishInTurns, type Work } from '../staging/work.js';
import type { NativeLocation } from './decode.js';
import type { RecordLocation } from './decode-records.js';
import { type NativeHeader, rowKindOf } from './header.js';

interface NativeTable {
  readonly file: ColumnFile;
  readonly roles: Roles;
  /** That of `genotypes`. */
  readonly column: number;
  readonly header: NativeHeader;
}

function* eachOffset(runs: readonly RowRun[], nextSize: () => number): Generator<number> {
  for (const { offset, rowCount, prefixBytes = 0 } of runs) {
    for (let row = 0, at = offset + prefixBytes; row < rowCount; row++, at += nextSize() + prefixBytes) yield at;
  }
}

/** Decoding needs only a byte offset, and nothing of Arrow or Parquet. */
function sourceAt(
  { file, roles, header }: NativeTable,
  [decoder, location]: ['native', NativeLocation] | ['records', RecordLocation],
  offsets: (file: ColumnFile) => Iterator<number>,
): GenotypeSource {
  const { samples, encoding, countsAlleles, sexes } = header;
  // Without the metadata, whose sample IDs would be kept for as long as the source.
  const columns = { ...file, metadata: new Map() };
  const access = deferredAccess(decoder, location, async function* ({ chunkSize }) {
    yield* readVariantRows(columns, roles, chunkSize, offsets(columns));
  });
  return {
    name: file.name,
    format: file.format,
    samples,
    encoding,
    countsAlleles,
    variantCount: countRows(file),
    sexes: async () => sexes,
    ...access,
  };
}

function* copyRecords({ file, column }: NativeTable, sizeColumn: number, spill: Spill): Work {
  const nextSize = cursor(file, sizeColumn);
  let row = 0;
  for (const cell of eachCell(file, column)) {
    row++;
    if (!(cell instanceof Uint8Array) || cell.length !== nextSize()) {
      throw new InputError(
        `${file.name}, row ${row}: "bytes" is not the length of "genotypes". Keep both as they were written.`,
      );
    }
    spill.append(cell);
    yield;
  }
}

async function openRecords(table: NativeTable, options: OpenOptions): Promise<GenotypeSource> {
  const { file, column, header } = table;
  const sizeColumn = file.columns.findIndex(({ name, kind }) => name === 'bytes' && kind === 'number');
  if (sizeColumn < 0) {
    throw new InputError(
      `${file.name}: the column "bytes" is absent. Keep it, or add it as the length of "genotypes".`,
    );
  }
  const recordsIn = (path: string, runs: readonly RowRun[]): GenotypeSource => {
    const location = { path, ...rowKindOf(header), prefixBytes: runs[0]?.prefixBytes ?? 0 };
    return sourceAt(table, ['records', location], (columns) =>
      eachOffset(runs, cursor(columns, sizeColumn) as () => number),
    );
  };
  const runs = file.locate?.(column);
  if (runs) return recordsIn(resolve(file.name), runs);
  return withStage(options, async (stage) => {
    const spill = new Spill(stage);
    await finishInTurns(copyRecords(table, sizeColumn, spill));
    return {
      ...recordsIn(spill.toFile(), [{ offset: 0, rowCount: countRows(file) }]),
      close: async () => stage.remove(),
    };
  });
}

/** Undefined for a file of version 1 whose rows cannot be read where they lie. */
export async function openNative(table: NativeTable, options: OpenOptions): Promise<GenotypeSource | undefined> {
  const { file, column, header } = table;
  checkVariantCount(file.name, countRows(file));

  if (header.version > 1) return openRecords(table, options);
  const size = rowBytes(header.encoding, header.samples.iid.length);
  const runs = file.locate?.(column, size);
  const location = { path: resolve(file.name), ...rowKindOf(header) };
  return runs && sourceAt(table, ['native', location], () => eachOffset(runs, () => size));
}
