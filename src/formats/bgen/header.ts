import { InputError } from '../../errors.js';
import { checkSampleCount, checkVariantCount } from '../shared/limits.js';
import { damaged, type PositionedFile } from '../shared/positioned-file.js';

const COMPRESSIONS = ['none', 'zlib', 'zstd'] as const;

export interface BgenHeader {
  readonly path: string;
  readonly sampleCount: number;
  readonly recordCount: number;
  readonly firstRecord: number;
  /** 1 is BGEN 1.1; 2 is BGEN 1.2 and 1.3. */
  readonly layout: 1 | 2;
  readonly compression: (typeof COMPRESSIONS)[number];
  /** Where the block of sample IDs starts, if there is one. */
  readonly idsAt?: number;
}

const SHORTEST_HEADER = 20;

export function readHeader(file: PositionedFile): BgenHeader {
  const { path } = file;
  const start = file.read(0, SHORTEST_HEADER, 'the header');
  if (start.toString('latin1', 16) !== 'bgen' && start.readUInt32LE(16) !== 0) {
    throw new InputError(`${path}: it does not start as a BGEN file does. Check that it is the right file.`);
  }
  const firstRecord = 4 + start.readUInt32LE(0);
  const headerEnd = 4 + start.readUInt32LE(4);
  const recordCount = start.readUInt32LE(8);
  const sampleCount = start.readUInt32LE(12);
  checkVariantCount(path, recordCount);
  checkSampleCount(path, sampleCount);
  if (headerEnd < 4 + SHORTEST_HEADER || headerEnd > firstRecord || firstRecord > file.size) {
    throw damaged(path, `its header ends at byte ${headerEnd}, its variants start at ${firstRecord} of ${file.size}`);
  }
  const flags = file.read(headerEnd - 4, 4, 'the header').readUInt32LE();
  const layout = (flags >> 2) & 15;
  const compression = COMPRESSIONS[flags & 3];
  if ((layout !== 1 && layout !== 2) || !compression) {
    throw new InputError(
      `${path}: layout ${layout} with compression ${flags & 3} is not read. Write it again as BGEN 1.2 or 1.3.`,
    );
  }
  return {
    path,
    sampleCount,
    recordCount,
    firstRecord,
    layout,
    compression,
    idsAt: flags < 2 ** 31 ? undefined : headerEnd,
  };
}

export function readEmbeddedIds(file: PositionedFile, header: BgenHeader): string[] | undefined {
  const { idsAt, sampleCount, firstRecord } = header;
  if (idsAt === undefined) return undefined;
  const block = file.read(idsAt, firstRecord - idsAt, 'the block of sample IDs');
  const mismatch = (): InputError => damaged(file.path, `its block of IDs does not hold its ${sampleCount} samples`);
  if (block.length < 8 || block.readUInt32LE(4) !== sampleCount) throw mismatch();
  const ids: string[] = [];
  for (let at = 8; ids.length < sampleCount; ) {
    if (at + 2 > block.length) throw mismatch();
    const end = at + 2 + block.readUInt16LE(at);
    if (end > block.length) throw mismatch();
    ids.push(block.toString('utf8', at + 2, end));
    at = end;
  }
  return ids;
}
