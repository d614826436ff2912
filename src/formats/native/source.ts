import { resolve } from 'node:path';
import { rowBytes } from '../../genotypes/matrix.js';
import type { GenotypeSource } from '../../genotypes/source.js';
import { type ColumnFile, countRows, type RowRun } from '../columns/column-file.js';
import type { Roles } from '../columns/shape.js';
import { readVariantRows } from '../columns/variant-rows.js';
import { deferredAccess } from '../shared/deferred-source.js';
import { checkVariantCount } from '../shared/limits.js';
import type { NativeLocation } from './decode.js';
import type { NativeHeader } from './header.js';

function* eachOffset(runs: readonly RowRun[], size: number): Generator<number> {
  for (const { offset, rowCount } of runs) for (let row = 0; row < rowCount; row++) yield offset + row * size;
}

/**
 * A native file whose genotypes can be read where they lie, as in every file that we write. Decoding then needs only a
 * byte offset, and nothing of Arrow or Parquet.
 */
export function openInPlace(
  file: ColumnFile,
  roles: Roles,
  column: number,
  header: NativeHeader,
): GenotypeSource | undefined {
  const { encoding, countsAlleles } = header;
  const sampleCount = header.samples.iid.length;
  const size = rowBytes(encoding, sampleCount);
  const variantCount = countRows(file);
  checkVariantCount(file.name, variantCount);
  const runs = file.locate?.(column, size);
  if (!runs) return undefined;
  const location: NativeLocation = { path: resolve(file.name), encoding, sampleCount, countsAlleles };
  // Without the metadata, whose sample IDs would be kept for as long as the source.
  const columns = { ...file, metadata: new Map() };
  const access = deferredAccess('native', location, async function* ({ chunkSize }) {
    yield* readVariantRows(columns, roles, chunkSize, eachOffset(runs, size));
  });
  return { name: file.name, format: file.format, ...header, variantCount, ...access };
}
