import { Writable } from 'node:stream';
import { outputError } from '../resources/output-error.js';
import { WholeFile } from '../resources/whole-file.js';
import { chooseEncoder } from './formats/choose-encoder.js';
import type { Column, Row } from './table.js';

/** Wait for each call before the next. It holds one batch of rows. */
export interface TableWriter {
  write(row: Row): Promise<void>;
  /** Writes what is left, without naming the file yet: for files that should appear together. */
  end(): Promise<void>;
  /** Ends the table and gives the file its name. */
  close(): Promise<void>;
  /** Leaves no file. Does nothing after `close`, so it suits a `finally`. */
  abort(): Promise<void>;
}

const STANDARD_OUTPUT: Pick<WholeFile, 'write' | 'commit' | 'discard'> = {
  write: (data) =>
    new Promise((resolve, reject) => {
      process.stdout.write(data, (error) => (error ? reject(outputError('standard output', error)) : resolve()));
    }),
  commit: async () => {},
  discard: async () => {},
};

export const isStandardOutput = (path: string | undefined): path is undefined | '-' =>
  path === undefined || path === '-';

/** Opens a table in the format of the path's extension. With no path, or `-`, it is TSV on standard output. */
export async function openTableWriter(path: string | undefined, columns: readonly Column[]): Promise<TableWriter> {
  const encoder = await chooseEncoder(path)(columns);
  const file = isStandardOutput(path) ? STANDARD_OUTPUT : await WholeFile.open(path);
  const rows: Row[] = [];
  let ended = false;
  const end = async (): Promise<void> => {
    if (ended) return;
    if (rows.length > 0) await file.write(encoder.batch(rows.splice(0)));
    await file.write(encoder.end());
    ended = true;
  };
  return {
    async write(row) {
      if (rows.push(row) === encoder.batchRows) await file.write(encoder.batch(rows.splice(0)));
    },
    end,
    async close() {
      try {
        await end();
        await file.commit();
      } finally {
        await file.discard();
      }
    },
    abort: () => file.discard(),
  };
}

/** Writes all of `rows`, or no file. */
export async function writeTable(
  path: string | undefined,
  columns: readonly Column[],
  rows: Iterable<Row> | AsyncIterable<Row>,
): Promise<void> {
  const writer = await openTableWriter(path, columns);
  try {
    for await (const row of rows) await writer.write(row);
    await writer.close();
  } finally {
    await writer.abort();
  }
}

/**
 * A stream that takes rows and writes them in the format of the path's extension. The file appears when the stream
 * finishes, and not at all if it is destroyed first.
 *
 * @example
 * await pipeline(rows, createTableWriteStream('genes.parquet', columns));
 */
export function createTableWriteStream(path: string, columns: readonly Column[]): Writable {
  let writer: TableWriter | undefined;
  const settle = (work: Promise<unknown> | undefined, done: (error?: Error | null) => void): void =>
    void Promise.resolve(work).then(() => done(), done);
  const open = async (): Promise<void> => {
    writer = await openTableWriter(path, columns);
  };
  return new Writable({
    objectMode: true,
    construct: (done) => settle(open(), done),
    write: (row: Row, _encoding, done) => settle(writer?.write(row), done),
    final: (done) => settle(writer?.close(), done),
    destroy: (error, done) => settle(writer?.abort(), (failure) => done(error ?? failure)),
  });
}
