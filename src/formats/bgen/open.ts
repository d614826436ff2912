import { resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { chromosomeKey } from '../../genotypes/chromosome.js';
import type { VariantTable } from '../../genotypes/chunk.js';
import type { ReadRequest } from '../../genotypes/source.js';
import type { Open } from '../format.js';
import { alleleAddress } from '../shared/allele-address.js';
import { deferredAccess } from '../shared/deferred-source.js';
import { FileWindow } from '../shared/file-window.js';
import { damaged, PositionedFile, withFile } from '../shared/positioned-file.js';
import { readSexes } from '../shared/sexes.js';
import { VariantBuilder } from '../shared/variant-builder.js';
import { readBgi, type Stretch } from './bgi.js';
import { type BgenHeader, readEmbeddedIds, readHeader } from './header.js';
import { countAlts, readRecord } from './record.js';
import { chooseSamples } from './samples.js';

/** A compressed block and its content, at 16 bits a probability, beside the dosages. */
const DECODE_BYTES_PER_SAMPLE = 16;

/** Seeks from one record's description to the next. With an index, it skips the chromosomes that are not wanted. */
async function* streamVariants(
  header: BgenHeader,
  indexed: readonly Stretch[] | undefined,
  { chunkSize, chromosomes }: ReadRequest,
): AsyncGenerator<VariantTable> {
  const { path, firstRecord, recordCount } = header;
  const file = new PositionedFile(path);
  try {
    const window = new FileWindow(file);
    const builder = new VariantBuilder();
    let index = 0;
    const whole = { chrom: undefined, start: firstRecord, end: file.size, recordCount, variantCount: 0 };
    for (const stretch of indexed && chromosomes ? indexed : [whole]) {
      if (stretch.chrom !== undefined && !chromosomes?.has(chromosomeKey(stretch.chrom))) {
        index += stretch.variantCount;
        continue;
      }
      let offset = stretch.start;
      for (let record = 0; record < stretch.recordCount; record++) {
        const { chrom, pos, id, alleles, end } = readRecord(window, header, offset);
        if (stretch.chrom !== undefined && chrom !== stretch.chrom) {
          throw new InputError(
            `${path}.bgi: it disagrees with the file at byte ${offset}. Make it again, or remove it.`,
          );
        }
        for (let allele = 1; allele <= countAlts(alleles.length); allele++) {
          builder.add(index++, alleleAddress(offset, allele), chrom, pos, id, alleles[0], alleles[allele] ?? '.');
          if (builder.length >= chunkSize) yield builder.take();
        }
        offset = end;
      }
      if (offset !== stretch.end) {
        throw damaged(path, `${stretch.recordCount} declared variants end at byte ${offset}, not at ${stretch.end}`);
      }
    }
    if (builder.length > 0) yield builder.take();
  } finally {
    file.close();
  }
}

export const open: Open = (path, options) =>
  withFile(path, async (file) => {
    const header = { ...readHeader(file), path: resolve(path) };
    const { samples, listPath } = await chooseSamples(path, header.sampleCount, readEmbeddedIds(file, header), options);
    const indexed = await readBgi(file, header, options.log);
    return {
      name: path,
      format: 'bgen',
      samples,
      encoding: 'float32',
      countsAlleles: true,
      variantCount: indexed?.reduce((sum, stretch) => sum + stretch.variantCount, 0),
      sexes: async () => (listPath === undefined ? undefined : readSexes(listPath, header.sampleCount)),
      decodeBytes: DECODE_BYTES_PER_SAMPLE * header.sampleCount,
      ...deferredAccess('bgen', header, (request) => streamVariants(header, indexed, request)),
    };
  });
