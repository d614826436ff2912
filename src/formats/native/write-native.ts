import { InputError } from '../../errors.js';
import type { GenotypeSource } from '../../genotypes/source.js';
import { writeWholeFile } from '../../resources/whole-file.js';
import { readBatches, type WriteOptions } from '../shared/batches.js';
import { checkSampleCount } from '../shared/limits.js';

export type NativeFormat = 'parquet' | 'arrow';

export interface NativeOptions extends WriteOptions {
  /** Default: by the file's extension. */
  readonly format?: NativeFormat;
}

export function nativeFormatOf(path: string): NativeFormat | undefined {
  if (/\.(parquet|pq)$/i.test(path)) return 'parquet';
  return /\.(arrow|feather|ipc)$/i.test(path) ? 'arrow' : undefined;
}

/** Streams a source to a file in the native layout, 16 MiB at a time. The file gets its name only when whole. */
export async function writeNative(source: GenotypeSource, path: string, options: NativeOptions = {}): Promise<void> {
  const format = options.format ?? nativeFormatOf(path);
  if (!format) throw new InputError(`Cannot write ${path}: end its name with .parquet or .arrow, to choose a format.`);
  checkSampleCount(source.name, source.samples.iid.length);
  const { encode } = await (format === 'parquet' ? import('./encode-parquet.js') : import('./encode-arrow.js'));
  await writeWholeFile(path, async (file) => {
    for await (const bytes of encode(source, readBatches(source, source.encoding, options))) await file.write(bytes);
  });
}
