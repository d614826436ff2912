import type { Genotypes } from '../../genotypes/chunk.js';
import { listedGenotypes } from '../../genotypes/listed.js';
import { RARE_REF } from '../model/variant-state.js';
import { mergeVariants } from './merge-variants.js';
import type { VariantReader } from './variant-reader.js';

/** One variant from several rare ones: each sample's largest minor-allele dosage, with missing as 0. */
export async function mergeRare(
  reader: VariantReader,
  rows: readonly number[],
  states: Uint8Array,
): Promise<Genotypes> {
  const list = await mergeVariants(reader, rows, (row) => states[row] === RARE_REF, 'max');
  return listedGenotypes([list], reader.kind.sampleCount);
}
