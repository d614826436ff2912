import { AsyncByteQueue, RecordBatchFileWriter } from 'apache-arrow';
import type { Batch } from '../shared/batches.js';
import type { NativeHeader } from './header.js';
import { createRecordBatch, createSchema } from './record-batch.js';

/** Holds what the writer emits until it is taken. The library's own queue has no limit and cannot be drained. */
class Pieces extends AsyncByteQueue {
  readonly pieces: Uint8Array[] = [];

  override write(bytes: Uint8Array): void {
    this.pieces.push(bytes);
  }
}

/** The bytes of a native Arrow file. Each piece is valid until the next is asked for. */
export async function* encode(header: NativeHeader, batches: AsyncIterable<Batch>): AsyncGenerator<Uint8Array> {
  const sink = new Pieces();
  const schema = createSchema(header);
  const writer = new RecordBatchFileWriter().reset(sink, schema);
  for await (const batch of batches) {
    writer.write(createRecordBatch(schema, batch));
    yield* sink.pieces.splice(0);
  }
  writer.finish();
  yield* sink.pieces;
}
