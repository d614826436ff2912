import { AsyncByteQueue, RecordBatchFileWriter } from 'apache-arrow';
import { formatHeader, HEADER_KEY, type NativeHeader } from './header.js';
import { createRecordBatch, createSchema } from './record-batch.js';
import type { NativeGroup } from './row-groups.js';
import type { Piece } from './seal.js';

export const PREFIX_BYTES = 0;
/** The footer's length, and ARROW1. */
const TRAILER_BYTES = 10;

/** Holds what the writer emits until it is taken. The library's own queue has no limit and cannot be drained. */
class Pieces extends AsyncByteQueue {
  readonly pieces: Uint8Array[] = [];

  override write(bytes: Uint8Array): void {
    this.pieces.push(bytes);
  }
}

/** `header` is asked for again after the last group, for the footer's copy of the schema, which is the one read. */
export async function* encode(header: () => NativeHeader, groups: AsyncIterable<NativeGroup>): AsyncGenerator<Piece> {
  const sink = new Pieces();
  const schema = createSchema(header());
  const writer = new RecordBatchFileWriter().reset(sink, schema);
  for await (const group of groups) {
    writer.write(createRecordBatch(schema, group));
    for (const bytes of sink.pieces.splice(0)) {
      yield bytes.buffer === group.genotypes.buffer ? { bytes, role: 'records' } : { bytes };
    }
  }
  schema.metadata.set(HEADER_KEY, formatHeader(header()));
  writer.finish();
  const ending = Buffer.concat(sink.pieces);
  const footerStart = ending.length - TRAILER_BYTES - ending.readUInt32LE(ending.length - TRAILER_BYTES);
  yield { bytes: ending.subarray(0, footerStart) };
  yield { bytes: ending.subarray(footerStart), role: 'footer' };
}
