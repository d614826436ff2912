import type { Column, Row } from '../table.js';

/** Turns a table into bytes. Each call returns what comes next in the file. */
export interface TableEncoder {
  /** The same for every run, since it shapes the file's bytes. */
  readonly batchRows: number;
  batch(rows: readonly Row[]): string | Uint8Array;
  end(): string | Uint8Array;
}

export interface StoredTable {
  readonly columns: readonly Column[];
  /** Can be read once. Every `p_x` comes with `mlog10p_x`, and a missing cell is null. */
  readonly rows: AsyncIterable<Row>;
}

/** In the metadata of Parquet and Arrow files. */
export const FORMAT_VERSION_KEY = 'cauchyflow.results.version';
export const FORMAT_VERSION = 1;

export const BINARY_BATCH_ROWS = 8192;
