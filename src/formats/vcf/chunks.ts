import type { GenotypeChunk } from '../../genotypes/chunk.js';
import { alleleAddress } from '../shared/allele-address.js';
import { VariantBuilder } from '../shared/variant-builder.js';
import type { VcfLocation } from './decode.js';
import type { Lines } from './header.js';
import type { RecordParser, VcfRecord } from './records.js';

type FileFacts = Pick<VcfLocation, 'name' | 'sampleCount' | 'encoding'>;

/** Latin-1 keeps only a character's low byte, which could pass for a digit or a tab. */
const BEYOND_LATIN1 = /[\u0100-\uffff]/g;

function locate(facts: FileFacts, records: readonly VcfRecord[], textBytes: number): VcfLocation {
  const text = Buffer.allocUnsafeSlow(textBytes);
  const starts = [0];
  let at = 0;
  for (const { columns } of records) {
    at += text.write(columns.replace(BEYOND_LATIN1, '?'), at, 'latin1');
    at += text.write('\t', at, 'latin1');
    starts.push(at);
  }
  return { ...facts, text, starts, layouts: records.map((record) => record.layout) };
}

/** Chunks that carry their own text: at most `bufferBytes` of it, or one line. */
export async function* toChunks(
  blocks: AsyncIterable<Lines>,
  parser: RecordParser,
  facts: FileFacts,
  chunkSize: number,
  bufferBytes: number,
): AsyncGenerator<GenotypeChunk> {
  const builder = new VariantBuilder();
  let records: VcfRecord[] = [];
  let textBytes = 0;
  let index = 0;
  const take = (): GenotypeChunk => {
    const variants = builder.take();
    const location = locate(facts, records, textBytes);
    records = [];
    textBytes = 0;
    return { variants, genotypes: { format: 'vcf', location, addresses: variants.address } };
  };

  for await (const block of blocks) {
    for (const record of parser.records(block)) {
      const { chrom, pos, id, ref, alts, columns } = record;
      if (builder.length > 0 && textBytes + columns.length + 1 > bufferBytes) yield take();
      for (let allele = 1; allele <= alts.length; allele++) {
        if (records.at(-1) !== record) {
          records.push(record);
          textBytes += columns.length + 1;
        }
        builder.add(index++, alleleAddress(records.length - 1, allele), chrom, pos, id, ref, alts[allele - 1]);
        if (builder.length >= chunkSize) yield take();
      }
    }
  }
  if (builder.length > 0) yield take();
}
