import { alleleAddress, alleleOf, recordOf } from '../shared/allele-address.js';

/** Only the .pvar says how many alternate alleles a record has, and decoding needs that, so the address carries it. */
export interface PgenVariant {
  readonly record: number;
  readonly altCount: number;
  /** 1 for the first alternate allele. */
  readonly allele: number;
}

export function pgenAddress(record: number, altCount: number, allele: number): number {
  return alleleAddress(alleleAddress(record, altCount), allele);
}

export function pgenVariant(address: number): PgenVariant {
  const counted = recordOf(address);
  return { record: recordOf(counted), altCount: alleleOf(counted), allele: alleleOf(address) };
}
