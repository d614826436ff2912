import { InputError } from '../errors.js';
import { withFile } from '../formats/shared/positioned-file.js';
import { isDevice } from '../resources/whole-file.js';
import type { StoredTable } from './formats/encoder.js';
import { readBinary } from './formats/read-binary.js';
import { readText } from './formats/read-text.js';
import type { Column } from './table.js';

/**
 * Opens a table of results, splits or variants in any format that we write, recognised by its content. `known` gives
 * the types of columns that cannot be told by name; without it they are text.
 *
 * @example
 * const { rows } = await readResults('genes.parquet');
 * for await (const row of rows) console.log(row.set, row.mlog10p_dc);
 */
export async function readResults(path: string, known: readonly Column[] = []): Promise<StoredTable> {
  if (path === '-' || isDevice(path))
    throw new InputError(`${path}: results cannot be read from a pipe or a device. Save them as a file first.`);
  const start = await withFile(path, (file) => file.readUpTo(0, 6).toString('latin1'));
  if (start.startsWith('PAR1'))
    return readBinary(await (await import('../formats/parquet/file.js')).openParquet(path), known);
  if (start === 'ARROW1' || start.startsWith('\xff\xff\xff\xff'))
    return readBinary(await (await import('../formats/arrow/file.js')).openArrow(path), known);
  return readText(path, known);
}
