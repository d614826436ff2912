import { InputError } from '../errors.js';
import { type Bytes, discard, peek, readBytes } from './bytes.js';
import type { Row } from './cells.js';
import type { Table } from './table.js';
import { openText, type TextFile } from './text-rows.js';
import { arrowFileTable, parquetTable, workbookSheets } from './typed-rows.js';

export type Content = { readonly text: TextFile } | { readonly sheets: readonly Row[][] } | { readonly table: Table };

/** Opens a file of rows as what its first bytes say it is, and closes it when `use` ends. */
export async function withContent<T>(path: string, use: (content: Content) => Promise<T>): Promise<T> {
  const { head, bytes } = await peek(readBytes(path), 8);
  try {
    return await use(await recognise(head, bytes, path));
  } finally {
    await discard(bytes);
  }
}

async function recognise(head: Buffer, bytes: Bytes, path: string): Promise<Content> {
  const start = head.toString('latin1', 0, 8);
  // A Parquet file's first page starts with 0x15. Text may start with PAR1 too: it is a region of X, and a gene.
  if (start.startsWith('PAR1\x15')) return { table: await parquetTable(path) };
  if (start.startsWith('ARROW1\0')) return { table: await arrowFileTable(bytes, path) };
  if (start.startsWith('PK\x03\x04')) return { sheets: await workbookSheets(bytes, path) };
  if (start.startsWith('\xd0\xcf\x11\xe0')) {
    throw new InputError(`${path}: this is an old or encrypted Excel file. Save it as xlsx or CSV.`);
  }
  return { text: await openText(bytes, path) };
}
