import { CarrierList } from '../../genotypes/carriers.js';
import { rowBytes } from '../../genotypes/matrix.js';
import type { Decode, DecodeRows } from '../format.js';
import { alleleOf, recordOf } from '../shared/allele-address.js';
import { RowCollector, sendCalls, sendDosages } from '../shared/row-collector.js';
import { type RecordLayout, SampleParser } from './sample-parser.js';

export type { RecordLayout };

/** A chunk's own text. An address holds a record of the chunk and an allele. */
export interface VcfLocation {
  readonly name: string;
  readonly sampleCount: number;
  readonly encoding: 'calls' | 'float32';
  /** The samples' columns of each record, every one followed by a tab. */
  readonly text: Uint8Array;
  /** Where each record starts in `text`, and where the last ends. */
  readonly starts: readonly number[];
  readonly layouts: readonly RecordLayout[];
}

const list = new CarrierList();

export const decodeRows: DecodeRows<VcfLocation> = async (location, addresses, sink) => {
  const { name, sampleCount, encoding, text, starts, layouts } = location;
  const calls = new Uint8Array(rowBytes('calls', sampleCount));
  const dosages = new Float32Array(encoding === 'calls' ? 0 : sampleCount);
  for (const address of addresses) {
    const record = recordOf(address);
    const columns = new Uint8Array(text.buffer, text.byteOffset + starts[record], starts[record + 1] - starts[record]);
    const parser = new SampleParser(name, columns, sampleCount, layouts[record], alleleOf(address));
    if (layouts[record].dosageField < 0) sendCalls(parser.readCalls(calls), sampleCount, list, sink);
    else sendDosages(parser.readDosages(dosages), list, sink);
  }
};

export const decode: Decode<VcfLocation> = async (location, addresses, allocate) => {
  const rows = new RowCollector(location.sampleCount, addresses.length, location.encoding, allocate);
  await decodeRows(location, addresses, rows);
  return rows.finish();
};
