import { resolve } from 'node:path';
import { InputError } from '../../errors.js';
import type { VariantTable } from '../../genotypes/chunk.js';
import type { Open, OpenOptions } from '../format.js';
import { requireCompanion } from '../shared/companions.js';
import { deferredAccess } from '../shared/deferred-source.js';
import { failedRecords, failsFilter } from '../shared/filter-column.js';
import { checkVariantCount } from '../shared/limits.js';
import { withFile } from '../shared/positioned-file.js';
import { Remarks } from '../shared/remarks.js';
import { readSexes } from '../shared/sexes.js';
import { VariantBuilder } from '../shared/variant-builder.js';
import { pgenAddress } from './address.js';
import type { PgenLocation } from './decode.js';
import { readHeader } from './header.js';
import { readPsam } from './psam.js';
import { readPvar } from './pvar.js';
import { surveyTable, tablePath } from './record-table.js';

function checkListed(path: string, stored: number, listPath: string, listed: number, what: string): void {
  if (stored === listed) return;
  throw new InputError(
    `${path}: it holds ${stored} ${what}, but ${listPath} lists ${listed}. ` +
      'One of the two is cut off, edited or from another data set: copy them again.',
  );
}

async function countListed(
  pvarPath: string,
  { passOnly, log }: OpenOptions,
): Promise<{ records: number; variants: number }> {
  const count = { records: 0, variants: 0 };
  const remarks = new Remarks(pvarPath, log);
  for await (const records of readPvar(pvarPath)) {
    count.records += records.length;
    for (const { chrom, pos, alts, filter } of records) {
      const fails = failsFilter(filter);
      if (fails) remarks.add(failedRecords(passOnly), () => `${filter.slice(0, 40)} at ${chrom}:${pos}`);
      if (!(fails && passOnly)) count.variants += alts.length;
    }
  }
  remarks.report();
  return count;
}

async function* streamVariants(pvarPath: string, chunkSize: number, passOnly = false): AsyncGenerator<VariantTable> {
  const builder = new VariantBuilder();
  let record = 0;
  let index = 0;
  for await (const records of readPvar(pvarPath)) {
    for (const { chrom, pos, id, ref, alts, filter } of records) {
      const count = passOnly && failsFilter(filter) ? 0 : alts.length;
      for (let allele = 1; allele <= count; allele++) {
        builder.add(index++, pgenAddress(record, alts.length, allele), chrom, pos, id, ref, alts[allele - 1]);
        if (builder.length >= chunkSize) yield builder.take();
      }
      record++;
    }
  }
  if (builder.length > 0) yield builder.take();
}

export const open: Open = async (path, options) => {
  const size = await withFile(path, (file) => file.size);
  const pvarPath = requireCompanion(path, '.pvar', '.bim');
  const psamPath = requireCompanion(path, '.psam', '.fam');
  const samples = await readPsam(psamPath);
  const header = await withFile(resolve(path), (file) => readHeader(file, samples.iid.length));
  const { hasDosages, starts } = await withFile(tablePath(header), (file) => surveyTable(header, file, size));
  checkListed(path, header.sampleCount, psamPath, samples.iid.length, 'samples');
  const listed = await countListed(pvarPath, options);
  checkListed(path, header.recordCount, pvarPath, listed.records, 'variants');
  checkVariantCount(path, listed.variants);

  const encoding = hasDosages ? 'float32' : 'calls';
  const location: PgenLocation = { ...header, encoding, starts };
  const access = deferredAccess('pgen', location, ({ chunkSize }) =>
    streamVariants(pvarPath, chunkSize, options.passOnly),
  );
  return {
    name: path,
    format: 'pgen',
    samples,
    encoding,
    countsAlleles: true,
    variantCount: listed.variants,
    sexes: () => readSexes(psamPath, header.sampleCount),
    ...access,
  };
};
