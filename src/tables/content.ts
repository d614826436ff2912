import { InputError } from '../errors.js';
import { isArrow } from '../formats/arrow/format.js';
import { isParquet } from '../formats/parquet/format.js';
import { type Bytes, discard, peek, readBytes } from './bytes.js';
import type { Row } from './cells.js';
import type { Table } from './table.js';
import { openText, type TextFile } from './text-rows.js';
import { workbookSheets } from './typed-rows.js';

export type Content = { readonly text: TextFile } | { readonly sheets: readonly Row[][] } | { readonly table: Table };

/** Opens a file of rows as what its first bytes say it is, and closes it when `use` ends. */
export async function withContent<T>(path: string, use: (content: Content) => Promise<T>): Promise<T> {
  const { head, bytes } = await peek(readBytes(path), 24);
  try {
    if (!isParquet(head) && !isArrow(head)) return await use(await recognise(head, bytes, path));
    const { withColumnTable } = await import('../formats/columns/column-table.js');
    return await withColumnTable(path, bytes, (table) => use({ table }));
  } finally {
    await discard(bytes);
  }
}

async function recognise(head: Buffer, bytes: Bytes, path: string): Promise<Content> {
  const start = head.toString('latin1', 0, 8);

  if (start.startsWith('PK\x03\x04')) return { sheets: await workbookSheets(bytes, path) };
  if (start.startsWith('\xd0\xcf\x11\xe0')) {
    throw new InputError(`${path}: this is an old or encrypted Excel file. Save it as xlsx or CSV.`);
  }
  return { text: await openText(bytes, path) };
}
