import { constants, inflateSync } from 'node:zlib';
import { InputError } from '../../errors.js';
import { CarrierList } from '../../genotypes/carriers.js';
import { LIMITS } from '../../limits.js';
import type { Decode, DecodeRows } from '../format.js';
import { alleleOf, recordOf } from '../shared/allele-address.js';
import { FileWindow } from '../shared/file-window.js';
import { withFile } from '../shared/positioned-file.js';
import { RowCollector, sendDosages } from '../shared/row-collector.js';
import type { BgenHeader } from './header.js';
import { type Fault, layoutOneDosages, mostBlockBytes, Probabilities } from './probabilities.js';
import { type BgenRecord, readRecord } from './record.js';

/** Gives at most `size` bytes, or throws. */
type Inflate = (compressed: Buffer, size: number) => Buffer;

/** The next record's description usually comes with the same read. */
const READ_AHEAD_BYTES = 1024;

async function loadInflate(compression: BgenHeader['compression']): Promise<Inflate | undefined> {
  if (compression === 'none') return undefined;
  if (compression === 'zlib') {
    // One spare byte lets zlib finish in a single buffer.
    return (compressed, size) =>
      inflateSync(compressed, { chunkSize: Math.max(size + 1, constants.Z_MIN_CHUNK), maxOutputLength: size });
  }
  const { default: zstd } = await import('@foxglove/wasm-zstd');
  await zstd.isLoaded;
  return zstd.decompress;
}

function faultOf(path: string, { chrom, pos, offset }: BgenRecord): Fault {
  return (cause) =>
    new InputError(
      `${path}: the genotype block of ${chrom.slice(0, 40)}:${pos} (byte ${offset}) ${cause}. ` +
        'Copy the file again, or write it without that variant.',
    );
}

function readBlock(window: FileWindow, header: BgenHeader, record: BgenRecord, inflate?: Inflate): Buffer {
  const fault = faultOf(header.path, record);
  let data = window.view(record.dataAt, record.end - record.dataAt, READ_AHEAD_BYTES, "a variant's genotypes");
  if (!inflate) return data;
  let size = 6 * header.sampleCount;
  if (header.layout === 2) {
    if (data.length < 4) throw fault('is empty');
    size = data.readUInt32LE();
    data = data.subarray(4);
    const most = Math.min(LIMITS.blockBytes, mostBlockBytes(header.sampleCount, record.alleles.length));
    if (size > most) throw fault(`claims ${size} bytes, past the limit of ${most} for these samples at a ploidy of 2`);
  }
  let block: Buffer;
  try {
    block = inflate(data, size);
  } catch {
    throw fault('is damaged: it cannot be decompressed');
  }
  if (block.length !== size) throw fault(`is damaged: it decompresses to ${block.length} bytes, not ${size}`);
  return block;
}

/** An address holds the record's byte offset and the allele. */
export const decodeRows: DecodeRows<BgenHeader> = async (header, addresses, sink) => {
  const { path, sampleCount } = header;
  const inflate = await loadInflate(header.compression);
  return withFile(path, (file) => {
    const window = new FileWindow(file);
    const list = new CarrierList();
    const values = new Float32Array(sampleCount);
    let probabilities: Probabilities | undefined;
    for (const [row, address] of addresses.entries()) {
      if (row === 0 || recordOf(address) !== recordOf(addresses[row - 1])) {
        const record = readRecord(window, header, recordOf(address));
        const block = readBlock(window, header, record, inflate);
        if (header.layout === 1) layoutOneDosages(block, values);
        else probabilities = new Probabilities(block, sampleCount, record.alleles.length, faultOf(path, record));
      }
      probabilities?.dosages(alleleOf(address), values);
      sendDosages(values, list, sink);
    }
  });
};

export const decode: Decode<BgenHeader> = async (header, addresses, allocate) => {
  const rows = new RowCollector(header.sampleCount, addresses.length, 'float32', allocate);
  await decodeRows(header, addresses, rows);
  return rows.finish();
};
