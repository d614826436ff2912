import { InputError } from '../../errors.js';
import type { GenotypeSource } from '../../genotypes/source.js';
import { writeWholeFile } from '../../resources/whole-file.js';
import { notingSexes, readBatches, type WriteOptions } from '../shared/batches.js';
import { checkSampleCount } from '../shared/limits.js';
import { LAYOUT_VERSION, type NativeHeader, rowKindOf } from './header.js';
import { recordGroups, wholeRowGroups } from './row-groups.js';
import { sealed } from './seal.js';

export type NativeFormat = 'parquet' | 'arrow';

export interface NativeOptions extends WriteOptions {
  /** Default: by the file's extension. */
  readonly format?: NativeFormat;
  /** The version to write. Default 2; version 1 has rows of one length, which are larger and simpler to decode. */
  readonly layout?: number;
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
  const { layout: version = LAYOUT_VERSION } = options;
  if (version !== 1 && version !== 2) throw new InputError(`--layout is ${version}. Choose 1 or 2.`);
  const { encode, PREFIX_BYTES } = await (format === 'parquet'
    ? import('./encode-parquet.js')
    : import('./encode-arrow.js'));
  const { samples, encoding, countsAlleles } = source;
  let header: NativeHeader = { version, samples, encoding, countsAlleles };
  const batches = notingSexes(readBatches(source, encoding, options), source, (sexes) => {
    if (version > 1) header = { ...header, sexes };
  });
  const pieces =
    version === 1
      ? encode(() => header, wholeRowGroups(batches))
      : sealed(encode(() => header, recordGroups(batches, rowKindOf(header), PREFIX_BYTES)));
  await writeWholeFile(path, async (file) => {
    for await (const { bytes } of pieces) await file.write(bytes);
  });
}
