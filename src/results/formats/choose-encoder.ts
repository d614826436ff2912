import { extname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { InputError } from '../../errors.js';
import type { Column } from '../table.js';
import type { TableEncoder } from './encoder.js';
import { delimitedEncoder, jsonLinesEncoder } from './write-text.js';

type MakeEncoder = (columns: readonly Column[]) => TableEncoder | Promise<TableEncoder>;

const tsv: MakeEncoder = (columns) => delimitedEncoder(columns, '\t');

const TEXT: Partial<Record<string, MakeEncoder>> = {
  '': tsv,
  '.tsv': tsv,
  '.txt': tsv,
  '.csv': (columns) => delimitedEncoder(columns, ','),
  '.jsonl': jsonLinesEncoder,
};

const BINARY: Partial<Record<string, MakeEncoder>> = {
  '.parquet': async (columns) => (await import('./write-parquet.js')).parquetEncoder(columns),
  '.arrow': async (columns) => (await import('./write-arrow.js')).arrowEncoder(columns),
};

export const isBinaryTable = (path = ''): boolean => extname(path.toLowerCase()) in BINARY;

/** Each batch is a gzip member of its own, as in bgzip's files. */
const gzipped =
  (make: MakeEncoder): MakeEncoder =>
  async (columns) => {
    const plain = await make(columns);
    return { ...plain, batch: (rows) => gzipSync(plain.batch(rows)), end: () => gzipSync(plain.end()) };
  };

/** By the path's extension. Throws if that names no format, so it also serves as an early check. */
export function chooseEncoder(path = ''): MakeEncoder {
  const name = path.toLowerCase();
  const extension = extname(name);
  const text = TEXT[extension === '.gz' ? extname(name.slice(0, -extension.length)) : extension];
  const make = text && extension === '.gz' ? gzipped(text) : (text ?? BINARY[extension]);
  if (make) return make;
  throw new InputError(
    `Cannot tell what format to write from the name ${path}. End it in .tsv, .csv, .jsonl (each may add .gz), .parquet or .arrow.`,
  );
}
