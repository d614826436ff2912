import { InputError } from '../../errors.js';
import { checkSampleCount, checkVariantCount } from '../shared/limits.js';
import { damaged, type PositionedFile, withFile } from '../shared/positioned-file.js';

/** Every record has the same type and length. */
export interface FixedLayout {
  readonly kind: 'fixed';
  readonly firstRecord: number;
  readonly recordBytes: number;
  readonly recordType: number;
  /** The calls are in PLINK 1's coding. */
  readonly isBed: boolean;
}

/** A table gives each record's type and length, in blocks of variants. */
export interface IndexedLayout {
  readonly kind: 'indexed';
  /** The file that holds the table: the .pgen itself, or its .pgen.pgi. */
  readonly tablePath: string;
  readonly typeBits: number;
  readonly lengthBytes: number;
  /** The table's bits per variant that decoding does not need: allele counts and provisional-allele flags. */
  readonly otherBits: number;
  readonly hasFooter: boolean;
}

export interface PgenHeader {
  readonly path: string;
  readonly sampleCount: number;
  readonly recordCount: number;
  readonly layout: FixedLayout | IndexedLayout;
}

export const HEADER_BYTES = 12;

const MAGIC = 0x6c1b;
const MAGIC_BYTES = 3;
const BED_MODE = 0x01;
const INDEXED_MODES = [0x10, 0x11];
const SEPARATE_INDEX_MODES = [0x20, 0x21];

/** By storage mode: the records' type, and their bytes per sample beyond the calls. */
const FIXED_MODES: ReadonlyMap<number, readonly [number, number]> = new Map([
  [0x02, [0x00, 0]],
  [0x03, [0x40, 2]],
  [0x04, [0xc0, 4]],
]);

function readMode(file: PositionedFile): number {
  const start = file.read(0, MAGIC_BYTES, 'the header');
  if (start.readUInt16BE(0) !== MAGIC) {
    throw new InputError(`${file.path}: it does not start as a PGEN file does. Check that it is the right file.`);
  }
  return start[2];
}

function unsupported(path: string, what: string): InputError {
  return new InputError(`${path}: ${what} is not read. Write the file again with plink2 --make-pgen.`);
}

function readCounts(file: PositionedFile): { recordCount: number; sampleCount: number; control: number } {
  const bytes = file.read(0, HEADER_BYTES, 'the header');
  const counts = { recordCount: bytes.readUInt32LE(3), sampleCount: bytes.readUInt32LE(7), control: bytes[11] };
  checkVariantCount(file.path, counts.recordCount);
  checkSampleCount(file.path, counts.sampleCount);
  return counts;
}

function readIndexed(path: string, table: PositionedFile, mode: number): PgenHeader {
  const { recordCount, sampleCount, control } = readCounts(table);
  if (control & 8) throw unsupported(table.path, `the reserved header format ${control & 15}`);
  const layout: IndexedLayout = {
    kind: 'indexed',
    tablePath: table.path,
    typeBits: control & 4 ? 8 : 4,
    lengthBytes: (control & 3) + 1,
    otherBits: 8 * ((control >> 4) & 3) + (control >> 6 === 3 ? 1 : 0),
    hasFooter: (mode & 1) === 1,
  };
  return { path, sampleCount, recordCount, layout };
}

function readFixed(file: PositionedFile, recordType: number, dosageBytes: number): PgenHeader {
  const { recordCount, sampleCount, control } = readCounts(file);
  const firstRecord = HEADER_BYTES + (control >> 6 === 3 ? Math.ceil(recordCount / 8) : 0);
  const recordBytes = Math.ceil(sampleCount / 4) + dosageBytes * sampleCount;
  const layout: FixedLayout = { kind: 'fixed', firstRecord, recordBytes, recordType, isBed: false };
  return { path: file.path, sampleCount, recordCount, layout };
}

function readBed(file: PositionedFile, sampleCount: number): PgenHeader {
  const recordBytes = Math.ceil(sampleCount / 4);
  const recordCount = Math.ceil((file.size - MAGIC_BYTES) / recordBytes);
  const layout: FixedLayout = { kind: 'fixed', firstRecord: MAGIC_BYTES, recordBytes, recordType: 0, isBed: true };
  return { path: file.path, sampleCount, recordCount, layout };
}

/** `listedSamples` is the length of the .psam, which stands in for the count that PLINK 1's mode does not store. */
export async function readHeader(file: PositionedFile, listedSamples: number): Promise<PgenHeader> {
  const mode = readMode(file);
  const fixed = FIXED_MODES.get(mode);
  if (fixed) return readFixed(file, ...fixed);
  if (mode === BED_MODE) return readBed(file, listedSamples);
  if (INDEXED_MODES.includes(mode)) return readIndexed(file.path, file, mode);
  if (!SEPARATE_INDEX_MODES.includes(mode)) throw unsupported(file.path, `storage mode ${mode}`);
  return withFile(`${file.path}.pgi`, (index) => {
    if (readMode(index) !== mode + 0x10) throw damaged(index.path, `it is not the index of ${file.path}`);
    return readIndexed(file.path, index, mode);
  });
}
