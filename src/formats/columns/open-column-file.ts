import { isArrow } from '../arrow/format.js';
import { isParquet } from '../parquet/format.js';
import { withFileSync } from '../shared/positioned-file.js';
import type { ColumnFile, RoomCheck } from './column-file.js';

/** The one way into Parquet and Arrow, for genotypes, traits and results. Undefined for a file that is neither. */
export async function openColumnFile(path: string, checkRoom?: RoomCheck): Promise<ColumnFile | undefined> {
  const head = withFileSync(path, (file) => file.readUpTo(0, 24));
  if (isParquet(head)) return (await import('../parquet/file.js')).openParquet(path, checkRoom);
  return isArrow(head) ? (await import('../arrow/file.js')).openArrow(path, checkRoom) : undefined;
}
